// A fix for a failed comparison with a literal, which replaces the literal with the actual value. The runner only gives
// the value as text, so there is no fix if that text could stand for several values.

import { isUtf8 } from 'node:buffer';
import { readBytes } from '../base/disk';
import { coversLine } from '../base/source';
import { frameworks } from '../frameworks/all';
import { isInVendor } from '../index/project-code';
import type { Expectation } from '../model/expectation';
import type { Fix } from '../model/finding';
import type { Result } from '../model/result';
import type { Test } from '../model/test';
import { replacing, stringLiteral } from '../php/writing';

/** The two sides of a failed comparison as the runner prints them. */
interface PrintedPair {
  expected: string;
  actual: string;
  /** Whether a string is printed with only quotes added, and its line endings unchanged. */
  isVerbatim: boolean;
}

/** Longer values are not written. They would be useless as literals, and the runner may have shortened them. */
const longestValue = 4000;
const plainScalar = /^(?:-?\d+(?:\.\d+)?(?:E[+-]\d+)?|true|false|null)$/;
/** PHPUnit prints each line end as an escape and then a real line end, but does not escape a backslash. */
const printedLineEnd = /(\\r\\n|\\n\\r|\\r|\\n)\n/g;

/**
 * The possible ways to read the expected and actual values from a failure. For numbers they are only in the message.
 */
function printedPairsOf({ message, comparison }: Result, isStrict: boolean): PrintedPair[] {
  const sentence = /^Failed asserting that (.*)\.$/ms.exec(message.trimEnd())?.[1] ?? '';
  if (/^two strings are (?:identical|equal)\b/.test(sentence))
    return comparison ? [{ ...comparison, isVerbatim: isStrict }] : [];
  return [...sentence.matchAll(isStrict ? / is identical to /g : / matches expected /g)].map((match) => ({
    actual: sentence.slice(0, match.index),
    expected: sentence.slice(match.index + match[0].length),
    isVerbatim: false,
  }));
}

/** Turns a scalar, as the runner prints it, into a PHP literal. */
function literalOf(printed: string, isVerbatim: boolean): string | undefined {
  // PHP reads the smallest integer as a float when it is written as a literal.
  if (printed === '-9223372036854775808') return '\\PHP_INT_MIN';
  // Only a float is printed as `-0`. In PHP code, `-0` would be an integer.
  if (printed === '-0') return '-0.0';
  if (plainScalar.test(printed)) return printed;
  if (!/^'.*'$/s.test(printed)) return undefined;
  const text = printed.slice(1, -1);
  const lineEnd = (_: string, escapes: string): string => escapes.replace('\\r', '\r').replace('\\n', '\n');
  return stringLiteral(isVerbatim ? text : text.replace(printedLineEnd, lineEnd));
}

/** Whether the printed text identifies exactly one value, and the file's encoding can hold it. */
function isUnmistakable({ actual, isVerbatim }: PrintedPair, path: string): boolean {
  // A byte that is not valid UTF-8 arrives as the character that has its number.
  if (actual.length > longestValue || /[\x80-\xff\ufffd]/.test(actual)) return false;
  if (/\P{ASCII}/u.test(actual) && !isUtf8(readBytes(path) ?? Buffer.alloc(0))) return false;
  // A backslash and an `r` before a line end print as a Windows line end does, and `<lf>` prints as a bare line end.
  return isVerbatim || !(/(?:\\r\\n|\\n\\r)\n/.test(actual) || actual.replace(printedLineEnd, '').includes('\n'));
}

/** Whether the literal in the code is the value that the runner expected. */
function isWrittenAs({ file, expected }: Expectation, literal: string | undefined): boolean {
  if (expected.kind === 'literal' && typeof expected.value === 'string')
    return literal === stringLiteral(expected.value);
  const written = file.source.slice(expected).replaceAll('_', '').toLowerCase();
  if (!/^(?:-?[\d.]+(?:e[+-]?\d+)?|true|false|null)$/.test(written)) return false;
  return literal === written || Number(literal) === Number(written);
}

/**
 * Whether the assertion is in the test's own body. One in a helper method gives the same message and the same line of
 * the test.
 */
function failedInOwnBody({ project }: Test, { stack, location }: Result): boolean {
  const innermost = stack.find(({ file }) => !isInVendor(project, file));
  return innermost !== undefined && innermost.file === location?.file && innermost.line === location.line;
}

/** `line` is where the failure is now. Its statement must be as it was in the run. */
export function takeActual(test: Test, line: number, failure: Result): Fix[] {
  if (!failedInOwnBody(test, failure)) return [];
  const candidates = frameworks
    .flatMap((framework) => framework.expectationsOf?.(test) ?? [])
    .filter(({ file, statement }) => coversLine(file.source.place(statement), line))
    .flatMap((expectation) =>
      printedPairsOf(failure, expectation.isStrict)
        .filter(({ expected, isVerbatim }) => isWrittenAs(expectation, literalOf(expected, isVerbatim)))
        .map((printed) => ({ ...expectation, printed })),
    );
  const [only] = candidates;
  if (!only || candidates.length > 1) return [];
  const { file, statement, expected, printed } = only;
  const withoutLineEnds = (code: string): string => code.replaceAll('\r', '');
  if (failure.anchor && !withoutLineEnds(failure.anchor.text).includes(withoutLineEnds(file.source.slice(statement))))
    return [];
  const actual = isUnmistakable(printed, file.source.path) ? literalOf(printed.actual, printed.isVerbatim) : undefined;
  if (actual === undefined || actual === file.source.slice(expected)) return [];
  const shown = actual.length > 40 ? `${actual.slice(0, 40)}…` : actual;
  return [{ title: `Expect the actual value ${shown}`, edits: [replacing(file.source.place(expected), actual)] }];
}
