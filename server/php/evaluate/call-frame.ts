import type { Span } from '../../base/source';
import { limits } from '../limits';
import type { ExpressionOf } from '../syntax/code';
import { cannotEvaluate, type Program, type Scope } from './program';
import { type ArrayEntry, is, unknown, type Value } from './values';

/** The state that the function calls of one evaluation share. */
export interface EvaluationState {
  program: Program;
  steps: number;
  depth: number;
  /**
   * Set while the path of a `require` is worked out. Elsewhere `__DIR__` is unknown, since PHP may run in a container.
   */
  knowsPaths?: boolean;
  /** Expressions evaluate calls through this function, since importing it would be a circular import. */
  call(call: CallExpression | ExpressionOf<'include'>, frame: CallFrame): Value;
}

/** The variables and yields of one function call. */
export class CallFrame {
  readonly variables: Map<string, Value>;
  /** Whether every assignment so far was seen, so that a variable that is not in `variables` was never set. */
  knowsAllVariables: boolean;
  readonly yielded: ArrayEntry[] = [];
  /** The key of the next `yield` that names none. */
  nextKey = 0;
  /** Variables that a reference can change at any time. */
  readonly #shared: Set<string>;

  /** An included file has the variables of the code that includes it, which is `includer`. */
  constructor(
    readonly machine: EvaluationState,
    readonly scope: Scope,
    includer?: CallFrame,
  ) {
    this.variables = includer?.variables ?? new Map();
    this.#shared = includer ? includer.#shared : new Set();
    this.knowsAllVariables = includer?.knowsAllVariables ?? false;
  }

  spend(steps: number): void {
    this.machine.steps += steps;
    if (this.machine.steps > limits.evaluationSteps) throw cannotEvaluate;
  }

  get(name: string): Value {
    const value = this.#shared.has(name) ? undefined : this.variables.get(name);
    return value === undefined ? unknown : value;
  }

  isUnset(name: string): boolean {
    const isGlobal = name === 'GLOBALS' || /^_[A-Z]/.test(name);
    return this.knowsAllVariables && !isGlobal && !this.variables.has(name) && !this.#shared.has(name);
  }

  share(name: string): void {
    this.#shared.add(name);
  }

  /** Makes a variable unknown after a call that may take it by reference. A variable that holds an object keeps it. */
  forget(name: string): void {
    if (!is(this.variables.get(name), 'object') && !is(this.variables.get(name), 'closure'))
      this.variables.set(name, unknown);
  }

  /** Skips code that cannot be evaluated. Every variable in it becomes unknown. It must not yield or jump. */
  skip(code: Span): void {
    const text = this.scope.file.source.slice(code);
    this.spend(text.length >> 6);
    if (
      /^(?:throw|exit|die)\b|\b(?:yield|return|break|continue|goto|extract|eval|include|require)(?:_once)?\b|\$[${]/i.test(
        text,
      )
    )
      throw cannotEvaluate;
    const takesReference = /&\s*\$|\b(?:global|static)\s+\$/.test(text.replaceAll('&&', ''));
    for (const [, name = ''] of text.matchAll(/\$([\w\x80-\uffff]+)/g)) {
      if (takesReference) this.share(name);
      if (name !== 'this') this.variables.set(name, unknown);
    }
  }
}

export function orUnknown(compute: () => Value): Value {
  try {
    return compute();
  } catch (error) {
    // A RangeError is a stack overflow, from code that nests deeply while staying within each limit.
    if (error === cannotEvaluate || error instanceof RangeError) return unknown;
    throw error;
  }
}

export type CallExpression = ExpressionOf<'call' | 'invoke' | 'static-call' | 'method-call' | 'new'>;

/** Resolves `self`, `static` and `parent`. */
export function classNamed(name: string, { scope, machine }: CallFrame): string | undefined {
  if (name === 'self' || name === 'static') return scope[name];
  return name === 'parent' ? scope.self && machine.program.parentOf(scope.self) : name;
}

/** Runs code in a new frame. If it cannot be evaluated, its value is unknown and the caller continues. */
export function nested(frame: CallFrame, scope: Scope, run: (inner: CallFrame) => Value): Value {
  const { machine } = frame;
  if (machine.depth >= limits.callDepth) return unknown;
  machine.depth++;
  try {
    return orUnknown(() => run(new CallFrame(machine, scope)));
  } finally {
    machine.depth--;
  }
}
