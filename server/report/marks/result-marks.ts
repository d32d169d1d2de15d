// Everything that is shown on lines of code after a run: failures, the lines that threw or ended PHP, and printed
// output.

import type { Place } from '../../base/source';
import type { Workspace } from '../../index/workspace';
import { type Outcome, type Result, resultKey } from '../../model/result';
import type { Test } from '../../model/test';
import type { LastResults } from '../../run/history/last-results';
import { firstSentenceOf } from '../failure/first-sentence';
import { isSameLine, throwsOf } from '../failure/stack';
import { statusLabelOf } from '../text';
import { explanationOf, findingAtThrow, findingsInTest, type ResultFinding } from './findings';
import { type PrintedLine, printedLines } from './prints';
import { SourceAtRunTime } from './source-at-run-time';

const mostDataSetsShown = 100;
const mostTestsShown = 500;

/** An error that ended PHP, with the keys of the results that it aborted and that no later run has replaced. */
type Fatal = NonNullable<Outcome['fatal']> & { aborted: Set<string> };

/** The cache input that changes when the fatal errors do. */
const fatalErrors = 'fatal errors';

interface Marks {
  findings: ResultFinding[];
  throws: { place: Place; result: Result; message: string }[];
}

/** The exceptions that one line threw become one finding. */
function findingsOf(marks: readonly Marks[]): ResultFinding[] {
  const byLine = new Map<number, Marks['throws']>();
  for (const thrown of marks.flatMap(({ throws }) => throws))
    byLine.get(thrown.place.start)?.push(thrown) ?? byLine.set(thrown.place.start, [thrown]);
  const atThrows = [...byLine.values()].flatMap((throws) => (throws[0] ? findingAtThrow(throws[0].place, throws) : []));
  return [...marks.flatMap(({ findings }) => findings), ...atThrows];
}

export class ResultMarks {
  readonly #ran: SourceAtRunTime;
  #fatals: Fatal[] = [];
  #joined = new Map<string, { marks: Marks[]; findings: ResultFinding[] }>();

  constructor(
    private readonly workspace: Workspace,
    private readonly results: LastResults,
  ) {
    this.#ran = new SourceAtRunTime(workspace.files);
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
    this.workspace.memo.invalidateOnly([fatalErrors]);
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
  #resultsIn(testFile: string, wanted: (result: Result) => boolean): { test: Test; result: Result }[] {
    return this.workspace
      .testsIn(testFile)
      .tests.map((test) => ({ test, shown: this.results.notableOf(test).filter(wanted) }))
      .filter(({ shown }) => shown.length > 0)
      .slice(0, mostTestsShown)
      .flatMap(({ test, shown }) => shown.slice(0, mostDataSetsShown).map((result) => ({ test, result })));
  }

  /**
   * Whether a fatal error's diagnostic already covers this result: the test never ran because of it, or ended on that
   * same line.
   */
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

  /** What the results of one test file put on each file, by path. */
  #marksFrom(testFile: string): Map<string, Marks> {
    const { memo } = this.workspace;
    return memo.get(`marks ${testFile}`, () => {
      memo.read(fatalErrors);
      const byPath = new Map<string, Marks>();
      const marksOn = (path: string): Marks => {
        const marks = byPath.get(path) ?? { findings: [], throws: [] };
        byPath.set(path, marks);
        return marks;
      };
      const isShown = (result: Result): boolean => statusLabelOf(result) !== 'passed' && !this.#isToldByFatal(result);
      for (const { test, result } of this.#resultsIn(testFile, isShown)) {
        for (const finding of findingsInTest(test, result)) marksOn(finding.place.source.path).findings.push(finding);
        for (const { frame, message } of explanationOf(test, result).throws) {
          const place = this.#ran.placeOf(frame);
          if (place) marksOn(frame.file).throws.push({ place, result, message });
        }
      }
      return byPath;
    });
  }

  /** By path. A file whose findings have not changed since the last call has the same array. */
  findingsByFile(): Map<string, ResultFinding[]> {
    const parts = new Map<string, Marks[]>();
    const add = (path: string, marks: Marks): void => {
      parts.get(path)?.push(marks) ?? parts.set(path, [marks]);
    };
    for (const testFile of this.results.notableFiles)
      for (const [path, marks] of this.#marksFrom(testFile)) add(path, marks);
    for (const finding of this.#fatalFindings()) add(finding.place.source.path, { findings: [finding], throws: [] });
    const before = this.#joined;
    this.#joined = new Map();
    for (const [path, marks] of parts) {
      const known = before.get(path);
      const isSame = known?.marks.length === marks.length && known.marks.every((one, index) => one === marks[index]);
      this.#joined.set(path, isSame ? known : { marks, findings: findingsOf(marks) });
    }
    return new Map([...this.#joined].map(([path, { findings }]) => [path, findings]));
  }

  /** By path, the results of one test file that printed there. */
  #printersIn(testFile: string): Map<string, { test: Test; result: Result }[]> {
    return this.workspace.memo.get(`printers ${testFile}`, () => {
      const byPath = new Map<string, { test: Test; result: Result }[]>();
      for (const printer of this.#resultsIn(testFile, ({ output }) => output !== undefined)) {
        const paths = [printer.test.place.source.path, ...(printer.result.prints ?? []).map(({ file }) => file)];
        for (const path of new Set(paths)) byPath.get(path)?.push(printer) ?? byPath.set(path, [printer]);
      }
      return byPath;
    });
  }

  /** Finding the tests that printed takes a pass over all files with notable results, so one call serves several files. */
  printsIn(...paths: string[]): PrintedLine[] {
    const all = paths.length > 0 ? this.results.notableFiles.map((testFile) => this.#printersIn(testFile)) : [];
    const printers = all.filter(({ size }) => size > 0);
    return paths.flatMap((path) =>
      printedLines(
        path,
        printers.flatMap((byPath) => byPath.get(path) ?? []),
        this.#ran,
      ),
    );
  }
}
