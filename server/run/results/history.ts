// What is remembered of a project's runs, shared by every editor and terminal. Each run adds a file of its own and
// every fact carries its time, so files merge in any order, no lock is needed, and the newer result always wins.
import { randomUUID } from 'node:crypto';
import { readdirSync, renameSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { cacheFolderFor, writeAtomically } from '../../base/cache';
import { readBytes } from '../../base/disk';
import type { RunRequest } from '../../model/request';
import { isFailure, type Result, type Status } from '../../model/result';
import type { Test } from '../../model/test';
import { statuses } from '../../project/codes';

/** The row's name or '', its status, its duration, and when its run began. */
type Row = [dataSet: string, status: Status, durationMs: number, at: number];

interface Remembered {
  /** When the whole test last ran; older rows no longer count. */
  wholeAt: number;
  rows: Row[];
}

interface Stored {
  version: 1;
  clearedAt: number;
  last?: { at: number; request: RunRequest };
  /** By `<file from the project's root>\n<id>`. */
  tests: Record<string, Remembered>;
}

const mostFiles = 20;

function isStored(value: Partial<Stored> | null): value is Stored {
  const isRow = (row: Row): boolean =>
    typeof row[0] === 'string' && statuses.includes(row[1]) && row[2] >= 0 && row[3] >= 0;
  return (
    value?.version === 1 &&
    typeof value.clearedAt === 'number' &&
    Object.values(value.tests ?? [null]).every((test) => test !== null && test.wholeAt >= 0 && test.rows.every(isRow))
  );
}

function parsed(content: Buffer): Stored | undefined {
  try {
    const value = JSON.parse(content.toString());
    return isStored(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export class History {
  readonly #folder: string;
  readonly #state: Stored = { version: 1, clearedAt: 0, tests: {} };
  readonly #merged = new Set<string>();
  /** What went wrong with the folder, until it is taken. */
  readonly troubles: string[] = [];

  constructor(private readonly root: string) {
    this.#folder = join(cacheFolderFor(root), 'history-v1');
  }

  #merge({ clearedAt, last, tests }: Stored): void {
    const state = this.#state;
    state.clearedAt = Math.max(state.clearedAt, clearedAt);
    if (last && last.at >= (state.last?.at ?? 0)) state.last = last;
    for (const [key, added] of Object.entries(tests)) {
      const wholeAt = Math.max(state.tests[key]?.wholeAt ?? 0, added.wholeAt);
      const rows = [...(state.tests[key]?.rows ?? []), ...added.rows]
        .filter((row) => row[3] >= wholeAt)
        .sort((a, b) => a[3] - b[3]);
      state.tests[key] = { wholeAt, rows: [...new Map(rows.map((row) => [row[0], row])).values()] };
    }
  }

  #unread(): string[] {
    try {
      return readdirSync(this.#folder).filter((name) => name.endsWith('.json') && !this.#merged.has(name));
    } catch {
      return [];
    }
  }

  /** Takes in what others have written. A file that is gone was merged into a newer one, which the next look finds. */
  sync(): this {
    for (let names = this.#unread(); names.length > 0; names = this.#unread()) {
      for (const name of names) {
        this.#merged.add(name);
        const path = join(this.#folder, name);
        const content = readBytes(path);
        const stored = content && parsed(content);
        if (stored) this.#merge(stored);
        else if (content) this.#attempt(() => this.#setAside(path));
      }
    }
    return this;
  }

  #setAside(path: string): void {
    this.troubles.push(`A damaged part of the run history was left out: ${path}.damaged`);
    renameSync(path, `${path}.damaged`);
  }

  #attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.troubles.push(`The run history could not be saved: ${error instanceof Error ? error.message : error}`);
    }
  }

  #add(change: Stored): void {
    this.#merge(change);
    this.#attempt(() => {
      const compacts = this.#unread().length + this.#merged.size >= mostFiles;
      if (compacts) this.sync();
      const name = `${randomUUID()}.json`;
      writeAtomically(join(this.#folder, name), JSON.stringify(compacts ? this.#state : change));
      for (const old of compacts ? this.#merged : []) rmSync(join(this.#folder, old), { force: true });
      if (compacts) this.#merged.clear();
      this.#merged.add(name);
    });
  }

  #keyOf(file: string, id: string): string {
    return `${relative(this.root, file)}\n${id}`;
  }

  /** `at` is when the run began. The tests of `whole` ran with all their rows, and lose those that they had. */
  record(at: number, whole: readonly Result[], results: readonly Result[], request?: RunRequest): void {
    const tests: Stored['tests'] = {};
    for (const { testFile, id, dataSet = '', status, durationMs } of results) {
      const key = this.#keyOf(testFile, id);
      tests[key] ??= { wholeAt: 0, rows: [] };
      tests[key].rows.push([dataSet, status, durationMs, at]);
    }
    for (const { testFile, id } of whole) {
      const remembered = tests[this.#keyOf(testFile, id)];
      if (remembered) remembered.wholeAt = at;
    }
    this.#add({ version: 1, clearedAt: 0, last: request && { at, request }, tests });
  }

  clear(): void {
    this.#add({ version: 1, clearedAt: Date.now(), tests: {} });
  }

  #rowsOf({ file, id }: Test): Row[] {
    return this.#state.tests[this.#keyOf(file, id)]?.rows ?? [];
  }

  durationOf(test: Test): number | undefined {
    const rows = this.#rowsOf(test);
    return rows.length > 0 ? rows.reduce((sum, row) => sum + row[2], 0) : undefined;
  }

  dataSetsOf(test: Test): string[] {
    return this.#rowsOf(test).flatMap(([dataSet]) => dataSet || []);
  }

  get last(): Stored['last'] {
    return this.#state.last;
  }

  get failures(): { file: string; id: string; dataSet?: string }[] {
    return Object.entries(this.#state.tests).flatMap(([key, { rows }]) =>
      rows
        .filter(([, status, , at]) => isFailure(status) && at > this.#state.clearedAt)
        .map(([dataSet]) => ({
          file: join(this.root, key.slice(0, key.indexOf('\n'))),
          id: key.slice(key.indexOf('\n') + 1),
          dataSet: dataSet || undefined,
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
