// Describes a result in one line, in the few lines of a diagnostic, or in full.

import { relative } from 'node:path';
import { isInside } from '../../base/disk';
import type { Frame, Result } from '../../model/result';
import type { Project } from '../../project/project';
import { aroundDifference, differenceOf } from './difference';
import { firstSentenceOf } from './first-sentence';
import { assertionAfter, differenceInWords, responseIn, validationErrorsIn } from './reasons';
import { fitted, oneLine, shortened, type TextLimits, textLimits } from './shorten';
import { isSameLine, splitStack } from './stack';

const longestProse = 3000;
const mostFrames = 5;

function wholeMessageOf({ message, status, flaky }: Result): string {
  return (flaky ? 'Passed only on a retry. ' : '') + (message || `The test's status is "${status}".`);
}

/** A very long message usually quotes a whole page or file, of which only the start and end are useful. */
function fittedMessage(text: string, room: TextLimits): string {
  return fitted(text, text.length > longestProse ? { ...room, lines: room.lines / 4 } : room);
}

/**
 * Leaves out what `causes` has as data: the trace that Laravel adds to the message and, unless there is room for
 * everything, the error page that Symfony adds.
 */
export function messageOf(result: Result, room: TextLimits): string {
  const message = wholeMessageOf(result);
  if (!result.causes?.length) return fittedMessage(message, room);
  const quoted = message.search(/\nThe following exception occurred during the/);
  const own = quoted < 0 ? message : message.slice(0, quoted).trimEnd();
  return fittedMessage(
    room === textLimits.whole ? own : own.replace(/^(HTTP\/[\d.]+ 5\d\d.*)\r\n[\s\S]*/m, '$1'),
    room,
  );
}

/** For programs, and for the places that have room for everything. */
export function wholeExplanationOf(result: Result): string {
  const { comparison } = result;
  return (
    wholeMessageOf(result) + (comparison ? `\nExpected: ${comparison.expected}\nActual:   ${comparison.actual}` : '')
  );
}

/** One line that is enough to know what went wrong. */
export function headlineOf(result: Result): string {
  const { comparison, causes, status } = result;
  const message = messageOf(result, textLimits.whole);
  const sentence = firstSentenceOf(message);
  if (status !== 'failed' && !comparison) return sentence;
  // A failed assertion has a cause only when an exception is the real reason, as behind a response with status 500.
  const rootCause = status === 'failed' ? causes?.at(-1)?.message : undefined;
  const response = responseIn(message);
  const reasons = rootCause
    ? // Symfony wraps the message of whatever was thrown in an ErrorException.
      [
        response?.replace(/\.$/, ':'),
        firstSentenceOf(response ? rootCause.replace(/^ErrorException: /, '') : rootCause),
      ]
    : [
        comparison ? differenceInWords(comparison, sentence) : (response ?? assertionAfter(message, sentence)),
        validationErrorsIn(message),
      ];
  const told = reasons.filter((reason) => reason && !sentence.includes(reason));
  return told.length > 0 ? [sentence.replace(/[^.!?…]$/, '$&.'), ...told].join(' ') : sentence;
}

function comparisonLines({ comparison }: Result): string[] {
  if (!comparison) return [];
  const { expected, actual } = comparison;
  if (expected.includes('\n') || actual.includes('\n')) return differenceOf(comparison, textLimits.diagnostic);
  const { columns } = textLimits.diagnostic;
  return [
    `Expected: ${aroundDifference(expected, actual, columns)}`,
    `Actual:   ${aroundDifference(actual, expected, columns)}`,
  ];
}

/** What the headline does not already say of the message. */
function restOfMessage(result: Result): string[] {
  const message = messageOf(result, textLimits.whole);
  const [first = '', ...rest] = message.trimStart().split('\n');
  const sentence = firstSentenceOf(message);
  if (sentence === oneLine(message)) return [];
  const text = (sentence === first.trimEnd() ? rest.join('\n') : message).replace(/^\n+/, '');
  return text === '' ? [] : [fittedMessage(text, textLimits.diagnostic)];
}

/** The message of a diagnostic: the headline, the difference, and the project's own frames. */
export function diagnosticMessageOf(project: Project, result: Result): string {
  const { root } = project;
  const framesOf = (stack: Frame[]): string[] =>
    splitStack(project, stack)
      .own.filter((frame) => !isSameLine(frame, result.location))
      .slice(0, mostFrames)
      .map(({ file, line }) => `at ${isInside(root, file) ? relative(root, file) : file}:${line}`);
  return [
    headlineOf(result),
    ...restOfMessage(result),
    ...comparisonLines(result),
    ...framesOf(result.stack),
    ...(result.causes ?? [])
      .slice(-mostFrames)
      .flatMap(({ message, stack }) => [`Caused by ${firstSentenceOf(message)}`, ...framesOf(stack)]),
    ...(result.output && result.abortedBy !== 'dumpAndDie'
      ? [`It printed: ${shortened(oneLine(result.output), textLimits.diagnostic.columns)}`]
      : []),
  ].join('\n');
}
