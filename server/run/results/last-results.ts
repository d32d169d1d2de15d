// The latest result of each test since this server started, from its own runs or anyone else's, seen against the code
// as it is now.

import { mkdirSync, watch } from 'node:fs';
import { forTheMoment } from '../../base/for-the-moment';
import type { Workspace } from '../../index/workspace';
import type { Result } from '../../model/result';
import type { Target, Test } from '../../model/test';
import { testsById } from '../../model/test';
import type { Project } from '../../project/project';
import type { Basis } from './basis';
import { Bases, dataSetHashes, origins } from './basis';
import type { StoredResult } from './history';
import { dataSetKey, type History, historyOf } from './history';
import { locate } from './locating';
import { withRevealedTests } from './revealed';

interface DatedResult {
  result: Result;
  /** When its run began. */
  at: number;
  basis: Basis | undefined;
}

function fromStored(test: Test, [dataSet, status, durationMs, at, details = {}]: StoredResult): DatedResult {
  const { message = '', line, basis } = details;
  const stack = line === undefined ? [] : [{ file: test.place.source.path, line }];
  const verdict = { status, message, stack };
  return {
    at,
    basis,
    result: {
      id: test.id,
      dataSet: dataSet || undefined,
      testFile: test.file,
      durationMs,
      ...verdict,
      ...locate(test, verdict),
    },
  };
}

/** Gives each result to the data set that has its content now, or failing that to the one of its name. */
function byCurrentName(test: Test, all: readonly DatedResult[]): DatedResult[] {
  const hashes = dataSetHashes(test);
  const nameByHash = new Map([...hashes].map(([name, hash]) => [hash, name]));
  const named = new Map<string | undefined, DatedResult>();
  const edited: DatedResult[] = [];
  for (const known of all) {
    const { dataSet } = known.result;
    const name = dataSet?.startsWith('#') && known.basis?.dataSet ? nameByHash.get(known.basis.dataSet) : dataSet;
    if (name === undefined && dataSet !== undefined) edited.push(known);
    else if (name === undefined || hashes.has(name) || test.dataSets() === null)
      named.set(name, name === dataSet ? known : { ...known, result: { ...known.result, dataSet: name } });
  }
  // With as many data sets as before, one whose content is new has been edited in place.
  for (const known of edited) {
    const { dataSet = '' } = known.result;
    if (!named.has(dataSet) && (test.dataSets() === null || (hashes.has(dataSet) && all.length === hashes.size)))
      named.set(dataSet, known);
  }
  return [...named.values()];
}

export class LastResults {
  /** Test file -> id -> the key of a data set. */
  readonly #byFile = new Map<string, Map<string, Map<string, DatedResult>>>();
  /** Those of `#byFile` that have had a result other than a plain, silent pass. */
  readonly #notableFiles = new Set<string>();
  /** When `forget` was called, by test file and id. */
  readonly #forgottenAt = new Map<string, number>();
  readonly #histories = new Map<string, History>();
  readonly #startedAt = Date.now();
  /** Called when results change without a run of this process, as by a run in a terminal. */
  onChange: () => void = () => {};

  constructor(private readonly workspace: Workspace) {
    workspace.withRevealedTests = (file) => {
      workspace.memo.read(`history ${file.path}`);
      return withRevealedTests(file, this.#historyOf(file.project));
    };
  }

  #historyOf({ root }: Project): History {
    const known = this.#histories.get(root);
    if (known) return known;
    const history = historyOf(root).sync();
    this.#histories.set(root, history);
    history.onChange = (files) => {
      const hasRevealed = (file: string): boolean =>
        history
          .idsIn(file)
          .some(
            (id) =>
              history.resultsOf({ file, id }).length === 0 || history.resultsOf({ file, id }).at(-1)?.[4]?.revealed,
          );
      this.workspace.memo.invalidate(files.filter(hasRevealed).map((file) => `history ${file}`));
      this.#announce();
    };
    try {
      mkdirSync(history.folder, { recursive: true, mode: 0o700 });
      watch(history.folder, () => history.sync())
        .on('error', () => {})
        .unref();
    } catch {
      // Without the folder nobody can add to the history.
    }
    return history;
  }

  #isAnnouncing = false;

  #announce(): void {
    if (this.#isAnnouncing) return;
    this.#isAnnouncing = true;
    setImmediate(() => {
      this.#isAnnouncing = false;
      this.onChange();
    });
  }

  /** One request asks about many tests that reach the same files, so those are looked at once for it. */
  readonly #basesNow = forTheMoment(() => new Bases(this.workspace));

  /** A result from a log has no known origin, and is taken to be about the code as it is now. */
  #originNow({ testFile, id, dataSet }: Result): Omit<DatedResult, 'result'> {
    const test = testsById(this.workspace.testsIn(testFile)).get(id);
    return { at: Date.now(), basis: test && this.#basesNow().of(test, dataSet) };
  }

  add(result: Result): void {
    const origin = origins.get(result) ?? this.#originNow(result);
    const tests = this.#byFile.get(result.testFile) ?? new Map<string, Map<string, DatedResult>>();
    const byDataSet = tests.get(result.id) ?? new Map<string, DatedResult>();
    byDataSet.set(dataSetKey(result.dataSet ?? '', origin.basis), { result, ...origin });
    if (result.status !== 'passed' || result.flaky || result.output !== undefined)
      this.#notableFiles.add(result.testFile);
    this.#byFile.set(result.testFile, tests.set(result.id, byDataSet));
  }

  /** For targets that were to run and could not, so that no old result can stand for that run. */
  forget(targets: readonly Target[]): void {
    for (const { test } of targets) this.#forgottenAt.set(`${test.file}\n${test.id}`, Date.now());
  }

  #knownOf(test: Test): DatedResult[] {
    const history = this.#historyOf(test.project);
    const all = new Map(this.#byFile.get(test.file)?.get(test.id));
    for (const stored of history.resultsOf(test).filter(([, , , at]) => at >= this.#startedAt)) {
      const [dataSet, , , at, details] = stored;
      const key = dataSetKey(dataSet, details?.basis);
      const own = all.get(key);
      // Our own run's stored result knows what the test reached, which was not known yet when its result came.
      if (own?.at === at) all.set(key, { ...own, basis: details?.basis });
      else if (details?.basis && (!own || own.at < at)) all.set(key, fromStored(test, stored));
    }
    const since = Math.max(history.validSince(test), this.#forgottenAt.get(`${test.file}\n${test.id}`) ?? 0);
    const valid = [...all.values()].filter(({ at }) => at >= since).sort((a, b) => a.at - b.at);
    // A result for the whole test, such as a broken provider's, gives way to a later one for a data set.
    const newest = valid.at(-1);
    return valid.filter(({ result, at }) => result.dataSet !== undefined || newest?.at === at);
  }

  /** Leaves out data sets that the provider no longer has. */
  of({ test, dataSet }: Target): Result[] {
    const known = this.#knownOf(test);
    if (known.length === 0) return [];
    const bases = this.#basesNow();
    const reach = known.some(({ basis }) => basis?.reach) ? bases.reachOf(test) : undefined;
    return byCurrentName(test, known)
      .filter(({ result }) => dataSet === undefined || result.dataSet === dataSet)
      .map(({ result, basis }) => {
        const now = bases.of(test, result.dataSet);
        const isOutdated =
          basis &&
          (basis.own !== now.own ||
            basis.dataSet !== now.dataSet ||
            (basis.reach !== undefined && basis.reach !== reach));
        return isOutdated ? { ...result, isOutdated } : result;
      });
  }

  /** The test files that may have a result for which `wanted` holds. It must not hold for a plain, silent pass. */
  files(wanted: (result: Result) => boolean): string[] {
    const own = [...this.#notableFiles].filter((file) =>
      [...(this.#byFile.get(file)?.values() ?? [])].some((byDataSet) =>
        [...byDataSet.values()].some(({ result }) => wanted(result)),
      ),
    );
    const isWanted = (testFile: string, id: string, [, status, durationMs, at]: StoredResult): boolean =>
      at >= this.#startedAt && wanted({ id, testFile, dataSet: undefined, status, durationMs, message: '', stack: [] });
    const others = [...this.#histories.values()].flatMap((history) =>
      history
        .filesNotPassedSince(this.#startedAt)
        .filter((file) =>
          history
            .idsIn(file)
            .some((id) => history.resultsOf({ file, id }).some((stored) => isWanted(file, id, stored))),
        ),
    );
    return [...new Set([...own, ...others])];
  }

  clear(): void {
    this.#byFile.clear();
    this.#notableFiles.clear();
  }
}
