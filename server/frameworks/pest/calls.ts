// Walks the top-level code of a Pest file, and finds the calls that declare tests, blocks and datasets.

import type { Place } from '../../base/source';
import { CallFrame, orUnknown } from '../../php/evaluate/call-frame';
import { evaluateCall } from '../../php/evaluate/calls';
import { assign, evaluate } from '../../php/evaluate/expression';
import type { Program } from '../../php/evaluate/program';
import { entriesOf, toBoolean, unknown, type Value } from '../../php/evaluate/values';
import { limits } from '../../php/limits';
import { foldCase } from '../../php/names';
import type { Argument, Expression, ExpressionOf, Statement, StatementOf } from '../../php/syntax/code';
import type { FileFacts } from '../../php/syntax/facts';
import { statementsIn } from '../../php/syntax/read';

export interface EvaluatedArgument {
  code: Expression;
  place: Place;
  value: Value;
}

/** One step of a chain: `with([1])`, or with no `args` a property. */
export interface Link {
  name: string;
  args: EvaluatedArgument[] | undefined;
}

export interface PestCall {
  /** In lower case. */
  name: string;
  args: EvaluatedArgument[];
  links: Link[];
  namePlace: Place;
  extent: Place;
  /** The call is under a condition or in a loop that could not be evaluated, so it may never be made. */
  uncertain: boolean;
  /** Whether its result is assigned to a variable, so that later code can add to its chain. */
  isKept: boolean;
  /** For `describe`, the calls in its closure. */
  inner: PestCall[];
}

/** The context of the code that is being searched for calls. */
interface Surroundings {
  frame: CallFrame;
  /** Whether the code may never run. */
  uncertain: boolean;
  /** The number of `describe` blocks around it. */
  depth: number;
}

const declaring = new Set([
  'test',
  'it',
  'todo',
  'arch',
  'describe',
  'dataset',
  'beforeeach',
  'uses',
  'pest',
  'covers',
]);

/** Splits `a()->b->c()` into the function that is called first, and the steps after it. */
export function chainOf(
  code: Expression,
): { root: ExpressionOf<'call'>; steps: { name: string; args?: Argument[] }[] } | undefined {
  const steps: { name: string; args?: Argument[] }[] = [];
  let root = code;
  for (; root.kind === 'method-call' || root.kind === 'property'; root = root.object) steps.unshift(root);
  return root.kind === 'call' ? { root, steps } : undefined;
}

/** A function such as Laravel's `get('/')` starts a test with no title. */
function startsTest({ resolved }: ExpressionOf<'call'>, file: FileFacts): boolean {
  const own = file.functions.find(({ name }) => foldCase(name) === foldCase(resolved))?.body;
  return own ? /\breturn test\(\)/.test(file.source.slice(own)) : /^Pest\\(?:Laravel|Livewire)\\/.test(resolved);
}

export function pestCallsIn(file: FileFacts, program: Program): PestCall[] {
  const { source } = file;
  const machine = { program, steps: 0, depth: 0, call: evaluateCall };
  // A line dropped because of a syntax error may have been a data set, or may have added one to a variable.
  const hasLostLines = file.dropped !== undefined && file.dropped !== '';
  let budget: number = limits.dataSets;

  const valueIn = (code: Expression, frame: CallFrame): Value => orUnknown(() => evaluate(code, frame));
  const given = (args: Argument[], frame: CallFrame): EvaluatedArgument[] =>
    args.map(({ value: code, spread }) => ({
      code,
      place: source.place(code),
      value:
        spread || (hasLostLines && code.kind !== 'literal' && code.kind !== 'closure') ? unknown : valueIn(code, frame),
    }));

  const inside = (closure: Value | undefined, uncertain: boolean, depth: number): PestCall[] => {
    if (typeof closure !== 'object' || closure?.kind !== 'closure' || depth > limits.callDepth) return [];
    const frame = new CallFrame(machine, { file });
    for (const [name, value] of closure.captured) frame.variables.set(name, value);
    const { body, result } = closure.closure;
    const statements: Statement[] = result
      ? [{ kind: 'expression', expression: result, start: result.start, end: result.end }]
      : body && closure.scope.file === file
        ? statementsIn(file, body).statements
        : [];
    return statements.flatMap((statement) => follow(statement, { frame, uncertain, depth: depth + 1 }));
  };

  const followExpression = (
    statement: StatementOf<'expression'>,
    { frame, uncertain, depth }: Surroundings,
  ): PestCall[] => {
    const { expression } = statement;
    const chain = chainOf(expression.kind === 'assign' ? expression.value : expression);
    const isDeclaring = chain && declaring.has(foldCase(chain.root.name));
    if (!chain || !(isDeclaring || startsTest(chain.root, file))) {
      valueIn(expression, frame);
      return [];
    }
    const name = isDeclaring ? foldCase(chain.root.name) : 'test';
    const untitled = { code: chain.root, place: source.place(chain.root), value: unknown };
    const args = isDeclaring ? given(chain.root.args, frame) : [untitled];
    const links = chain.steps.map((step) => ({ name: step.name, args: step.args && given(step.args, frame) }));
    const inner = name === 'describe' ? inside(args[1]?.value, uncertain, depth) : [];
    const places = { namePlace: source.place(chain.root.nameSpan), extent: source.place(statement) };
    return [{ name, args, links, ...places, uncertain, isKept: expression.kind === 'assign', inner }];
  };

  const followBranches = (statement: StatementOf<'if'>, around: Surroundings): PestCall[] => {
    const calls: PestCall[] = [];
    let doubt = false;
    for (const { condition, body } of statement.branches) {
      const holds = condition ? toBoolean(valueIn(condition, around.frame)) : true;
      doubt ||= holds === undefined;
      if (holds !== false) calls.push(...follow(body, { ...around, uncertain: around.uncertain || doubt }));
      if (holds) break;
    }
    if (doubt && /\$\w+(?:\[.*?\])? *\.?=[^=>]/.test(source.slice(statement))) around.frame.variables.clear();
    return calls;
  };

  /** Undefined when the loop's iterations can't be determined. */
  const followEachRound = (statement: StatementOf<'foreach'>, around: Surroundings): PestCall[] | undefined => {
    const { frame } = around;
    const entries = entriesOf(valueIn(statement.subject, frame));
    budget -= entries?.length ?? 0;
    if (!entries || budget < 0 || /\b(?:break|continue)\b/.test(source.slice(statement))) return undefined;
    return entries.flatMap(({ key, value }) => {
      orUnknown(() => {
        if (statement.key) assign(statement.key, { value: key }, frame);
        assign(statement.target, { value }, frame);
        return null;
      });
      return follow(statement.body, around);
    });
  };

  const follow = (statement: Statement, around: Surroundings): PestCall[] => {
    if (statement.kind === 'block') return statement.body.flatMap((inner) => follow(inner, around));
    if (statement.kind === 'expression') return followExpression(statement, around);
    if (statement.kind === 'if') return followBranches(statement, around);
    const ofRounds = statement.kind === 'foreach' ? followEachRound(statement, around) : undefined;
    if (ofRounds) return ofRounds;
    around.frame.variables.clear();
    const isLoop = statement.kind === 'foreach' || statement.kind === 'loop';
    return isLoop ? follow(statement.body, { ...around, uncertain: true }) : [];
  };

  const frame = new CallFrame(machine, { file });
  return file.statements.flatMap((statement) => follow(statement, { frame, uncertain: false, depth: 0 }));
}
