// A result in words: one line, a diagnostic's few lines, or all of it.

import { relative } from 'node:path';
import { isInside } from '../../base/disk';
import type { Frame, Result } from '../../model/result';
import type { Project } from '../../project/project';
import { aroundDifference, differenceOf, firstDifference } from './difference';
import { fitted, oneLine, type Room, roomIn, shortened } from './shorten';
import { isSameLine, splitStack } from './stack';

const longestSentence = 140;
const longestQuotedSubject = 24;
const longestHeadlineValue = 36;
const longestProse = 3000;
const mostFrames = 5;

function wholeMessageOf({ message, status, flaky }: Result): string {
  return (flaky ? 'Passed only on a retry. ' : '') + (message || `The test's status is "${status}".`);
}

/** A very long message quotes a whole page or file, of which only the ends are of use. */
function fittedMessage(text: string, room: Room): string {
  return fitted(text, text.length > longestProse ? { ...room, lines: room.lines / 4 } : room);
}

/** Laravel adds PHP's trace of a request's exception to the message. `causes` has the same as data. */
export function messageOf(result: Result, room: Room): string {
  const message = wholeMessageOf(result);
  const quoted = result.causes?.length ? message.search(/\nThe following exception occurred during the/) : -1;
  return fittedMessage(quoted < 0 ? message : message.slice(0, quoted).trimEnd(), room);
}

/** For programs, and for the places that have room for everything. */
export function wholeExplanationOf(result: Result): string {
  const { comparison } = result;
  return (
    wholeMessageOf(result) + (comparison ? `\nExpected: ${comparison.expected}\nActual:   ${comparison.actual}` : '')
  );
}

/** PHPUnit writes a string subject out in full, and only then says what it wanted of it. */
function withShortSubject(sentence: string): string {
  const verbs = /' (?:contains|does not|starts|ends|matches|is|has) /g;
  const [opening] = /^Failed asserting that '/.exec(sentence) ?? [];
  const end = opening && [...sentence.matchAll(verbs)].at(-1)?.index;
  if (!opening || !end) return sentence;
  return opening + shortened(sentence.slice(opening.length, end), longestQuotedSubject, 1) + sentence.slice(end);
}

/** The first line of a message, or all of it on one line when the first breaks off in mid-sentence. */
export function firstSentenceOf(message: string): string {
  const [first = ''] = message.trimStart().split('\n', 1);
  const breaksOff = /(?:[:,([{]|\\n)\s*$/.test(first) || /^Failed asserting that .*[^.]$/.test(first.trimEnd());
  const sentence = breaksOff ? oneLine(message.replace(/(?:\\r)?\\n\n/g, '\n')) : first.trimEnd();
  if (sentence.length <= longestSentence) return sentence;
  return shortened(withShortSubject(sentence.replace(/ \[[\w -]{1,30}\]\(length: \d+\)/g, '')), longestSentence, 0.6);
}

function differenceInWords(comparison: NonNullable<Result['comparison']>, sentence: string): string {
  const lines = firstDifference(comparison);
  const bare = (line: string | undefined): string | undefined => line?.trim().replace(/(?:,|\\n)$/, '') || undefined;
  const [expected, actual] = [bare(lines.expected), bare(lines.actual)];
  const shown = (own: string, other = ''): string => aroundDifference(own, other, longestHeadlineValue);
  if (expected === actual) return '';
  if (expected === undefined) return `Did not expect ${shown(actual ?? '')}.`;
  if (actual === undefined) return `Missing ${shown(expected)}.`;
  const words = sentence.replace(/\.$/, '').split(' ');
  return words.includes(expected) && words.includes(actual)
    ? ''
    : `Expected ${shown(expected, actual)}, got ${shown(actual, expected)}.`;
}

/** One line that is enough to know what went wrong. */
export function headlineOf(result: Result): string {
  const { comparison, causes, status } = result;
  const sentence = firstSentenceOf(messageOf(result, roomIn.whole));
  // A failed assertion has a cause only when an exception is the real reason, as behind a response with status 500.
  const rootCause = status === 'failed' ? causes?.at(-1) : undefined;
  const reason = rootCause ? firstSentenceOf(rootCause.message) : comparison && differenceInWords(comparison, sentence);
  return reason ? `${sentence} ${reason}` : sentence;
}

function comparisonLines({ comparison }: Result): string[] {
  if (!comparison) return [];
  const { expected, actual } = comparison;
  if (expected.includes('\n') || actual.includes('\n')) return differenceOf(comparison, roomIn.diagnostic);
  const { columns } = roomIn.diagnostic;
  return [
    `Expected: ${aroundDifference(expected, actual, columns)}`,
    `Actual:   ${aroundDifference(actual, expected, columns)}`,
  ];
}

/** What the headline does not already say of the message. */
function restOfMessage(result: Result): string[] {
  const message = messageOf(result, roomIn.whole);
  const [first = '', ...rest] = message.trimStart().split('\n');
  const sentence = firstSentenceOf(message);
  if (sentence === oneLine(message)) return [];
  const text = (sentence === first.trimEnd() ? rest.join('\n') : message).replace(/^\n+/, '');
  return text === '' ? [] : [fittedMessage(text, roomIn.diagnostic)];
}

/** The message of a diagnostic: the headline, the difference, and the project's own frames. */
export function briefOf(project: Project, result: Result): string {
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
    ...(result.output ? [`It printed: ${shortened(oneLine(result.output), roomIn.diagnostic.columns)}`] : []),
  ].join('\n');
}
