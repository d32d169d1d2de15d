// The results of one process or log, by the runner's names for its tests.

import { stripVTControlCharacters } from 'node:util';
import { lineOf } from '../../base/source';
import type { PestTest } from '../../frameworks/pest/test';
import { isPestTest } from '../../frameworks/pest/test';
import { type Frame, isFailure, type Result, type Status, worst } from '../../model/result';
import type { Target, Test } from '../../model/test';
import { idPath } from '../../project/id-path';
import type { Project } from '../../project/project';
import { classNameOf, pestMethodPrefix, readingsOf, reportedName } from '../naming';

export type Verdict = Pick<Result, 'status' | 'message' | 'stack' | 'comparison'>;

function holds(test: Test | undefined, { file, line }: Frame): boolean {
  if (test?.extent.source.path !== file) return false;
  return lineOf(test.place) < line && line - 1 <= test.extent.source.lineAt(test.extent.end);
}

/** Where in the test a verdict belongs. */
export function locate(test: Test | undefined, { stack, status }: Verdict): Pick<Result, 'location' | 'anchor'> {
  if (!test) return { location: stack[0] };
  const { extent, place } = test;
  const location = stack.find((frame) => holds(test, frame)) ?? { file: place.source.path, line: lineOf(place) + 1 };
  const anchor =
    status === 'passed' ? undefined : { text: extent.source.slice(extent), line: location.line - 1 - lineOf(extent) };
  return { location, anchor };
}

export class Ledger {
  readonly #results = new Map<string, Result>();
  readonly #tests = new Map<string, Test>();
  /** A test's name -> the names of its results. */
  readonly #rows = new Map<string, string[]>();
  readonly #printed = new Map<string, string>();
  readonly #classes = new Map<string, Test[]>();

  constructor(
    private readonly project: Project,
    private readonly targets: readonly Target[],
    private readonly onResult: (result: Result) => void,
  ) {
    for (const test of new Set(targets.map((target) => target.test))) {
      this.#tests.set(reportedName({ test }), test);
      const className = classNameOf(test) ?? '';
      const members = this.#classes.get(className) ?? [];
      members.push(test);
      this.#classes.set(className, members);
    }
  }

  get all(): Result[] {
    return [...this.#results.values()];
  }

  has(name: string): boolean {
    return this.#results.has(name);
  }

  /** The result that the runner's text means by a name: that text has lost its colour codes and has local paths. */
  printedAs(name: string): string | undefined {
    return this.#results.has(name) ? name : this.#printed.get(name);
  }

  /** Whether this names a test or class that is expected. */
  expects(name: string): boolean {
    return this.#tests.has(name) || this.#classes.has(name);
  }

  rowsOf(test: string): string[] {
    return this.#rows.get(test) ?? [];
  }

  /** The results of the tests whose own code holds a line. */
  namesAt(frame: Frame): string[] {
    return [...this.#tests].flatMap(([name, test]) => (holds(test, frame) ? this.rowsOf(name) : []));
  }

  /** A Pest test whose title only a run can tell takes the results that no other test of its file does, as its rows. */
  #subjectOf(
    name: string,
    { stack }: Verdict,
  ): { test?: Test; base: string; id: string; dataSet?: string; file?: string } {
    const readings = readingsOf(name);
    const { base = name, dataSet } = readings.find((reading) => this.#tests.has(reading.base)) ?? readings[0] ?? {};
    const test = this.#tests.get(base);
    if (test) return { test, base, id: test.id, dataSet };
    const split = name.indexOf('::');
    const neighbours = this.#classes.get(name.slice(0, split)) ?? [];
    const [first] = neighbours;
    if (!first || !isPestTest(first)) return { base, id: base, dataSet, file: first?.file };
    const method = base.slice(split + 2);
    const title = method.startsWith(pestMethodPrefix)
      ? method.slice(pestMethodPrefix.length).replaceAll('_', ' ')
      : method;
    const untitled = neighbours.filter((other): other is PestTest => isPestTest(other) && other.title === undefined);
    const taker = untitled.find((other) => stack.some((frame) => holds(other, frame))) ?? untitled[0];
    if (!taker) return { base, id: `${idPath(this.project, first.file)}::${title}`, dataSet, file: first.file };
    return {
      test: taker,
      base: reportedName({ test: taker }),
      id: taker.id,
      dataSet: dataSet ? `${title} with ${dataSet}` : title,
    };
  }

  /** A class's name stands for all of its selected tests. The worst word on a test stands. */
  record(name: string, verdict: Verdict, more: Partial<Pick<Result, 'durationMs' | 'output' | 'testFile'>> = {}): void {
    if (!name.includes('::') && !name.endsWith('.phpt')) {
      for (const member of verdict.status === 'passed' ? [] : this.#namesIn(name)) this.record(member, verdict);
      return;
    }
    const before = this.#results.get(name);
    const { test, base, id, dataSet, file } = this.#subjectOf(name, verdict);
    if (!before) {
      const rows = this.rowsOf(base);
      rows.push(name);
      this.#rows.set(base, rows);
      const printed = this.project.mapping.textToLocal(stripVTControlCharacters(name)).replaceAll('\r\n', '\n');
      if (printed !== name) this.#printed.set(printed, name);
      // Pest 1 prints the file in place of the class.
      if (test && isPestTest(test)) this.#printed.set(test.file + printed.slice(test.className.length), name);
    }
    const stands = before && worst([before.status, verdict.status]) === before.status;
    const result: Result = {
      id,
      dataSet,
      testFile: test?.file ?? file ?? more.testFile ?? this.project.root,
      ...(stands ? before : { ...verdict, ...locate(test, verdict) }),
      durationMs: more.durationMs ?? before?.durationMs ?? 0,
      output: (before?.output ?? '') + (more.output ?? '') || undefined,
    };
    this.#results.set(name, result);
    this.onResult(result);
  }

  /** For a list or log. The stream has the better message, they the better status: errored, not failed, for one. */
  refine(name: string, verdict: Verdict): void {
    const before = this.#results.get(name);
    const { status } = verdict;
    const corrects = (earlier: Status): boolean =>
      isFailure(earlier) ? isFailure(status) : earlier === 'skipped' && status === 'incomplete';
    if (!before || !corrects(before.status)) this.record(name, verdict);
    else if (before.status !== status) {
      this.#results.set(name, { ...before, status });
      this.onResult({ ...before, status });
    }
  }

  /** The names that a class's tests have results under, or would have. */
  #namesIn(className: string): string[] {
    return (this.#classes.get(className) ?? []).flatMap((test) => {
      const name = reportedName({ test });
      return this.#rows.get(name) ?? name;
    });
  }

  /** What is expected and has no result. After an early end, that includes the other rows of a test that began. */
  missing(endedEarly: boolean): string[] {
    return this.targets.flatMap(({ test, dataSet }) => {
      const name = reportedName({ test });
      if (isPestTest(test) && test.isUncertain && !endedEarly) return [];
      if (this.#results.has(name)) return [];
      const began = this.#rows.has(name);
      if (dataSet === undefined && !(began && endedEarly)) return began ? [] : [name];
      const rows =
        dataSet === undefined ? (test.dataSets() ?? []).flatMap((row) => (row.isNameless ? [] : row.name)) : [dataSet];
      return rows.map((row) => reportedName({ test, dataSet: row })).filter((full) => !this.#results.has(full));
    });
  }
}
