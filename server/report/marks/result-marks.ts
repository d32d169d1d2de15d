// All that results put on lines of code: failures, the lines that threw or ended PHP, and what was printed.

import type { Place } from '../../base/source';
import type { Workspace } from '../../index/workspace';
import { type Outcome, type Result, resultKey } from '../../model/result';
import type { Test } from '../../model/test';
import type { LastResults } from '../../run/results/last-results';
import { firstSentenceOf } from '../failure/explanation';
import { isSameLine, throwsOf } from '../failure/stack';
import { wordFor } from '../text';
import { explainedOf, findingAtThrow, findingsInTest, type ResultFinding } from './findings';
import { type PrintedLine, printedLines } from './prints';
import { RanText } from './ran-text';

const mostDataSetsShown = 100;
const mostTestsShown = 500;

/** An error that ended PHP, with the keys of the results that it aborted and that no later run has replaced. */
type Fatal = NonNullable<Outcome['fatal']> & { aborted: Set<string> };

export class ResultMarks {
  readonly #ran: RanText;
  #fatals: Fatal[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly results: LastResults,
  ) {
    this.#ran = new RanText(workspace.files);
  }

  beginRun(): void {
    this.#ran.beginRun();
  }

  /** Call with each result of a run as it arrives. */
  note(result: Result): void {
    for (const { aborted } of this.#fatals) aborted.delete(resultKey(result));
    for (const print of result.prints ?? []) this.#ran.note(print);
    if (result.status !== 'errored' && !result.causes) return;
    for (const { frame } of throwsOf(this.workspace.projects.of(result.testFile), result)) this.#ran.note(frame);
  }

  endRun({ fatal, results }: Outcome): void {
    this.#fatals = this.#fatals.filter(({ aborted }) => aborted.size > 0);
    if (!fatal) return;
    const earlier = this.#fatals.find(({ place }) => isSameLine(place, fatal.place));
    const aborted = results.filter(({ status }) => status === 'aborted').map(resultKey);
    this.#ran.note(fatal.place);
    this.#fatals = [
      ...this.#fatals.filter((other) => other !== earlier),
      { ...fatal, aborted: new Set([...(earlier?.aborted ?? []), ...aborted]) },
    ];
  }

  clear(): void {
    this.#fatals = [];
  }

  /** A deleted test is left out, since these are found from the tests that exist now. */
  #resultsWith(wanted: (result: Result) => boolean): { test: Test; result: Result }[] {
    const { workspace, results } = this;
    return results.files(wanted).flatMap((path) =>
      workspace
        .testsIn(path)
        .tests.map((test) => ({ test, shown: results.of({ test }).filter(wanted) }))
        .filter(({ shown }) => shown.length > 0)
        .slice(0, mostTestsShown)
        .flatMap(({ test, shown }) => shown.slice(0, mostDataSetsShown).map((result) => ({ test, result }))),
    );
  }

  /** The mark of a fatal error speaks for the tests that it kept from running, and for one that it ended there. */
  #isToldByFatal(result: Result): boolean {
    return this.#fatals.some(
      ({ aborted, place }) =>
        aborted.has(resultKey(result)) && (result.isUnreached || isSameLine(place, result.location)),
    );
  }

  /** PHP may notice a syntax error some lines after it, so any edit of the file can be the fix. */
  #fatalFindings(): ResultFinding[] {
    return this.#fatals.flatMap(({ message, place: frame }): ResultFinding[] => {
      const source = this.#ran.isUnchanged(frame) && this.workspace.files.source(frame.file);
      if (!source) return [];
      const place = source.place(source.codeSpan(Math.min(frame.line, source.lineCount) - 1));
      const text = `PHP ended here: ${firstSentenceOf(message)}`;
      return [{ place, code: 'test-aborted', severity: 'error', message: text, related: [] }];
    });
  }

  findings(): ResultFinding[] {
    const shown = this.#resultsWith((result) => wordFor(result) !== 'passed' && !this.#isToldByFatal(result));
    const throwingLines = new Map<string, { place: Place; throws: { result: Result; message: string }[] }>();
    for (const { test, result } of shown) {
      for (const { frame, message } of explainedOf(test, result).throws) {
        const place = this.#ran.placeOf(frame);
        if (!place) continue;
        const key = `${place.start} ${frame.file}`;
        const line = throwingLines.get(key) ?? { place, throws: [] };
        line.throws.push({ result, message });
        throwingLines.set(key, line);
      }
    }
    return [
      ...shown.flatMap(({ test, result }) => findingsInTest(test, result)),
      ...[...throwingLines.values()].map(({ place, throws }) => findingAtThrow(place, throws)),
      ...this.#fatalFindings(),
    ];
  }

  /** Finding the tests that printed takes a pass over all results, so one call serves several files. */
  printsIn(...paths: string[]): PrintedLine[] {
    const printers = paths.length > 0 ? this.#resultsWith(({ output }) => output !== undefined) : [];
    return paths.flatMap((path) => printedLines(path, printers, this.#ran));
  }
}
