// Finds the assignments that give a variable or a property its value.

import { memoizePerObject } from '../../../base/memoize';
import { lastAtOrBefore, type Span } from '../../../base/source';
import { bracketsAround, chainEndFrom, skipSpace, skipSpaceBack } from '../../../php/syntax/call-chains';
import type { FileFacts } from '../../../php/syntax/facts';
import { bareCodeOf, pairedBracket } from '../../../php/syntax/scanning/bare-code';

export interface Assignment {
  start: number;
  /** Where the value ends, if it is a chain of calls. */
  chainEnd: number | undefined;
  isNull: boolean;
}

export type Binding =
  | (Assignment & { kind: 'assignment'; isAlwaysMade: boolean })
  /** `call` is the parenthesis of the call that the closure is an argument of. */
  | { kind: 'parameter'; call: number | undefined };

const unitsOf = memoizePerObject(({ classes, functions, statements }: FileFacts) => {
  const declarations = [...classes.flatMap(({ methods }) => methods), ...functions].map(({ span }) => span);
  // A statement such as an `if` can hold declarations, and starts before them.
  const spans = [...declarations, ...statements].sort((a, b) => a.start - b.start);
  return { spans, starts: spans.map(({ start }) => start) };
});

/** The method, function or top-level statement at an offset. */
export function unitAt(file: FileFacts, offset: number): Span {
  const { spans, starts } = unitsOf(file);
  const span = spans[lastAtOrBefore(starts, offset)];
  return span && span.start <= offset && offset <= span.end ? span : { start: 0, end: file.source.text.length };
}

const assigning = /\s*(?:\?\?)?=(?![=>])\s*/y;

function assignmentAt(code: string, start: number, end: number): Assignment | undefined {
  assigning.lastIndex = end;
  if (!assigning.test(code)) return undefined;
  const value = assigning.lastIndex;
  return { start, chainEnd: chainEndFrom(code, value), isNull: /^null\b/i.test(code.slice(value, value + 5)) };
}

/** The places of `target`, such as `$mailer` or `$this->mailer`, from the end of a span to its start. */
function* occurrencesIn(code: string, target: string, { start, end }: Span): Generator<number> {
  const text = code.slice(start, end);
  for (let at = text.lastIndexOf(target); at >= 0; at = at > 0 ? text.lastIndexOf(target, at - 1) : -1) {
    const isProperty = target.startsWith('$') && text[at - 1] === ':' && text[at - 2] === ':';
    if (!isProperty && !/\w/.test(code.charAt(start + at + target.length))) yield start + at;
  }
}

export function assignmentsIn(file: FileFacts, target: string, span: Span): Assignment[] {
  const code = bareCodeOf(file).text;
  return [...occurrencesIn(code, target, span)].flatMap((at) => assignmentAt(code, at, at + target.length) ?? []);
}

const textBefore = (code: string, at: number): string => code.slice(Math.max(at - 80, 0), at);

/** Undefined for the parameter of a closure that has ended before `offset`. */
function parameterAt(code: string, at: number, around: readonly number[], offset: number): Binding | undefined {
  const outer = around.at(-2);
  const call = outer !== undefined && code[outer] === '(' ? outer : undefined;
  if (call !== undefined && pairedBracket(code, call) < offset) return undefined;
  return { kind: 'parameter', call: code.slice(around.at(-1), at).includes(',') ? undefined : call };
}

/**
 * How one occurrence of a variable or property affects its value at `offset`. Returns undefined if it only reads it.
 */
function bindingAt(code: string, { start: at, end }: Span, unit: Span, offset: number): Binding | null | undefined {
  const around = bracketsAround(code, unit.start, at);
  const innermost = around.at(-1) ?? -1;
  const close = innermost < 0 ? code.length : pairedBracket(code, innermost);
  const before = code[innermost] === '(' ? textBefore(code, innermost) : '';
  if (/\b(?:function(?:\s+&?\w+)?|fn)\s*$/.test(before)) return parameterAt(code, at, around, offset);
  const assignment = assignmentAt(code, at, end);
  // In `$a = $a->b()`, the second `$a` has the earlier value.
  if (assignment && (assignment.chainEnd ?? 0) >= offset) return undefined;
  if (assignment) {
    const isStatement = /[;{}]/.test(code.charAt(skipSpaceBack(code, at) - 1)) && code[end + 1] !== '?';
    const { start, chainEnd, isNull } = assignment;
    return { kind: 'assignment', start, chainEnd, isNull, isAlwaysMade: isStatement && offset < close };
  }
  const isDestructured = code[innermost] !== '{' && assignmentAt(code, close, close + 1) !== undefined;
  return isDestructured || /\b(?:foreach|catch)\s*$/.test(before) || code[at - 1] === '&' ? null : undefined;
}

/** What last gave `target` a value before `offset`, in the same method or statement. Null if that is not known. */
export function bindingBefore(file: FileFacts, target: string, offset: number): Binding | null | undefined {
  const code = bareCodeOf(file).text;
  const unit = unitAt(file, offset);
  for (const start of occurrencesIn(code, target, { start: unit.start, end: offset })) {
    const end = start + target.length;
    const isUsed = code.startsWith('->', skipSpace(code, end));
    const binding = isUsed ? undefined : bindingAt(code, { start, end }, unit, offset);
    if (binding !== undefined) return binding;
  }
  return undefined;
}
