// Follows the top-level code of a Pest file to the calls that declare something.

import type { Place } from '../../base/source';
import { CallFrame, orUnknown } from '../../php/evaluate/call-frame';
import { evaluateCall } from '../../php/evaluate/calls';
import { assign, evaluate } from '../../php/evaluate/expression';
import type { Program } from '../../php/evaluate/program';
import { entriesOf, toBoolean, unknown, type Value } from '../../php/evaluate/values';
import { limits } from '../../php/limits';
import { fold } from '../../php/names';
import type { Argument, Expression, ExpressionOf, Statement } from '../../php/syntax/code';
import type { FileFacts } from '../../php/syntax/facts';
import { statementsIn } from '../../php/syntax/read';

export interface Given {
  code: Expression;
  place: Place;
  value: Value;
}

/** One step of a chain: `with([1])`, or with no `args` a property. */
export interface Link {
  name: string;
  args: Given[] | undefined;
}

export interface PestCall {
  /** In lower case. */
  name: string;
  args: Given[];
  links: Link[];
  namePlace: Place;
  extent: Place;
  /** Under a condition or in a loop that could not be followed, so it may never be made. */
  uncertain: boolean;
  /** For `describe`, the calls in its closure. */
  inner: PestCall[];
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

function chainOf(
  code: Expression,
): { root: ExpressionOf<'call'>; steps: { name: string; args?: Argument[] }[] } | undefined {
  const steps: { name: string; args?: Argument[] }[] = [];
  let root = code;
  for (; root.kind === 'method-call' || root.kind === 'property'; root = root.object) steps.unshift(root);
  return root.kind === 'call' ? { root, steps } : undefined;
}

/** A function such as Laravel's `get('/')` starts a test with no title. */
function startsTest({ resolved }: ExpressionOf<'call'>, file: FileFacts): boolean {
  const own = file.functions.find(({ name }) => fold(name) === fold(resolved))?.body;
  return own ? /\breturn test\(\)/.test(file.source.slice(own)) : /^Pest\\(?:Laravel|Livewire)\\/.test(resolved);
}

export function pestCallsIn(file: FileFacts, program: Program): PestCall[] {
  const { source } = file;
  const machine = { program, steps: 0, depth: 0, call: evaluateCall };
  let budget: number = limits.rows;

  const valueIn = (code: Expression, frame: CallFrame): Value => orUnknown(() => evaluate(code, frame));
  const given = (args: Argument[], frame: CallFrame): Given[] =>
    args.map(({ value: code, spread }) => ({
      code,
      place: source.place(code),
      value: spread ? unknown : valueIn(code, frame),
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
    return statements.flatMap((statement) => follow(statement, frame, uncertain, depth + 1));
  };

  const follow = (statement: Statement, frame: CallFrame, uncertain: boolean, depth: number): PestCall[] => {
    const next = (inner: Statement, doubt = false): PestCall[] => follow(inner, frame, uncertain || doubt, depth);
    switch (statement.kind) {
      case 'block':
        return statement.body.flatMap((inner) => next(inner));
      case 'expression': {
        const { expression } = statement;
        const chain = chainOf(expression.kind === 'assign' ? expression.value : expression);
        const isDeclaring = chain && declaring.has(fold(chain.root.name));
        if (!chain || !(isDeclaring || startsTest(chain.root, file))) {
          valueIn(expression, frame);
          return [];
        }
        const name = isDeclaring ? fold(chain.root.name) : 'test';
        const untitled = { code: chain.root, place: source.place(chain.root), value: unknown };
        const args = isDeclaring ? given(chain.root.args, frame) : [untitled];
        const links = chain.steps.map((step) => ({ name: step.name, args: step.args && given(step.args, frame) }));
        const inner = name === 'describe' ? inside(args[1]?.value, uncertain, depth) : [];
        const places = { namePlace: source.place(chain.root.nameSpan), extent: source.place(statement) };
        return [{ name, args, links, ...places, uncertain, inner }];
      }
      case 'if': {
        const calls: PestCall[] = [];
        let doubt = false;
        for (const { condition, body } of statement.branches) {
          const holds = condition ? toBoolean(valueIn(condition, frame)) : true;
          doubt ||= holds === undefined;
          if (holds !== false) calls.push(...next(body, doubt));
          if (holds) break;
        }
        if (doubt && /\$\w+(?:\[.*?\])? *\.?=[^=>]/.test(source.slice(statement))) frame.variables.clear();
        return calls;
      }
      case 'foreach': {
        const entries = entriesOf(valueIn(statement.subject, frame));
        budget -= entries?.length ?? 0;
        if (!entries || budget < 0 || /\b(?:break|continue)\b/.test(source.slice(statement))) break;
        return entries.flatMap(({ key, value }) => {
          orUnknown(() => {
            if (statement.key) assign(statement.key, { value: key }, frame);
            assign(statement.target, { value }, frame);
            return null;
          });
          return next(statement.body);
        });
      }
    }
    frame.variables.clear();
    return statement.kind === 'foreach' || statement.kind === 'loop' ? next(statement.body, true) : [];
  };

  const frame = new CallFrame(machine, { file });
  return file.statements.flatMap((statement) => follow(statement, frame, false, 0));
}
