// Which tests are queued and which are running.

import type { Memo } from '../../../index/memo';
import type { Result } from '../../../model/result';
import type { Target } from '../../../model/test';

type Named = Pick<Result, 'testFile' | 'id'> & { dataSet?: string };

/** A set of tests and data sets. A data set of `undefined` means the whole test. */
class TestSet {
  readonly #dataSets = new Map<string, Set<string | undefined>>();
  readonly files = new Set<string>();
  onChange: (testFile: string) => void = () => {};

  add({ testFile, id, dataSet }: Named): void {
    const key = `${testFile}\0${id}`;
    this.#dataSets.set(key, (this.#dataSets.get(key) ?? new Set()).add(dataSet));
    this.files.add(testFile);
    this.onChange(testFile);
  }

  delete({ testFile, id, dataSet }: Named): void {
    if (this.#dataSets.get(`${testFile}\0${id}`)?.delete(dataSet)) this.onChange(testFile);
  }

  overlaps({ test, dataSet }: Target): boolean {
    const held = this.#dataSets.get(`${test.file}\0${test.id}`);
    return held !== undefined && (dataSet === undefined ? held.size > 0 : held.has(dataSet) || held.has(undefined));
  }
}

/** The queued and running tests of one run, from its request to its end. */
export class RunActivity {
  readonly queued = new TestSet();
  readonly running = new TestSet();

  /** Replaces the tests that the index expected with the runner's own list, which names each data set. */
  plan(tests: readonly Named[]): void {
    for (const test of tests) this.queued.delete({ ...test, dataSet: undefined });
    for (const test of tests) this.queued.add(test);
  }

  end(test: Named): void {
    this.queued.delete(test);
    this.running.delete(test);
  }
}

const inputFor = (testFile: string): string => `activity in ${testFile}`;

/** The queued and running tests of the current run and the queued runs. */
export class Activities {
  readonly #runs = new Set<RunActivity>();

  constructor(private readonly memo: Memo) {}

  add(run: RunActivity): void {
    this.#runs.add(run);
    run.queued.onChange = run.running.onChange = (testFile) => this.memo.invalidateOnly([inputFor(testFile)]);
  }

  delete(run: RunActivity): void {
    this.#runs.delete(run);
    this.memo.invalidateOnly([...run.queued.files, ...run.running.files].map(inputFor));
  }

  of(targets: readonly Target[]): 'running' | 'queued' | undefined {
    for (const file of new Set(targets.map(({ test }) => test.file))) this.memo.read(inputFor(file));
    return (['running', 'queued'] as const).find((state) =>
      [...this.#runs].some((run) => targets.some((target) => run[state].overlaps(target))),
    );
  }
}
