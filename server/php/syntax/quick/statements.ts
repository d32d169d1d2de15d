// The quick parser for the statements in most data providers.
import type { Expression, Statement } from '../code';
import { type Cursor, fallBackToFullParser } from './cursor';
import { expression, item } from './expressions';

function yielded(cursor: Cursor, start: number): Expression {
  if (cursor.takeKeyword('from')) return { kind: 'yield-from', value: expression(cursor), start, end: cursor.end };
  const { key, value, spread } = item(cursor);
  return spread ? fallBackToFullParser() : { kind: 'yield', key, value, start, end: cursor.end };
}

function loop(cursor: Cursor, start: number): Statement {
  cursor.need('(');
  const subject = expression(cursor);
  if (!cursor.takeKeyword('as')) fallBackToFullParser();
  const { key, value: target } = item(cursor);
  if (target.kind !== 'variable') fallBackToFullParser();
  cursor.need(')');
  const open = cursor.start;
  const body: Statement[] = [];
  cursor.need('{');
  cursor.depth++;
  while (!cursor.take('}')) body.push(statement(cursor));
  cursor.depth--;
  const { end } = cursor;
  return { kind: 'foreach', subject, key, target, body: { kind: 'block', body, start: open, end }, start, end };
}

export function statement(cursor: Cursor): Statement {
  const { start } = cursor;
  if (cursor.takeKeyword('foreach')) return loop(cursor, start);
  const returns = cursor.takeKeyword('return');
  const value = !returns && cursor.takeKeyword('yield') ? yielded(cursor, start) : expression(cursor);
  cursor.need(';');
  const { end } = cursor;
  return returns ? { kind: 'return', value, start, end } : { kind: 'expression', expression: value, start, end };
}

export function statements(cursor: Cursor): Statement[] {
  const all: Statement[] = [];
  while (!cursor.done) all.push(statement(cursor));
  return all;
}
