import { fold } from '../names';
import type { Argument, Callable, Expression, ExpressionOf } from '../syntax/code';
import { statementsIn } from '../syntax/read';
import type { CallExpression } from './call-frame';
import { type CallFrame, classNamed, nested, orUnknown } from './call-frame';
import { classConstant, evaluate } from './expression';
import { pureFunction } from './functions';
import { cannotTell, type Scope } from './program';
import { execute, yieldsIn } from './statement';
import { entriesOf, is, PhpArray, toBoolean, unknown, type Value } from './values';

export function callBody(
  callable: Callable & { result?: Expression },
  scope: Scope,
  args: Value[],
  frame: CallFrame,
  captured: Iterable<[string, Value]> = [],
): Value {
  return nested(frame, scope, (inner) => {
    for (const [name, value] of captured) inner.variables.set(name, value);
    callable.parameters.forEach((parameter, position) => {
      const passed = parameter.variadic ? PhpArray.list(args.slice(position)) : args[position];
      const value = passed !== undefined ? passed : parameter.default ? evaluate(parameter.default, inner) : unknown;
      inner.variables.set(parameter.name, value);
    });
    if (callable.result) {
      const value = evaluate(callable.result, inner);
      return inner.yielded.length > 0 ? { kind: 'generator', entries: inner.yielded } : value;
    }
    const body = callable.body && statementsIn(scope.file, callable.body);
    if (!body?.intact) throw cannotTell;
    const outcome = execute(body.statements, inner);
    if (inner.yielded.length > 0) return { kind: 'generator', entries: inner.yielded };
    const returned = typeof outcome === 'object' ? outcome.returned : null;
    // A `yield` that was never reached still makes a generator, whose return value is not its rows.
    const unreached = yieldsIn(body.statements, scope.file.source);
    if (unreached === 'maybe') return unknown;
    return unreached ? { kind: 'generator', entries: [] } : returned;
  });
}

export function callValue(callable: Value, args: Value[], frame: CallFrame): Value {
  if (is(callable, 'closure')) return callBody(callable.closure, callable.scope, args, frame, callable.captured);
  const pure = typeof callable === 'string' ? pureFunction(fold(callable), args.length) : undefined;
  if (!pure) return unknown;
  const result = orUnknown(() => pure(args, (inner, values) => callValue(inner, values, frame)));
  for (const value of [result, ...args]) frame.spend(sizeOf(value));
  return result;
}

function sizeOf(value: Value): number {
  return typeof value === 'string' ? value.length >> 8 : (entriesOf(value)?.length ?? 0) >> 2;
}

/** `called` is what `static` means inside the method. */
export function callMethod(className: string, name: string, called: string, args: Value[], frame: CallFrame): Value {
  const found = frame.machine.program.method(className, name);
  if (!found) return unknown;
  const scope = { file: found.file, self: found.self, static: called };
  return callBody(found.callable, scope, args, frame, [['this', { kind: 'object', className: called }]]);
}

/** Undefined when the arguments can't be lined up with positions. */
function argumentValues(args: Argument[], frame: CallFrame): Value[] | undefined {
  let values: Value[] | undefined = [];
  for (const arg of args) {
    const value = evaluate(arg.value, frame);
    const spread = arg.spread ? entriesOf(value) : [{ key: 0, value }];
    if (arg.name !== undefined || !spread || spread.some(({ key }) => typeof key === 'string')) values = undefined;
    for (const entry of spread ?? []) values?.push(entry.value);
  }
  return values;
}

function forgetArguments(args: Argument[], frame: CallFrame, callable?: Callable): void {
  if (callable && !callable.parameters.some(({ byReference }) => byReference)) return;
  for (const arg of args) {
    let root = arg.value;
    while (root.kind === 'index') root = root.array;
    if (root.kind === 'variable') frame.forget(root.name);
  }
}

function callFunction(
  { name, resolved, args }: ExpressionOf<'call'>,
  values: Value[] | undefined,
  frame: CallFrame,
): Value {
  const { file } = frame.scope;
  const own = file.functions.find((candidate) => fold(candidate.name) === fold(resolved));
  const lower = fold(name);
  if (lower === 'extract' || lower === 'eval') throw cannotTell;
  if (own) {
    forgetArguments(args, frame, own);
    return values ? callBody(own, { file }, values, frame) : unknown;
  }
  const [first = unknown] = values ?? [];
  if (lower === 'isset') return values?.length === 1 && !is(first, 'unknown') ? first !== null : unknown;
  if (lower === 'empty') return is(first, 'unknown') ? unknown : !toBoolean(first);
  if (values && pureFunction(lower, values.length)) return callValue(lower, values, frame);
  forgetArguments(args, frame);
  return unknown;
}

export function evaluateCall(call: CallExpression, frame: CallFrame): Value {
  const { program } = frame.machine;
  const receiver =
    call.kind === 'invoke'
      ? evaluate(call.callee, frame)
      : call.kind === 'method-call'
        ? evaluate(call.object, frame)
        : null;
  const values = argumentValues(call.args, frame);
  if (call.kind === 'call') return callFunction(call, values, frame);
  if (call.kind === 'invoke') {
    forgetArguments(call.args, frame, is(receiver, 'closure') ? receiver.closure : undefined);
    return values ? callValue(receiver, values, frame) : unknown;
  }
  if (call.kind === 'method-call') {
    // Only the test's own methods are followed: other objects have state.
    const className = call.object.kind === 'variable' && call.object.name === 'this' ? frame.scope.static : undefined;
    const { self } = frame.scope;
    const inSelf = self === undefined ? undefined : program.method(self, call.name);
    const owner = className && inSelf?.isPrivate ? self : className;
    forgetArguments(call.args, frame, owner ? program.method(owner, call.name)?.callable : undefined);
    return owner && className && values ? callMethod(owner, call.name, className, values, frame) : unknown;
  }
  const className = classNamed(call.className, frame);
  if (call.kind === 'new') {
    forgetArguments(call.args, frame);
    return className === undefined ? unknown : { kind: 'object', className };
  }
  forgetArguments(call.args, frame, className ? program.method(className, call.name)?.callable : undefined);
  if (className === undefined || !values) return unknown;
  const cases = fold(call.name) === 'cases' ? program.enumCases(className) : undefined;
  if (cases) return PhpArray.list(cases.map((name) => classConstant(className, name, frame)));
  const forwards = call.className === 'self' || call.className === 'parent';
  return callMethod(className, call.name, (forwards && frame.scope.static) || className, values, frame);
}
