import { foldCase } from '../names';
import type { Argument, Callable, Expression, ExpressionOf } from '../syntax/code';
import { statementsIn } from '../syntax/read';
import type { CallExpression } from './call-frame';
import { type CallFrame, classNamed, nested, orUnknown } from './call-frame';
import { classConstant, evaluate } from './expression';
import { pureFunction } from './functions';
import { evaluateInclude, parentFolder } from './include';
import { cannotEvaluate, type Scope } from './program';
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
    // An arrow function also sees variables that the code around it may have set unseen.
    inner.knowsAllVariables = !callable.result;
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
    if (!body?.intact) throw cannotEvaluate;
    const flow = execute(body.statements, inner);
    if (inner.yielded.length > 0) return { kind: 'generator', entries: inner.yielded };
    const returned = typeof flow === 'object' ? flow.returned : null;
    // A `yield` that was never reached still makes a generator, whose return value is not its data sets.
    const unreached = yieldsIn(body.statements, scope.file.source);
    if (unreached === 'maybe') return unknown;
    return unreached ? { kind: 'generator', entries: [] } : returned;
  });
}

export function callValue(callable: Value, args: Value[], frame: CallFrame): Value {
  if (is(callable, 'closure')) return callBody(callable.closure, callable.scope, args, frame, callable.captured);
  const pure = typeof callable === 'string' ? pureFunction(foldCase(callable), args.length) : undefined;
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

/** Returns undefined if the position of each argument is not known. */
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
  const own = file.functions.find((candidate) => foldCase(candidate.name) === foldCase(resolved));
  const lower = foldCase(name);
  if (lower === 'extract' || lower === 'eval') throw cannotEvaluate;
  if (own) {
    forgetArguments(args, frame, own);
    return values ? callBody(own, { file }, values, frame) : unknown;
  }
  const [first = unknown] = values ?? [];
  if (lower === 'isset') return values?.length === 1 && !is(first, 'unknown') ? first !== null : unknown;
  if (lower === 'empty') return is(first, 'unknown') ? unknown : !toBoolean(first);
  if (lower === 'dirname' && frame.machine.knowsPaths) return values ? parentFolder(values) : unknown;
  if (values && pureFunction(lower, values.length)) return callValue(lower, values, frame);
  forgetArguments(args, frame);
  return unknown;
}

/** Only the test's own methods are followed: other objects have state. */
function callOwnMethod(call: ExpressionOf<'method-call'>, frame: CallFrame): Value {
  const { program } = frame.machine;
  evaluate(call.object, frame);
  const values = argumentValues(call.args, frame);
  const className = call.object.kind === 'variable' && call.object.name === 'this' ? frame.scope.static : undefined;
  const { self } = frame.scope;
  const inSelf = self === undefined ? undefined : program.method(self, call.name);
  const owner = className && inSelf?.isPrivate ? self : className;
  forgetArguments(call.args, frame, owner ? program.method(owner, call.name)?.callable : undefined);
  return owner && className && values ? callMethod(owner, call.name, className, values, frame) : unknown;
}

function callStaticMethod(call: ExpressionOf<'static-call'>, frame: CallFrame): Value {
  const { program } = frame.machine;
  const values = argumentValues(call.args, frame);
  const className = classNamed(call.className, frame);
  forgetArguments(call.args, frame, className ? program.method(className, call.name)?.callable : undefined);
  if (className === undefined || !values) return unknown;
  const cases = foldCase(call.name) === 'cases' ? program.enumCases(className) : undefined;
  if (cases) return PhpArray.list(cases.map((name) => classConstant(className, name, frame)));
  const forwards = call.className === 'self' || call.className === 'parent';
  return callMethod(className, call.name, (forwards && frame.scope.static) || className, values, frame);
}

export function evaluateCall(call: CallExpression | ExpressionOf<'include'>, frame: CallFrame): Value {
  switch (call.kind) {
    case 'include':
      return evaluateInclude(call, frame);
    case 'call':
      return callFunction(call, argumentValues(call.args, frame), frame);
    case 'method-call':
      return callOwnMethod(call, frame);
    case 'static-call':
      return callStaticMethod(call, frame);
    case 'invoke': {
      const callee = evaluate(call.callee, frame);
      const values = argumentValues(call.args, frame);
      forgetArguments(call.args, frame, is(callee, 'closure') ? callee.closure : undefined);
      return values ? callValue(callee, values, frame) : unknown;
    }
    case 'new': {
      argumentValues(call.args, frame);
      forgetArguments(call.args, frame);
      const className = classNamed(call.className, frame);
      return className === undefined ? unknown : { kind: 'object', className };
    }
  }
}
