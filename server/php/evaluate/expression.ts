import { dirname } from 'node:path';
import type { Span } from '../../base/source';
import { limits } from '../limits';
import type { Expression, ExpressionOf } from '../syntax/code';
import { scopeAt } from '../syntax/facts';
import { expressionIn } from '../syntax/read';
import { CallFrame, classNamed, nested, orUnknown } from './call-frame';
import { binary, textValue, unary } from './operators';
import { cannotEvaluate, type Scope } from './program';
import { type ArrayEntry, entriesOf, is, PhpArray, toBoolean, toKey, unknown, type Value } from './values';

export function evaluate(expression: Expression, frame: CallFrame): Value {
  frame.spend(1);
  switch (expression.kind) {
    case 'literal':
      return expression.value;
    case 'float':
      return { kind: 'float', value: expression.value };
    case 'template':
      return expression.parts.reduce<Value>((text, part) => binary('.', text, evaluate(part, frame)), '');
    case 'array':
      return arrayOf(expression, frame);
    case 'unread-array':
      return unreadArray(expression, frame);
    case 'variable':
      return frame.get(expression.name);
    case 'constant':
      return constantOf(expression, frame);
    case 'class-constant': {
      const className = classNamed(expression.className, frame);
      if (className === undefined) return unknown;
      return expression.name.toLowerCase() === 'class' ? className : classConstant(className, expression.name, frame);
    }
    case 'static-property':
      return staticProperty(expression, frame);
    case 'property':
      return enumProperty(evaluate(expression.object, frame), expression.name);
    case 'index': {
      const array = evaluate(expression.array, frame);
      const key = expression.index && toKey(evaluate(expression.index, frame));
      return is(array, 'array') && key !== undefined ? (array.get(key) ?? null) : unknown;
    }
    case 'closure':
      for (const { name, byReference } of expression.uses) if (byReference) frame.share(name);
      return { kind: 'closure', closure: expression, scope: frame.scope, captured: captured(expression, frame) };
    case 'unary':
      return unary(expression.operator, evaluate(expression.operand, frame));
    case 'binary':
      return operate(expression.operator, evaluate(expression.left, frame), expression.right, frame);
    case 'ternary':
      return choose(expression, frame);
    case 'assign':
      return assignment(expression, frame);
    case 'update': {
      const before = evaluate(expression.target, frame);
      const after = binary('+', before, expression.by);
      assign(expression.target, { value: after }, frame);
      return expression.prefix ? after : before;
    }
    case 'yield':
      yieldOne(expression, frame);
      return null;
    case 'yield-from':
      yieldAll(evaluate(expression.value, frame), frame);
      return unknown;
    case 'call':
    case 'invoke':
    case 'static-call':
    case 'method-call':
    case 'new':
    case 'include':
      return frame.machine.call(expression, frame);
    default:
      frame.skip(expression);
      return unknown;
  }
}

/** The array is parsed and evaluated on first access, with a step limit of its own. */
function unreadArray(code: Span, { scope, machine: { program, call } }: CallFrame): Value {
  return PhpArray.unread(() =>
    orUnknown(() =>
      evaluate(expressionIn(scope.file, code), new CallFrame({ program, steps: 0, depth: 0, call }, scope)),
    ),
  );
}

/** Of all objects, only an enum's case has properties that are known. */
function enumProperty(object: Value, name: string): Value {
  const enumCase = is(object, 'object') ? object.enumCase : undefined;
  return (name === 'name' || name === 'value' ? enumCase?.[name] : null) ?? unknown;
}

function choose(ternary: ExpressionOf<'ternary'>, frame: CallFrame): Value {
  const condition = evaluate(ternary.condition, frame);
  const holds = toBoolean(condition);
  if (holds === undefined) {
    frame.skip(ternary);
    return unknown;
  }
  if (!holds) return evaluate(ternary.whenFalse, frame);
  return ternary.whenTrue ? evaluate(ternary.whenTrue, frame) : condition;
}

function assignment(expression: ExpressionOf<'assign'>, frame: CallFrame): Value {
  const { target, operator } = expression;
  const value = operator
    ? operate(operator, evaluate(target, frame), expression.value, frame)
    : evaluate(expression.value, frame);
  const place = frame.scope.file.source.place(expression);
  assign(target, { value, place, valueStart: expression.value.start }, frame);
  return value;
}

function yieldAll(iterable: Value, frame: CallFrame): void {
  const entries = entriesOf(iterable);
  if (!entries) throw cannotEvaluate;
  frame.spend(entries.length);
  for (const entry of entries) frame.yielded.push(entry);
}

function captured({ uses, result }: ExpressionOf<'closure'>, frame: CallFrame): Map<string, Value> {
  const names = result ? [...frame.variables.keys()] : ['this', ...uses.map(({ name }) => name)];
  frame.spend(names.length >> 3);
  return new Map(names.map((name) => [name, frame.get(name)]));
}

function operate(operator: string, left: Value, right: Expression, frame: CallFrame): Value {
  const isOr = operator === '||' || operator === 'or';
  if (!isOr && operator !== '&&' && operator !== 'and' && operator !== '??') {
    const result = binary(operator, left, evaluate(right, frame));
    frame.spend(is(result, 'array') ? (result.entries?.length ?? 0) >> 2 : 0);
    return result;
  }
  if (is(left, 'unknown')) {
    frame.skip(right);
    return unknown;
  }
  if (operator === '??') return left ?? evaluate(right, frame);
  return toBoolean(left) === isOr ? isOr : (toBoolean(evaluate(right, frame)) ?? unknown);
}

function arrayOf({ items }: ExpressionOf<'array'>, frame: CallFrame): Value {
  const array = new PhpArray();
  const { source } = frame.scope.file;
  let keysKnown = true;
  for (const item of items) {
    const key = item.key && toKey(evaluate(item.key, frame));
    const value = evaluate(item.value, frame);
    const entry = { value, place: source.place(item), valueStart: item.value.start };
    if (item.spread) {
      const entries = entriesOf(value);
      frame.spend(entries?.length ?? 0);
      if (entries) array.merge(entries);
      else keysKnown = false;
    } else if (!item.key) array.push(entry);
    else if (key === undefined) keysKnown = false;
    else {
      const replaced = array.put({ key, ...entry });
      if (replaced) array.replaced.push(replaced);
    }
  }
  if (keysKnown) return array;
  return items.some(({ spread }) => !spread) ? PhpArray.unread(() => unknown) : unknown;
}

function yieldOne(expression: ExpressionOf<'yield'>, frame: CallFrame): void {
  const key = expression.key ? evaluate(expression.key, frame) : frame.nextKey;
  if (typeof key !== 'string' && typeof key !== 'number') throw cannotEvaluate;
  if (typeof key === 'number') frame.nextKey = Math.max(frame.nextKey, key + 1);
  const value = expression.value ? evaluate(expression.value, frame) : null;
  frame.yielded.push({
    key,
    value,
    place: frame.scope.file.source.place(expression),
    valueStart: expression.value?.start,
  });
  if (frame.yielded.length > limits.dataSets) throw cannotEvaluate;
}

export function assign(target: Expression, entry: Omit<ArrayEntry, 'key'>, frame: CallFrame): void {
  if (target.kind === 'variable') frame.variables.set(target.name, entry.value);
  else if (target.kind === 'list') destructure(target, entry.value, frame);
  else if (target.kind === 'index') assignElement(target, entry, frame);
  else if (target.kind !== 'property' && target.kind !== 'static-property') frame.skip(target);
}

function destructure({ targets }: ExpressionOf<'list'>, array: Value, frame: CallFrame): void {
  for (const part of targets) {
    const key = part.key ? toKey(evaluate(part.key, frame)) : part.position;
    assign(part.target, { value: is(array, 'array') && key !== undefined ? (array.get(key) ?? null) : unknown }, frame);
  }
}

/** The array that an element is assigned into. Null means that it was never set, so PHP creates an array. */
function containerOf(code: Expression, frame: CallFrame): Value {
  if (code.kind === 'variable' && frame.isUnset(code.name)) return null;
  if (code.kind !== 'index') return evaluate(code, frame);
  const outer = containerOf(code.array, frame);
  const key = code.index && toKey(evaluate(code.index, frame));
  if (key === undefined) return unknown;
  return outer === null ? null : is(outer, 'array') ? (outer.get(key) ?? null) : unknown;
}

function assignElement(target: ExpressionOf<'index'>, entry: Omit<ArrayEntry, 'key'>, frame: CallFrame): void {
  // The container is read here and again when it is written back, so it must have no effect of its own.
  if (/\+\+|--|[=(]/.test(frame.scope.file.source.slice(target.array))) throw cannotEvaluate;
  const container = containerOf(target.array, frame);
  const key = target.index && toKey(evaluate(target.index, frame));
  const array = container === null ? new PhpArray() : is(container, 'array') ? container : undefined;
  const written = !target.index || key !== undefined ? array?.with(key, entry) : undefined;
  if (written) frame.spend(written.size >> 2);
  const changed = written ?? unknown;
  assign(target.array, target.array.kind === 'index' ? { ...entry, value: changed } : { value: changed }, frame);
}

function constantOf({ name, resolved, start }: ExpressionOf<'constant'>, frame: CallFrame): Value {
  const { file, self } = frame.scope;
  const own = file.constants.find((constant) => constant.name === resolved)?.value;
  if (own) return nested(frame, { file }, (inner) => evaluate(expressionIn(file, own), inner));
  switch (name.toLowerCase()) {
    case 'true':
      return true;
    case 'false':
      return false;
    case 'null':
      return null;
    case '__class__':
      return textValue(self);
    case '__namespace__':
      return scopeAt(file, start).namespace;
    case '__dir__':
      return frame.machine.knowsPaths ? dirname(file.source.path) : unknown;
    case '__file__':
      return frame.machine.knowsPaths ? file.source.path : unknown;
    case 'directory_separator':
      return frame.machine.knowsPaths ? '/' : unknown;
    default:
      return unknown;
  }
}

export function classConstant(className: string, name: string, frame: CallFrame): Value {
  const found = frame.machine.program.constant(className, name);
  if (!found) return unknown;
  const { constant, file, self } = found;
  const scope: Scope = { file, self, static: self };
  const span = constant.value;
  const value = span && nested(frame, scope, (inner) => evaluate(expressionIn(file, span), inner));
  if (constant.kind === 'case') return { kind: 'object', className: self, enumCase: { name, value } };
  return value === undefined ? unknown : value;
}

/** A private static property keeps its initial value if its file only returns it or loops over it. */
function staticProperty({ className, name }: ExpressionOf<'static-property'>, frame: CallFrame): Value {
  const owner = classNamed(className, frame);
  const { text } = frame.scope.file.source;
  frame.spend(text.length >> 10);
  const uses = text.split(`::$${name}`).slice(1);
  const isOnlyRead = uses.every((after) => /^(?:[\w]|\s*;|\s+as\s(?![^)]*&))/.test(after)) && !/&\s*\w+::\$/.test(text);
  return owner !== undefined && isOnlyRead ? classConstant(owner, `$${name}`, frame) : unknown;
}
