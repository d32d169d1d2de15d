// Turns results into diagnostics, placed in the current text of their tests.
import { diffArrays } from 'diff';
import { lineOf, type Place } from '../../base/source';
import type { Finding } from '../../model/finding';
import { type Frame, isFailure, type Result } from '../../model/result';
import { dataSetLabel, type Test } from '../../model/test';
import type { Severity } from '../../project/codes';
import { diagnosticMessageOf } from '../failure/explanation';
import { firstSentenceOf } from '../failure/first-sentence';
import { splitStack, type ThrownException, throwsOf } from '../failure/stack';
import { capitalised, firstNamesOf, shortNameOf, statusLabelOf } from '../text';

export interface ResultFinding extends Finding {
  /** Other places that explain it, the most useful first. */
  related: (Frame & { label?: string })[];
  /** Set on a line that threw: the results that its exceptions caused. */
  thrownIn?: Result[];
}

const mostTestsNamed = 10;

/** Marks a message as outdated. The first line says so too, because editors show only that line beside the code. */
function dated(message: string, isOutdated: boolean | undefined): string {
  return isOutdated ? `(outdated) ${message}\nThe code has changed since this ran.` : message;
}

/** Follows a line through the edits made to its test since the run. */
function currentPlace({ extent, place }: Test, { anchor }: Result): Place {
  if (!anchor) return place;
  const { source } = extent;
  const lines = (text: string): string[] => text.split('\n').map((line) => line.trim());
  let [before, now] = [0, 0];
  for (const { count, added, removed } of diffArrays(lines(anchor.text), lines(source.slice(extent)))) {
    if (!added && before + count > anchor.line) {
      if (!removed) now += anchor.line - before;
      break;
    }
    if (!added) before += count;
    if (!removed) now += count;
  }
  const line = Math.min(lineOf(extent) + now, source.lineAt(extent.end));
  return line === lineOf(place) ? place : source.place(source.codeSpan(line));
}

/**
 * The parts of a finding that depend only on its result. They are cached, since findings are rebuilt on each keystroke
 * and a diff can be slow.
 */
interface Explained {
  brief: string;
  related: Frame[];
  throws: ThrownException[];
}

/** By a result's stack, which is the same object in each copy of the result. */
const explained = new WeakMap<Frame[], { of: Result; value: Explained }>();

export function explanationOf({ project }: Test, result: Result): Explained {
  const known = explained.get(result.stack);
  const parts = ['message', 'status', 'output', 'comparison', 'location'] as const;
  if (known && parts.every((part) => known.of[part] === result[part])) return known.value;
  const stacks = [result.stack, ...(result.causes ?? []).map(({ stack }) => stack)];
  const { own, packages } = splitStack(project, stacks.reverse().flat());
  const value = {
    brief: diagnosticMessageOf(project, result),
    related: [...own, ...packages],
    throws: throwsOf(project, result),
  };
  explained.set(result.stack, { of: result, value });
  return value;
}

function severityOf(result: Result): Severity {
  // A test that the user interrupted, or that another test kept from running, is not known to be at fault.
  const isNotAtFault = result.abortedBy === 'stopped' || result.isNotAtFault;
  if (result.status === 'aborted' && isNotAtFault) return 'hint';
  if (isFailure(result.status)) return 'error';
  return ['risky', 'warning', 'flaky'].includes(statusLabelOf(result)) ? 'warning' : 'hint';
}

/** On the line of the test, and for a data set that failed also where that is written. */
export function findingsInTest(test: Test, result: Result): ResultFinding[] {
  const { status, dataSet, isOutdated } = result;
  const word = statusLabelOf(result);
  if (word === 'passed') return [];
  const { brief, related } = explanationOf(test, result);
  const finding = { code: `test-${word}` as const, severity: severityOf(result), related };
  const own = {
    ...finding,
    place: currentPlace(test, result),
    message: dated(dataSet ? `${capitalised(dataSetLabel(dataSet))}: ${brief}` : brief, isOutdated),
  };
  const written = dataSet && isFailure(status) && test.dataSets()?.find(({ name }) => name === dataSet)?.place;
  return written ? [own, { ...finding, place: written, message: dated(`${test.name}: ${brief}`, isOutdated) }] : [own];
}

/** One finding for all the exceptions that were thrown on a line. */
export function findingAtThrow(place: Place, throws: { result: Result; message: string }[]): ResultFinding {
  const results = throws.map(({ result }) => result);
  const sentences = throws.slice(0, mostTestsNamed).map(({ message }) => firstSentenceOf(message));
  const each = sentences.map((sentence, index) => {
    const name = results[index] ? shortNameOf(results[index]) : '';
    return sentence === sentences[0] ? `in ${name}` : `in ${name}: ${sentence}`;
  });
  const more = throws.length > mostTestsNamed ? [`and in ${throws.length - mostTestsNamed} more`] : [];
  const lines = [`${sentences[0]} (in ${firstNamesOf(results, 1)})`, ...(throws.length > 1 ? [...each, ...more] : [])];
  return {
    place,
    code: 'test-errored',
    severity: results.some(({ status }) => isFailure(status)) ? 'error' : 'warning',
    message: dated(
      lines.join('\n'),
      results.every(({ isOutdated }) => isOutdated),
    ),
    related: results.flatMap((result) => (result.location ? { ...result.location, label: shortNameOf(result) } : [])),
    thrownIn: results,
  };
}
