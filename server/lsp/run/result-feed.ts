// Updates a client that has its own results view, between this server's runs. It sends results from a terminal or
// another editor, and says which results an edit has made outdated.

import { setImmediate } from 'node:timers/promises';
import { Pacer } from '../../base/pacer';
import { type Result, resultKey, statusOfRun } from '../../model/result';
import { countsOf, summarise } from '../../report/text';
import type { TestReference } from '../protocol';
import type { Session } from '../session';
import { batchesOf } from './batches';
import { sentReference, sentResult } from './sent-results';

/** What the client shows for a test or data set. */
interface Shown extends Pick<Result, 'testFile' | 'id' | 'dataSet' | 'status'> {
  isOutdated: boolean;
  /** When its run began. For a result of this server's own run, it is undefined until the next update. */
  at?: number;
}

interface News {
  /** From before this server started, or current again after an undo. */
  history: Result[];
  elsewhere: Result[];
  outdated: Shown[];
}

export class ResultFeed {
  /** By file, then by the key of a result. */
  readonly #shown = new Map<string, Map<string, Shown>>();
  /** By file, the results of its tests at the last update. Each list stays the same object until it changes. */
  readonly #seen = new Map<string, Result[][]>();
  readonly #startedAt = Date.now();
  #state: 'idle' | 'looking' | 'due' = 'idle';

  /** `isBusy` tells whether a run is going on, whose results are sent as they come. */
  constructor(
    private readonly session: Session,
    private readonly nextRunId: () => number,
    private readonly isBusy: () => boolean,
  ) {}

  /** Call with the results that a run of this server sends. */
  noteSent(results: readonly Result[]): void {
    if (!this.session.plugin?.results) return;
    for (const result of results) {
      const { testFile, id, dataSet, status } = result;
      const shown = this.#shown.get(testFile) ?? new Map<string, Shown>();
      this.#shown.set(testFile, shown.set(resultKey(result), { testFile, id, dataSet, status, isOutdated: false }));
      this.#seen.delete(testFile);
    }
  }

  /** Call when results may have changed. */
  update(): void {
    if (!this.session.plugin?.results) return;
    if (this.#state === 'idle') void this.#keepUp();
    else this.#state = 'due';
  }

  async #keepUp(): Promise<void> {
    const { session } = this;
    do {
      this.#state = 'due';
      // Let a run that is just ending send its last notifications first.
      await setImmediate();
      this.#state = 'looking';
      const pacer = new Pacer();
      const news: News = { history: [], elsewhere: [], outdated: [] };
      // The earlier passes of other files are left out, so that a client need not load a whole large tree at its start.
      const { notableFiles, filesRunSinceStart } = session.results;
      for (const path of new Set([...this.#shown.keys(), ...notableFiles, ...filesRunSinceStart])) {
        if (pacer.isDue) await pacer.pause();
        // The end of the run calls `update` again.
        if (this.isBusy()) break;
        session.guard(path, () => this.#compare(path, news));
      }
      session.guard('the results', () => this.#tell(news));
    } while (this.#state !== 'looking');
    this.#state = 'idle';
  }

  #compare(path: string, news: News): void {
    const { workspace, results } = this.session;
    const { tests } = workspace.testsIn(path);
    const lists = tests.map((test) => results.of({ test }));
    const seen = this.#seen.get(path);
    if (seen?.length === lists.length && lists.every((list, index) => list === seen[index])) return;
    this.#seen.set(path, lists);
    const before = this.#shown.get(path) ?? new Map<string, Shown>();
    const now = new Map<string, Shown>();
    for (const test of tests) {
      const times = results.runTimesOf(test);
      for (const result of results.of({ test })) {
        const { id, dataSet, status, isOutdated = false } = result;
        const shown = { testFile: path, id, dataSet, status, isOutdated, at: times.get(dataSet) ?? 0 };
        now.set(resultKey(result), shown);
        this.#addNews(news, result, shown, before.get(resultKey(result)));
      }
    }
    // A client may have no way to forget a result, but it must not show it as current.
    for (const [key, old] of before) if (!now.has(key) && !old.isOutdated) news.outdated.push(old);
    this.#shown.set(path, now);
  }

  #addNews(news: News, result: Result, now: Shown & { at: number }, old: Shown | undefined): void {
    const isSameRun = old !== undefined && (old.at ?? now.at) === now.at;
    const isShown = isSameRun && old.status === now.status;
    if (!isShown || (old.isOutdated && !now.isOutdated))
      news[isSameRun || now.at < this.#startedAt ? 'history' : 'elsewhere'].push(result);
    if (now.isOutdated && !(isShown && old.isOutdated)) news.outdated.push(now);
  }

  #tell(news: News): void {
    const { session } = this;
    for (const cause of ['history', 'elsewhere'] as const) {
      const results = news[cause];
      if (results.length === 0) continue;
      const runId = this.nextRunId();
      const summary = summarise({ results });
      session.notify('phptest/runStarted', { runId, cause });
      for (const batch of batchesOf(results))
        session.notify('phptest/testResult', { runId, results: batch.map((result) => sentResult(session, result)) });
      session.notify('phptest/output', { runId, text: `${summary}\n` });
      const status = statusOfRun(results.map((result) => result.status));
      const outcome = { status, isStopped: false, problems: [], notices: [], counts: countsOf(results), summary };
      session.notify('phptest/runFinished', { runId, ...outcome });
    }
    const tests = news.outdated.map((shown): TestReference => sentReference(session, shown));
    for (const batch of batchesOf(tests)) session.notify('phptest/resultsOutdated', { tests: batch });
  }
}
