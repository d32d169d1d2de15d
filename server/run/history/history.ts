// The history of a project's runs, shared by all editors and terminals. Each run adds its own file, and every entry has
// a timestamp. So files can be merged in any order without a lock, and the newer result wins.

import { randomUUID } from 'node:crypto';
import { readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isFile, pathFrom, readBytes, statOf } from '../../base/disk';
import { cacheFolderFor, writeAtomically } from '../../base/files/cache';
import { namesIn, removeIfPossible } from '../../base/files/leftovers';
import { memoize, memoizePerObject } from '../../base/memoize';
import type { RunRequest } from '../../model/request';
import { isFailure, type Result, type Status } from '../../model/result';
import type { Test } from '../../model/test';
import { statuses } from '../../project/codes';
import type { CodeHashes } from './code-hashes';
import { dropDetailsOverLimit, type FullResult } from './stored-results';

/** The fields of a stored result that the first release did not have. */
export interface ResultDetails {
  basis?: CodeHashes;
  /** Of a result that did not pass: the start of its message, and its line. */
  message?: string;
  line?: number;
  /**
   * The test failed, and has only been skipped or incomplete since, so it still counts as failed. The name of this
   * field is part of the stored format.
   */
  isOwed?: boolean;
  /** Set for a test that the index does not know: where the runner says it is written, if in its own file. */
  revealed?: { line?: number };
  /** Of a result other than a plain, silent pass, as long as there is room. */
  full?: FullResult;
}

/** The data set's name or '', its status, its duration, and when its run began. */
export type StoredResult = [dataSet: string, status: Status, durationMs: number, at: number, details?: ResultDetails];

/** The results of one test in one run. */
export interface TestWithResults extends Pick<Result, 'testFile' | 'id'> {
  /** The test ran with all its data sets, so its earlier results are dropped. */
  isWhole: boolean;
  results: { result: Result; details?: ResultDetails }[];
}

export interface Failure {
  file: string;
  id: string;
  dataSet: string | undefined;
  basis: CodeHashes | undefined;
}

/** A numbered data set keeps its key when others are inserted before it. */
export function dataSetKey(dataSet: string, basis: CodeHashes | undefined): string {
  return dataSet.startsWith('#') && basis?.dataSet ? `#${basis.dataSet}` : dataSet;
}

interface StoredTest {
  /** When the whole test last ran; older results no longer count. */
  wholeAt: number;
  rows: StoredResult[];
}

interface HistoryFile {
  version: 1;
  clearedAt: number;
  last?: { at: number; request: RunRequest };
  /** By `<file from the project's root>\n<id>`. */
  tests: Record<string, StoredTest>;
}

/** With this many files, or this many bytes in them, they are joined into one. */
const mostFiles = 20;
const fewTests = 200;
const mostBytes = 64 * 1024 * 1024;
/** Past this many results, the tests that ran longest ago are forgotten. */
const mostResults = 200_000;
/** A test whose file is gone may be on another branch, so it is kept for this long. */
const goneTestsLastMs = 30 * 24 * 60 * 60 * 1000;

/** This file exists from when damage is found until every test has run again, so that other processes know about it. */
const incompleteMark = 'incomplete';
const mostDamagedFiles = 5;

const byDataSet = memoizePerObject((rows: StoredResult[]) => new Map(rows.map((stored) => [stored[0], stored])));

/** Written by hand, since the first lens and each command read the history, and zod is slow to load. */
function isStored(value: Partial<HistoryFile> | null): value is HistoryFile {
  const isStoredResult = (stored: StoredResult): boolean =>
    typeof stored[0] === 'string' && statuses.includes(stored[1]) && stored[2] >= 0 && stored[3] >= 0;
  return (
    value?.version === 1 &&
    typeof value.clearedAt === 'number' &&
    Object.values(value.tests ?? [null]).every(
      (test) => test !== null && test.wholeAt >= 0 && test.rows.every(isStoredResult),
    )
  );
}

function parsed(content: Buffer): HistoryFile | undefined {
  try {
    const value = JSON.parse(content.toString());
    return isStored(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Keeps the latest result of each data set, unless the whole test has run since. */
function merged(known: StoredTest | undefined, added: StoredTest): StoredTest {
  const wholeAt = Math.max(known?.wholeAt ?? 0, added.wholeAt);
  const rows = (known?.rows.concat(added.rows) ?? added.rows).filter((stored) => stored[3] >= wholeAt);
  if (rows.length < 2) return { wholeAt, rows };
  rows.sort((a, b) => a[3] - b[3]);
  return {
    wholeAt,
    rows: [...new Map(rows.map((stored) => [dataSetKey(stored[0], stored[4]?.basis), stored])).values()],
  };
}

function mergeInto(file: HistoryFile, { clearedAt, last, tests }: HistoryFile): void {
  file.clearedAt = Math.max(file.clearedAt, clearedAt);
  if (last && last.at >= (file.last?.at ?? 0)) file.last = last;
  for (const [key, added] of Object.entries(tests)) file.tests[key] = merged(file.tests[key], added);
}

function fullDetailsOf(tests: readonly Pick<StoredTest, 'rows'>[]): ResultDetails[] {
  const found: ResultDetails[] = [];
  for (const { rows } of tests) for (const stored of rows) if (stored[4]?.full) found.push(stored[4]);
  return found;
}

export class History {
  readonly folder: string;
  readonly #state: HistoryFile = { version: 1, clearedAt: 0, tests: {} };
  /** The size of each file that has been read or written, by its name. */
  readonly #merged = new Map<string, number>();
  readonly #idsByFile = new Map<string, Set<string>>();
  /** The test files that have had a result other than a plain, silent pass. */
  readonly notableFiles = new Set<string>();
  /** Called with the tests whose stored results have changed. */
  onChange: (tests: Pick<Test, 'file' | 'id'>[], isCleared: boolean) => void = () => {};
  /** Errors from reading or writing the history. Whoever reports them empties the list. */
  readonly storageErrors: string[] = [];

  /** Whether this process could not read a part of the history. */
  #hasMissedFiles = false;

  constructor(private readonly root: string) {
    this.folder = join(cacheFolderFor(root), 'history-v1');
  }

  #merge(addedFile: HistoryFile): void {
    const changed: Pick<Test, 'file' | 'id'>[] = [];
    const isCleared = addedFile.clearedAt > this.#state.clearedAt;
    const pathOf = memoize((name: string) => join(this.root, name));
    mergeInto(this.#state, addedFile);
    for (const [key, added] of Object.entries(addedFile.tests)) {
      const split = key.indexOf('\n');
      const file = key.slice(0, split);
      const id = key.slice(split + 1);
      this.#idsByFile.set(file, (this.#idsByFile.get(file) ?? new Set()).add(id));
      changed.push({ file: pathOf(file), id });
      if (added.rows.some((stored) => stored[1] !== 'passed' || stored[4]?.full)) this.notableFiles.add(pathOf(file));
    }
    this.onChange(changed, isCleared);
  }

  /** Keeps the history within its bounds, the latest results first. */
  #prune(): void {
    const { tests } = this.#state;
    const exists = memoize((name: string) => isFile(join(this.root, name)));
    const lastRunOf = ({ wholeAt, rows }: StoredTest): number => rows.at(-1)?.[3] ?? wholeAt;
    const latestFirst = Object.entries(tests)
      .map(([key, test]) => ({ key, rows: test.rows, lastRun: lastRunOf(test) }))
      .sort((a, b) => b.lastRun - a.lastRun);
    const oldBefore = Date.now() - goneTestsLastMs;
    let room = mostResults;
    for (const { key, rows, lastRun } of latestFirst) {
      if (room <= 0 || (lastRun < oldBefore && !exists(key.slice(0, key.indexOf('\n'))))) delete tests[key];
      room -= rows.length;
    }
    dropDetailsOverLimit(fullDetailsOf(latestFirst));
  }

  #unread(): string[] {
    try {
      return readdirSync(this.folder).filter((name) => name.endsWith('.json') && !this.#merged.has(name));
    } catch (error) {
      if (!['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) this.#miss(this.folder);
      return [];
    }
  }

  #miss(path: string): void {
    if (!this.#hasMissedFiles) this.storageErrors.push(`A part of the run history could not be read: ${path}`);
    this.#hasMissedFiles = true;
  }

  /** Whether failures may have been forgotten, since a part of the history is damaged or unreadable. */
  get isIncomplete(): boolean {
    return this.#hasMissedFiles || isFile(join(this.folder, incompleteMark));
  }

  /** Call when every test has a new result, so that the lost ones no longer matter. */
  markComplete(): void {
    if (this.isIncomplete) removeIfPossible(join(this.folder, incompleteMark));
    this.#hasMissedFiles = false;
  }

  /**
   * Reads the files that other processes have added. If a file has disappeared, it was merged into a newer one, which
   * the next pass reads.
   */
  sync(): this {
    for (let names = this.#unread(); names.length > 0; names = this.#unread()) {
      for (const name of names) {
        const path = join(this.folder, name);
        const content = readBytes(path);
        const stored = content && parsed(content);
        this.#merged.set(name, content?.length ?? 0);
        if (stored) this.#merge(stored);
        else if (content) this.#attempt(() => this.#setAside(path));
        else if (isFile(path)) this.#miss(path);
      }
    }
    return this;
  }

  #setAside(path: string): void {
    this.storageErrors.push(`A damaged part of the run history was left out: ${path}.damaged`);
    try {
      writeAtomically(join(this.folder, incompleteMark), '');
    } catch (error) {
      this.#hasMissedFiles = true;
      throw error;
    }
    const earlier = namesIn(this.folder).flatMap((name) => (name.endsWith('.damaged') ? join(this.folder, name) : []));
    earlier.sort((a, b) => (statOf(b)?.ctimeMs ?? 0) - (statOf(a)?.ctimeMs ?? 0));
    for (const old of earlier.slice(mostDamagedFiles - 1)) removeIfPossible(old);
    renameSync(path, `${path}.damaged`);
  }

  #attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.storageErrors.push(`The run history could not be saved: ${error instanceof Error ? error.message : error}`);
    }
  }

  #add(change: HistoryFile): void {
    this.#merge(change);
    this.#attempt(() => {
      // After a run of most tests, nearly all that the other files hold is replaced.
      const size = Object.keys(change.tests).length;
      const replacesMost = size > fewTests && 2 * size > Object.keys(this.#state.tests).length;
      const compacts =
        replacesMost || this.#unread().length + this.#merged.size >= mostFiles || this.#bytes > mostBytes;
      if (!compacts) {
        this.#write(change, []);
        return;
      }
      this.sync();
      if (!replacesMost && this.#joinSmallFiles(change)) return;
      this.#prune();
      this.#write(this.#state, [...this.#merged.keys()]);
    });
  }

  get #bytes(): number {
    return [...this.#merged.values()].reduce((sum, bytes) => sum + bytes, 0);
  }

  /**
   * If one file holds nearly everything, joins only the others with `change`, so that reruns do not rewrite the results
   * of the whole suite. Returns whether it did.
   */
  #joinSmallFiles(change: HistoryFile): boolean {
    const [[largest, bytes] = ['', 0], ...small] = [...this.#merged].sort(([, a], [, b]) => b - a);
    if (this.#bytes > Math.min(1.25 * bytes, mostBytes) || !isFile(join(this.folder, largest))) return false;
    const names = small.map(([name]) => name);
    const joined: HistoryFile = { version: 1, clearedAt: 0, tests: {} };
    for (const name of names) {
      const content = readBytes(join(this.folder, name));
      const file = content && parsed(content);
      if (!file) return false;
      mergeInto(joined, file);
    }
    mergeInto(joined, change);
    this.#write(joined, names);
    return true;
  }

  #write(file: HistoryFile, replaced: readonly string[]): void {
    const name = `${randomUUID()}.json`;
    const content = JSON.stringify(file);
    writeAtomically(join(this.folder, name), content);
    this.#merged.set(name, content.length);
    for (const old of replaced) {
      rmSync(join(this.folder, old), { force: true });
      this.#merged.delete(old);
    }
  }

  #keyOf(file: string, id: string): string {
    return `${pathFrom(this.root, file)}\n${id}`;
  }

  /** `at` is when the run began. */
  record(at: number, told: readonly TestWithResults[], request?: RunRequest): void {
    const tests: HistoryFile['tests'] = {};
    for (const { testFile, id, isWhole, results } of told) {
      const key = this.#keyOf(testFile, id);
      const entry = tests[key] ?? { wholeAt: 0, rows: [] };
      tests[key] = entry;
      if (isWhole) entry.wholeAt = at;
      for (const { result, details = {} } of results) {
        const { dataSet = '', status, durationMs } = result;
        const isSkippedOrIncomplete = status === 'skipped' || status === 'incomplete';
        const stillCountsAsFailed =
          isSkippedOrIncomplete &&
          this.resultsOf({ file: testFile, id }).some(
            (stored) => this.#isFailure(stored) && (stored[0] === dataSet || !stored[0] || !dataSet),
          );
        entry.rows.push([
          dataSet,
          status,
          durationMs,
          at,
          stillCountsAsFailed ? { ...details, isOwed: true } : details,
        ]);
      }
    }
    dropDetailsOverLimit(fullDetailsOf(Object.values(tests)));
    this.#add({ version: 1, clearedAt: 0, last: request && { at, request }, tests });
  }

  /** For a test whose file or class has another name now. */
  move(from: Pick<Test, 'file' | 'id'>, to: Pick<Test, 'file' | 'id'>): void {
    const tests = {
      [this.#keyOf(to.file, to.id)]: { wholeAt: 0, rows: this.resultsOf(from) },
      [this.#keyOf(from.file, from.id)]: { wholeAt: Date.now(), rows: [] },
    };
    this.#add({ version: 1, clearedAt: 0, tests });
  }

  clear(): void {
    this.#add({ version: 1, clearedAt: Date.now(), tests: {} });
    this.markComplete();
  }

  /** Oldest first. */
  resultsOf({ file, id }: Pick<Test, 'file' | 'id'>): StoredResult[] {
    return this.#state.tests[this.#keyOf(file, id)]?.rows ?? [];
  }

  /** `dataSet` is '' for a test that has none. */
  resultOf(test: Pick<Test, 'file' | 'id'>, dataSet: string): StoredResult | undefined {
    return byDataSet(this.resultsOf(test)).get(dataSet);
  }

  /** Results from before this time no longer count for the test. */
  validSince({ file, id }: Test): number {
    return Math.max(this.#state.tests[this.#keyOf(file, id)]?.wholeAt ?? 0, this.#state.clearedAt);
  }

  /** The ids of the tests that are remembered of a file. */
  idsIn(file: string): string[] {
    return [...(this.#idsByFile.get(pathFrom(this.root, file)) ?? [])];
  }

  durationOf(test: Test): number | undefined {
    const results = this.resultsOf(test);
    return results.length > 0 ? results.reduce((sum, stored) => sum + stored[2], 0) : undefined;
  }

  dataSetsOf(test: Pick<Test, 'file' | 'id'>): string[] {
    return [...new Set(this.resultsOf(test).flatMap(([dataSet]) => dataSet || []))];
  }

  get last(): HistoryFile['last'] {
    return this.#state.last;
  }

  #isFailure([, status, , at, details]: StoredResult): boolean {
    return (isFailure(status) || details?.isOwed === true) && at > this.#state.clearedAt;
  }

  get failures(): Failure[] {
    return Object.entries(this.#state.tests).flatMap(([key, { rows }]) =>
      rows
        .filter((stored) => this.#isFailure(stored))
        .map(([dataSet, , , , details]) => ({
          file: join(this.root, key.slice(0, key.indexOf('\n'))),
          id: key.slice(key.indexOf('\n') + 1),
          dataSet: dataSet || undefined,
          basis: details?.basis,
        })),
    );
  }
}

const histories = new Map<string, History>();

/** One for each project, which also remembers what could not be saved. */
export function historyOf(root: string): History {
  const history = histories.get(root) ?? new History(root);
  histories.set(root, history);
  return history;
}
