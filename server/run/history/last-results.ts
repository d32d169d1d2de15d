// The latest result of each test, from any editor or terminal, and whether it is outdated for the current code.

import { mkdirSync, watch } from 'node:fs';
import { resolve } from 'node:path';
import { memoizePerObject } from '../../base/memoize';
import { keyOfTest, type RecordedRun } from '../../changes/evidence';
import { filesOfTest } from '../../changes/files/own-files';
import { changesReaching, isResultCurrent } from '../../changes/outdated';
import { type AffectedByChange, changesOf, type ProjectChanges } from '../../changes/project-changes';
import type { Workspace } from '../../index/workspace';
import type { Result } from '../../model/result';
import type { Target, Test } from '../../model/test';
import type { Project } from '../../project/project';
import { locate } from '../results/locating';
import { type CodeHashes, codeHashesOf, dataSetHashes, hashOfTestCode, origins, storedFrames } from './code-hashes';
import { dataSetKey, type History, historyOf, type StoredResult } from './history';
import { isPlainPass } from './stored-results';
import { withTestsFoundByRuns } from './tests-found-by-runs';

interface DatedResult {
  result: Result;
  /** When its run began. */
  at: number;
  basis: CodeHashes | undefined;
  /** For a result whose run has no record yet, or came from a log: the code as it was when the result came. */
  unrecorded?: RecordedRun | 'unknown';
}

const restored = memoizePerObject((_: StoredResult): { result?: Result } => ({}));

function fromStored(test: Test, stored: StoredResult): DatedResult {
  const [dataSet, status, durationMs, at, { message = '', line, basis, full } = {}] = stored;
  const kept = restored(stored);
  if (!kept.result) {
    const verdict = { status, message, stack: line === undefined ? [] : [{ file: test.place.source.path, line }] };
    const head = { id: test.id, dataSet: dataSet || undefined, testFile: test.file, durationMs };
    kept.result = { ...head, ...verdict, ...(full ?? locate(test, verdict)) };
    const { stack = [], causes = [], prints = [] } = full ?? {};
    for (const frame of [stack, prints, ...causes.map((cause) => cause.stack)].flat()) storedFrames.set(frame, at);
  }
  return { at, basis, result: kept.result };
}

/** Matches results to the current data sets. Numbered data sets are matched by content, and the others by name. */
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
  // If the number of data sets is unchanged, one with new content was edited in place.
  for (const known of edited) {
    const { dataSet = '' } = known.result;
    if (!named.has(dataSet) && (test.dataSets() === null || (hashes.has(dataSet) && all.length === hashes.size)))
      named.set(dataSet, known);
  }
  return [...named.values()];
}

/** The inputs of the memo: the results of one test, and all of them. */
const resultsOf = ({ file, id }: Pick<Test, 'file' | 'id'>): string => `results ${file}\n${id}`;
const allResults = 'all results';

/**
 * By the memo's input for a test: a function that checks whether its results are still as current or outdated as when
 * they were last read.
 */
type Answers = Map<string, () => boolean>;

export class LastResults {
  /** By the memo's input for a test, then by the key of a data set. */
  readonly #own = new Map<string, Map<string, DatedResult>>();
  /** The test files that may have a result other than a plain, silent pass. */
  readonly notableFiles = new Set<string>();
  /** When `forget` was called, by the memo's input. */
  readonly #forgottenAt = new Map<string, number>();
  readonly #histories = new Map<string, History>();
  readonly #answers = new Map<ProjectChanges, { recorded: Answers; unrecorded: Answers }>();
  /** The test files whose remembered results have changed since this process first read them. */
  readonly filesRunSinceStart = new Set<string>();
  /** Called when results change without a run of this process, as by a run in a terminal or a change on disk. */
  onChange: () => void = () => {};

  constructor(private readonly workspace: Workspace) {
    workspace.withTestsFoundByRuns = (file) => {
      workspace.memo.read(`history ${file.path}`);
      return withTestsFoundByRuns(file, this.#historyOf(file.project));
    };
  }

  #historyOf({ root }: Project): History {
    const known = this.#histories.get(root);
    if (known) return known;
    const history = historyOf(root).sync();
    this.#histories.set(root, history);
    for (const file of history.notableFiles) this.notableFiles.add(file);
    history.onChange = (tests, isCleared) => {
      const { memo } = this.workspace;
      const isRevealedOrGone = (test: Pick<Test, 'file' | 'id'>): boolean =>
        history.resultsOf(test).length === 0 || history.resultsOf(test).at(-1)?.[4]?.revealed !== undefined;
      for (const { file } of tests) {
        this.filesRunSinceStart.add(file);
        if (history.notableFiles.has(file)) this.notableFiles.add(file);
      }
      const reshaped = new Set(tests.filter(isRevealedOrGone).map(({ file }) => `history ${file}`));
      if (reshaped.size > 0) memo.invalidate([...reshaped]);
      // A run's record is stored before its results are.
      for (const { store, project } of this.#answers.keys()) if (project.root === root) store.sync();
      memo.invalidateOnly(isCleared ? [allResults] : tests.map(resultsOf));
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

  #changesOf(project: Project): ProjectChanges {
    const changes = changesOf(this.workspace, project);
    if (this.#answers.has(changes)) return changes;
    const [recorded, unrecorded]: [Answers, Answers] = [new Map(), new Map()];
    this.#answers.set(changes, { recorded, unrecorded });
    changes.store.sync();
    changes.onChange = (concernsStoredRuns) => {
      const overturned: string[] = [];
      this.workspace.memo.apart(() => {
        for (const answers of concernsStoredRuns ? [recorded, unrecorded] : [unrecorded])
          for (const [input, holds] of answers) if (!holds() && answers.delete(input)) overturned.push(input);
      });
      this.workspace.memo.invalidateOnly(overturned);
      if (overturned.length > 0) this.#announce();
    };
    return changes;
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

  /** It is unknown which code a result from a log ran, so it is assumed to be the current code. */
  #originNow({ testFile, id, dataSet }: Result): Omit<DatedResult, 'result'> {
    const test = this.workspace.testWithId(testFile, id);
    return { at: Date.now(), basis: test && codeHashesOf(this.#ownHashOf(test), test, dataSet) };
  }

  #ownHashOf(test: Test): string {
    const key = `own hash ${test.project.root} ${test.file}\n${test.id}`;
    return this.workspace.memo.get(key, () => hashOfTestCode(this.workspace, test));
  }

  add(result: Result): void {
    const { workspace } = this;
    const origin = origins.get(result);
    const changes = this.#changesOf(workspace.testsIn(result.testFile).project);
    const unrecorded = (origin ? changes.hasScanned : changes.isCurrent(true)) ? changes.unrecordedRun : 'unknown';
    const dated: DatedResult = { result, ...(origin ?? this.#originNow(result)), unrecorded };
    const input = resultsOf({ file: result.testFile, id: result.id });
    const byDataSet = this.#own.get(input) ?? new Map<string, DatedResult>();
    this.#own.set(input, byDataSet.set(dataSetKey(result.dataSet ?? '', dated.basis), dated));
    if (!isPlainPass(result)) this.notableFiles.add(result.testFile);
    workspace.memo.invalidateOnly([input]);
  }

  /**
   * Forgets the results of tests that should have run but could not, so that an old result is not mistaken for a new
   * one.
   */
  forget(targets: readonly Target[]): void {
    const inputs = targets.map(({ test }) => resultsOf(test));
    for (const input of inputs) this.#forgottenAt.set(input, Date.now());
    this.workspace.memo.invalidateOnly(inputs);
  }

  #knownOf(test: Test): DatedResult[] {
    const history = this.#historyOf(test.project);
    const all = new Map(this.#own.get(resultsOf(test)));
    for (const stored of history.resultsOf(test)) {
      const [dataSet, , , at, details] = stored;
      const key = dataSetKey(dataSet, details?.basis);
      const own = all.get(key);
      // The history shortens results, and has no hashes for those from a log. So prefer our own copy.
      if (own?.at === at && details?.basis) all.set(key, { result: own.result, at, basis: details.basis });
      else if (!own || (details?.basis && own.at < at)) all.set(key, fromStored(test, stored));
    }
    const since = Math.max(history.validSince(test), this.#forgottenAt.get(resultsOf(test)) ?? 0);
    const valid = [...all.values()].filter(({ at }) => at >= since).sort((a, b) => a.at - b.at);
    // A result for the whole test, such as a broken data provider, is dropped once a data set has a later result.
    const newest = valid.at(-1);
    return valid.filter(({ result, at }) => result.dataSet !== undefined || newest?.at === at);
  }

  /** Returns a function that says whether a change outside the test's own code has made a result outdated. */
  #reachTest(changes: ProjectChanges, test: Test): (known: DatedResult) => boolean {
    const { workspace } = this;
    const key = keyOfTest(test);
    const ownFiles = filesOfTest(workspace, test);
    // Changes to the test's own files are detected by the test's hash, unless the index does not have their saved text.
    const counts = ({ change, isUnsaved }: AffectedByChange): boolean => {
      const path = resolve(test.project.root, change.name);
      if (!ownFiles.includes(path) || !('code' in change)) return true;
      return !isUnsaved && (change.code.isBroken || workspace.files.isBehindDisk(path));
    };
    return ({ at, unrecorded }) => {
      if (unrecorded === undefined) return !isResultCurrent(changes, key, at, counts);
      // Until the run has ended, files written by the tests cannot be told apart from files saved by the user.
      const reaching = unrecorded === 'unknown' ? [] : [...changesReaching(changes, unrecorded, key)];
      return reaching.some(({ reach }) => 'code' in reach.change && reach.change.what !== 'added' && counts(reach));
    };
  }

  #judged(test: Test): Result[] {
    const { memo } = this.workspace;
    const input = resultsOf(test);
    memo.read(input);
    memo.read(allResults);
    const known = byCurrentName(test, this.#knownOf(test));
    if (known.length === 0) return [];
    const changes = this.#changesOf(test.project);
    const isReached = this.#reachTest(changes, test);
    const oneOfEachRun = [...new Map(known.map((one) => [one.unrecorded ?? one.at, one]))];
    const reached = memo.apart(() => new Map(oneOfEachRun.map(([run, one]) => [run, isReached(one)])));
    const answers = this.#answers.get(changes);
    const isRecorded = known.every(({ unrecorded }) => unrecorded === undefined);
    answers?.[isRecorded ? 'unrecorded' : 'recorded'].delete(input);
    answers?.[isRecorded ? 'recorded' : 'unrecorded'].set(input, () =>
      oneOfEachRun.every(([run, one]) => isReached(one) === reached.get(run)),
    );
    const own = this.#ownHashOf(test);
    return known.map(({ result, basis, at, unrecorded }) => {
      const now = codeHashesOf(own, test, result.dataSet);
      const isOutdated =
        reached.get(unrecorded ?? at) || (basis && (basis.own !== now.own || basis.dataSet !== now.dataSet));
      return isOutdated ? { ...result, isOutdated } : result;
    });
  }

  /** Leaves out data sets that the provider no longer has. */
  of({ test, dataSet }: Target): Result[] {
    const { workspace } = this;
    const all = workspace.memo.get(`judged ${test.project.root} ${resultsOf(test)}`, () =>
      this.#judged(workspace.testWithId(test.file, test.id, test.project) ?? test),
    );
    return dataSet === undefined ? all : all.filter((result) => result.dataSet === dataSet);
  }

  /** By data set: when the run began that each result of `of` is from. */
  runTimesOf(test: Test): Map<string | undefined, number> {
    return new Map(byCurrentName(test, this.#knownOf(test)).map(({ result, at }) => [result.dataSet, at]));
  }

  /** Like `of`, but quicker: it returns nothing for a test that only has passes without output. */
  notableOf(test: Test): Result[] {
    const { memo } = this.workspace;
    memo.read(resultsOf(test));
    const isNotable =
      [...(this.#own.get(resultsOf(test))?.values() ?? [])].some(({ result }) => !isPlainPass(result)) ||
      this.#historyOf(test.project)
        .resultsOf(test)
        .some(([, status, , , details]) => status !== 'passed' || details?.full);
    return isNotable ? this.of({ test }) : [];
  }

  clear(): void {
    this.#own.clear();
    this.workspace.memo.invalidateOnly([allResults]);
  }
}
