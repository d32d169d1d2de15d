// What the client sees of one run: its progress, its events and results in batches, its text and its page.

import { basename, relative } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { messagesOf } from '../../../model/problem';
import { type Outcome, type Result, resultKey } from '../../../model/result';
import type { Target } from '../../../model/test';
import { coverageTotals } from '../../../report/coverage';
import { asHtml } from '../../../report/html';
import { countsOf, summarise } from '../../../report/text';
import type { TestInRun } from '../../../run/results/result-table';
import type { RunStarted, TestReference } from '../../protocol';
import type { Session } from '../../session';
import { batchesOf } from '../batches';
import { editorReport, writeDocument } from '../documents';
import type { ResultFeed } from '../result-feed';
import { sentFrame, sentReference, sentResult } from '../sent-results';
import type { RunActivity } from './activity';
import { Progress } from './progress';
import { Transcript } from './transcript';

const batchMs = 100;
const pageMs = 1000;

export interface RunHandle extends RunStarted {
  activity: RunActivity;
}

/** Marks tests as queued, and notifies a plugin of those that it does not know about yet. */
export function announceQueued(session: Session, { runId, activity }: RunHandle, targets: readonly Target[]): void {
  const tests = targets
    .filter((target) => !activity.queued.overlaps(target))
    .map(({ test, dataSet }) => sentReference(session, { id: test.id, dataSet, testFile: test.file }));
  for (const test of tests) activity.queued.add(test);
  for (const batch of batchesOf(tests)) session.notify('phptest/testsQueued', { runId, tests: batch });
}

export class RunView {
  readonly transcript: Transcript;
  readonly #startedAt = new Date();
  readonly #results = new Map<string, Result>();
  readonly #unsent = new Map<string, Result>();
  #started: TestReference[] = [];
  #outcome: Outcome | undefined;
  readonly #progress: Progress;
  readonly #timer: NodeJS.Timeout;
  #pageWrittenAt = 0;

  /**
   * `onChange` is called when a test's status changes. `keepsPage` keeps the HTML report up to date, for a user who has
   * it open.
   */
  constructor(
    private readonly session: Session,
    private readonly run: RunHandle,
    private readonly feed: ResultFeed,
    private readonly onChange: () => void,
    public keepsPage: boolean,
  ) {
    session.marks.beginRun();
    session.notify('phptest/runStarted', { runId: run.runId, cause: run.cause, mode: run.mode });
    this.transcript = new Transcript(editorReport(session));
    this.#progress = new Progress(session, 'Running tests');
    this.#timer = setInterval(() => session.guard('the run', () => this.#flush() && onChange()), batchMs);
  }

  expect(targets: readonly Target[]): void {
    announceQueued(this.session, this.run, targets);
    this.transcript.planned(new Set(targets.map(({ test }) => test)).size);
    // Working out the lenses of a large file takes a few milliseconds, so start PHP first.
    void setImmediate().then(() => this.hasEnded || this.session.guard('the run', this.onChange));
  }

  start(testInRun: TestInRun): void {
    this.run.activity.running.add(testInRun);
    this.#started.push(sentReference(this.session, testInRun));
  }

  add(result: Result): void {
    this.session.results.add(result);
    this.session.marks.note(result);
    this.run.activity.end(result);
    for (const results of [this.#results, this.#unsent]) results.set(resultKey(result), result);
  }

  /**
   * Sends results that are all available at once, and stores those in `kept`. Each batch waits until the previous one
   * is written.
   */
  async addAll(results: readonly Result[], kept: readonly Result[]): Promise<void> {
    let done = 0;
    for (const batch of batchesOf(results)) {
      done += batch.length;
      await Promise.all([this.#send(batch, done), setImmediate()]);
    }
    for (const batch of batchesOf(kept)) {
      for (const result of batch) {
        this.session.results.add(result);
        this.session.marks.note(result);
      }
      await setImmediate();
    }
  }

  #send(results: readonly Result[], done: number): Promise<void> {
    const { session } = this;
    // A client that draws results itself would show each twice.
    const isDrawnByClient = session.plugin?.results;
    if (isDrawnByClient) this.#sendText();
    for (const result of results) this.transcript.result(result);
    if (isDrawnByClient) this.transcript.takeUnsent();
    this.feed.noteSent(results);
    this.#progress.report(`${done} done`);
    if (!session.plugin) return Promise.resolve();
    const { runId } = this.run;
    return session.notify('phptest/testResult', {
      runId,
      results: results.map((result) => sentResult(session, result)),
    });
  }

  #sendText(): void {
    const text = this.transcript.takeUnsent();
    if (text !== '') this.session.notify('phptest/output', { runId: this.run.runId, text });
  }

  /** Returns whether a test has started or ended since the last call. */
  #flush(): boolean {
    const hasNews = this.#started.length + this.#unsent.size > 0;
    for (const tests of batchesOf(this.#started))
      this.session.notify('phptest/testsStarted', { runId: this.run.runId, tests });
    for (const results of batchesOf([...this.#unsent.values()])) this.#send(results, this.#results.size);
    this.#started = [];
    this.#unsent.clear();
    this.#sendText();
    if (this.keepsPage && (this.#outcome || Date.now() - this.#pageWrittenAt > pageMs)) this.writePage();
    return hasNews;
  }

  get hasEnded(): boolean {
    return this.#outcome !== undefined;
  }

  /** Sends all that is left of the run but its closing message. */
  end(outcome: Outcome): void {
    const { session } = this;
    const { runId, activity } = this.run;
    const { status, problems, notices, fatal, results, isStopped = false } = outcome;
    clearInterval(this.#timer);
    this.#outcome = outcome;
    session.activities.delete(activity);
    session.guard('the run', () => {
      session.marks.endRun(outcome);
      this.#flush();
      this.transcript.close(outcome);
      this.#sendText();
      this.onChange();
    });
    this.#results.clear();
    const summary = summarise(outcome);
    session.notify('phptest/runFinished', {
      runId,
      status,
      isStopped,
      problems: messagesOf(problems),
      notices,
      fatal: fatal && { ...fatal, place: sentFrame(session, fatal.place) },
      counts: countsOf(results),
      summary,
    });
    this.#progress.end();
  }

  writePage(): string {
    const { workspace, home } = this.session;
    const page = asHtml(workspace, {
      outcome: this.#outcome ?? { results: [...this.#results.values()] },
      projectName: basename(home),
      startedAt: this.#startedAt,
      coverage: coverageTotals(workspace.projects.loaded),
      pathOf: (path) => relative(home, path),
    });
    const path = writeDocument(this.session, 'report.html', page);
    this.#pageWrittenAt = Date.now();
    return path;
  }
}
