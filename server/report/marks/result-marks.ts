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
import { MarksByFile } from './marks-by-file';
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

interface Printer {
  test: Test;
  result: Result;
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
  #pathsWithFatals: string[] = [];
  readonly #marks: MarksByFile<Marks>;
  readonly #printers: MarksByFile<Printer[]>;
  readonly #findings = new Map<string, ResultFinding[]>();

  constructor(
    private readonly workspace: Workspace,
    private readonly results: LastResults,
  ) {
    this.#ran = new SourceAtRunTime(workspace.files);
    this.#marks = new MarksByFile(workspace.memo, 'marks', (testFile) => this.#marksFrom(testFile));
    this.#printers = new MarksByFile(workspace.memo, 'printers', (testFile) => this.#printersIn(testFile));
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
    this.workspace.memo.read(fatalErrors);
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
  }

  /** By path. A file whose findings have not changed since the last call has the same array. */
  findingsByFile(): ReadonlyMap<string, readonly ResultFinding[]> {
    const fatals = this.#fatalFindings();
    const pathsWithFatals = fatals.map(({ place }) => place.source.path);
    const changed = [...this.#marks.update(this.results.notableFiles), ...this.#pathsWithFatals, ...pathsWithFatals];
    this.#pathsWithFatals = pathsWithFatals;
    for (const path of new Set(changed)) {
      const ofFatals = fatals.filter(({ place }) => place.source.path === path);
      const findings = findingsOf([...this.#marks.on(path), { findings: ofFatals, throws: [] }]);
      if (findings.length > 0) this.#findings.set(path, findings);
      else this.#findings.delete(path);
    }
    return this.#findings;
  }

  /** By path, the results of one test file that printed there. */
  #printersIn(testFile: string): Map<string, Printer[]> {
    const byPath = new Map<string, Printer[]>();
    for (const printer of this.#resultsIn(testFile, ({ output }) => output !== undefined)) {
      const paths = [printer.test.place.source.path, ...(printer.result.prints ?? []).map(({ file }) => file)];
      for (const path of new Set(paths)) byPath.get(path)?.push(printer) ?? byPath.set(path, [printer]);
    }
    return byPath;
  }

  /** The files on whose lines tests have printed. */
  filesWithPrints(): string[] {
    this.#printers.update(this.results.notableFiles);
    return this.#printers.paths;
  }

  printsIn(path: string): PrintedLine[] {
    this.#printers.update(this.results.notableFiles);
    return printedLines(path, this.#printers.on(path).flat(), this.#ran);
  }
}
