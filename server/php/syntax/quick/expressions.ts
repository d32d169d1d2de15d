// The quick parser for the expressions in most data providers.

import { resolveName, withoutLeadingSlash } from '../../names';
import type { Argument, ArrayItem, Expression, Parameter } from '../code';
import type { Attribute, ClassReference } from '../facts';
import { doubleQuoted, heredocValue, singleQuoted } from '../literals';
import { skipString } from '../scanning/lexical';
import { constantArray, opensItem } from '../scanning/skeleton';
import { type Cursor, fallBackToFullParser } from './cursor';

const deepest = 40;
const integer = /(?:0|[1-9]\d{0,14}|0x[\da-fA-F]{1,12})(?![\w.])/y;
const float = /\d+\.\d+(?![\w.])/y;
const variable = /\$[A-Za-z_]\w*/y;
const type = /\??\\?[A-Za-z_][\w\\]*(?:[|&]\\?[A-Za-z_][\w\\]*)*/y;
const promotion = /(?:public|protected|private|readonly)(?=\s)/y;
const argumentName = /[A-Za-z_]\w*(?=:[^:])/y;
const operator = /[|*+](?= )|\.(?![.=\d])/y;
const keyword =
  /^(?:abstract|array|class|clone|const|die|do|echo|else|exit|false|final|fn|for|foreach|function|global|goto|if|include(?:_once)?|list|match|namespace(?:\\.*)?|new|null|print|private|protected|public|require(?:_once)?|return|switch|throw|true|try|unset|use|while|yield|break|continue|declare)$/i;

export function takeType(cursor: Cursor): string | undefined {
  return cursor.match(type);
}

export function takeVariable(cursor: Cursor): string {
  return (cursor.match(variable) ?? fallBackToFullParser()).slice(1);
}

function parameter(cursor: Cursor): Parameter {
  const { start } = cursor;
  attributes(cursor);
  while (cursor.match(promotion));
  const type = takeType(cursor);
  const byReference = cursor.take('&');
  const variadic = cursor.take('...');
  const name = takeVariable(cursor);
  const initial = cursor.take('=') ? expression(cursor) : undefined;
  return { name, span: { start, end: cursor.end }, type, default: initial, variadic, byReference };
}

export function parameters(cursor: Cursor): Parameter[] {
  cursor.need('(');
  return cursor.list(')', parameter);
}

export function skipReturnType(cursor: Cursor): void {
  if (cursor.take(':') && !takeType(cursor)) fallBackToFullParser();
}

function argument(cursor: Cursor): Argument {
  const { start } = cursor;
  const name = cursor.match(argumentName);
  if (name) cursor.need(':');
  const spread = cursor.take('...');
  return { name, spread, value: expression(cursor), start, end: cursor.end };
}

/** The arguments in brackets, or none if no bracket follows, as after `new A`. */
function argumentList(cursor: Cursor): Argument[] {
  return cursor.take('(') ? cursor.list(')', argument) : [];
}

export function item(cursor: Cursor): ArrayItem {
  const { start } = cursor;
  const spread = cursor.take('...');
  const first = expression(cursor);
  const second = !spread && cursor.take('=>') ? expression(cursor) : undefined;
  return { key: second && first, spread, value: second ?? first, start, end: cursor.end };
}

function array(cursor: Cursor): Expression {
  const { start, text } = cursor;
  if (
    start >= cursor.noConstantArrayBefore &&
    (opensItem(text, cursor.end - 1) || text.endsWith('yield', cursor.end))
  ) {
    const { cut, end } = constantArray(text, start, cursor.limit);
    if (cut) {
      cursor.moveTo(end);
      return { kind: 'unread-array', start, end };
    }
    cursor.noConstantArrayBefore = end;
  }
  cursor.need('[');
  return { kind: 'array', items: cursor.list(']', item), start, end: cursor.end };
}

function string(cursor: Cursor): Expression {
  const { start, text } = cursor;
  const end = skipString(text, start);
  if (end === start) fallBackToFullParser();
  cursor.moveTo(end);
  if (text[start] === "'") return { kind: 'literal', value: singleQuoted(text.slice(start + 1, end - 1)), start, end };
  const written = text.slice(start, end);
  if (text[start] === '<')
    return { kind: 'literal', value: heredocValue(written) ?? fallBackToFullParser(), start, end };
  if (text[start] === '`' || written.includes('$')) fallBackToFullParser();
  const value = doubleQuoted(written.slice(1, -1));
  return { kind: 'literal', value, start, end };
}

function capture(cursor: Cursor): { name: string; byReference: boolean } {
  const byReference = cursor.take('&');
  return { name: takeVariable(cursor), byReference };
}

function closure(cursor: Cursor, start: number, isArrow: boolean): Expression {
  const header = cursor.end;
  const taken = parameters(cursor);
  const uses = !isArrow && cursor.takeKeyword('use') && cursor.take('(') ? cursor.list(')', capture) : [];
  skipReturnType(cursor);
  if (isArrow) cursor.need('=>');
  const result = isArrow ? expression(cursor) : undefined;
  const body = isArrow ? undefined : cursor.body(header);
  return { kind: 'closure', parameters: taken, body, result, uses, start, end: cursor.end };
}

function named(cursor: Cursor): Expression {
  const { start, scope } = cursor;
  let written = cursor.name();
  if (written === 'static' && !cursor.sees('::'))
    written = cursor.match(/(?:function|fn)\b/y) ?? fallBackToFullParser();
  const { end } = cursor;
  if (written === 'null') return { kind: 'literal', value: null, start, end };
  if (written === 'true' || written === 'false') return { kind: 'literal', value: written === 'true', start, end };
  if (written === 'function' || written === 'fn') return closure(cursor, start, written === 'fn');
  if (written === 'array' && cursor.take('('))
    return { kind: 'array', items: cursor.list(')', item), start, end: cursor.end };
  if (written === 'new') {
    const className = cursor.name();
    if (keyword.test(className) || className === 'readonly') fallBackToFullParser();
    return {
      kind: 'new',
      className: resolveName(scope, className),
      args: argumentList(cursor),
      start,
      end: cursor.end,
    };
  }
  if (written === 'require' || written === 'require_once')
    return { kind: 'include', once: written !== 'require', path: expression(cursor), start, end: cursor.end };
  if (keyword.test(written)) fallBackToFullParser();
  if (cursor.take('::')) {
    const className = resolveName(scope, written);
    const name = cursor.word();
    const nameSpan = cursor.spanOf(name);
    return cursor.sees('(')
      ? { kind: 'static-call', className, name, nameSpan, args: argumentList(cursor), start, end: cursor.end }
      : { kind: 'class-constant', className, classSpan: { start, end }, name, start, end: cursor.end };
  }
  const name = withoutLeadingSlash(written);
  if (!cursor.sees('(')) return { kind: 'constant', name, resolved: resolveName(scope, written, 'const'), start, end };
  const resolved = resolveName(scope, written, 'function');
  return { kind: 'call', name, resolved, nameSpan: { start, end }, args: argumentList(cursor), start, end: cursor.end };
}

function number(cursor: Cursor): Expression {
  const { start } = cursor;
  const whole = cursor.match(integer);
  const value = Number(whole ?? cursor.match(float) ?? fallBackToFullParser());
  return whole ? { kind: 'literal', value, start, end: cursor.end } : { kind: 'float', value, start, end: cursor.end };
}

function primary(cursor: Cursor): Expression {
  const { start } = cursor;
  const first = cursor.text.charAt(start);
  if (first === "'" || first === '"' || first === '<') return string(cursor);
  if (first === '[') return array(cursor);
  if (first === '$') return { kind: 'variable', name: takeVariable(cursor), start, end: cursor.end };
  if (first >= '0' && first <= '9') return number(cursor);
  if (cursor.take('-')) return { kind: 'unary', operator: '-', operand: number(cursor), start, end: cursor.end };
  if (!cursor.take('(')) return named(cursor);
  const inner = expression(cursor);
  // A lone name in brackets may be a cast.
  if (inner.kind === 'constant') fallBackToFullParser();
  cursor.need(')');
  return inner;
}

function operand(cursor: Cursor): Expression {
  const { start } = cursor;
  for (let value = primary(cursor), links = 0; links < deepest; links++) {
    if (cursor.take('->')) {
      const name = cursor.word();
      const nameSpan = cursor.spanOf(name);
      value = cursor.sees('(')
        ? { kind: 'method-call', object: value, name, nameSpan, args: argumentList(cursor), start, end: cursor.end }
        : { kind: 'property', object: value, name, start, end: cursor.end };
    } else if (cursor.take('[')) {
      const index = cursor.sees(']') ? undefined : expression(cursor);
      cursor.need(']');
      value = { kind: 'index', array: value, index, start, end: cursor.end };
    } else return value;
  }
  return fallBackToFullParser();
}

/** An assignment, or a chain of one operator, so that precedence never matters. */
export function expression(cursor: Cursor): Expression {
  const { start, depth } = cursor;
  if (++cursor.depth > deepest) fallBackToFullParser();
  let left = operand(cursor);
  const first = cursor.match(operator);
  for (let next = first; first && next; next = cursor.match(operator)) {
    if (next !== first || ++cursor.depth > deepest) fallBackToFullParser();
    left = { kind: 'binary', operator: first, left, right: operand(cursor), start, end: cursor.end };
  }
  if ((left.kind === 'variable' || left.kind === 'index' || left.kind === 'property') && cursor.take('= '))
    left = { kind: 'assign', target: left, operator: undefined, value: expression(cursor), start, end: cursor.end };
  cursor.depth = depth;
  return left;
}

export function reference(cursor: Cursor): ClassReference {
  const written = cursor.name();
  return { name: resolveName(cursor.scope, written), span: cursor.spanOf(written) };
}

export function attributes(cursor: Cursor): Attribute[] {
  const all: Attribute[] = [];
  while (cursor.take('#[')) {
    const group = cursor.spanOf('#[');
    cursor.list(']', () => {
      const { name, span: nameSpan } = reference(cursor);
      const args = argumentList(cursor);
      const span = { start: nameSpan.start, end: cursor.end };
      all.push({ name, written: cursor.source.slice(nameSpan), span, nameSpan, group, args });
    });
    group.end = cursor.end;
  }
  return all;
}
