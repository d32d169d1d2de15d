// Runs go one after another in the background, so an older result never overwrites a newer one.

import { setFlagsFromString } from 'node:v8';
import { MessageType } from 'vscode-languageserver/node';
import { otherProblem, type Problem, runStopped } from '../../model/problem';
import type { KnownRequest, RunRequest } from '../../model/request';
import type { Outcome } from '../../model/result';
import type { Target } from '../../model/test';
import { coverageTotals, percent, sumOf } from '../../report/coverage';
import { withCrashLocated } from '../../report/failure/crash';
import { importResults } from '../../report/import/results';
import { selectionsFor } from '../../run/plan/request';
import { runTests, type TestRunOptions } from '../../run/run';
import { invalidParams } from '../arguments';
import type { RunReference, RunStarted } from '../protocol';
import type { Session } from '../session';
import { WatchMode } from '../watch-mode';
import { askForContainer } from './container-choice';
import { ResultFeed } from './result-feed';
import { withRemovedFilesRestored } from './snapshots';
import { RunActivity } from './view/activity';
import { ClosingMessages } from './view/closing-message';
import { announceQueued, type RunHandle, RunView } from './view/view';

export interface RunKind extends Pick<TestRunOptions, 'mode' | 'runnerArguments' | 'parallel' | 'retries'> {
  /** Folders from which the runner may remove files that must not get lost. */
  protectedFolders?: string[];
  /** Which tests these are, where the user did not name them. */
  description?: string;
  cause?: RunStarted['cause'];
}

/** `end` takes the outcome as soon as it is known, with any figures for the closing message. */
type Work = (view: RunView, signal: AbortSignal, end: (outcome: Outcome, figures?: string[]) => void) => Promise<void>;

function brokenOff(problem: Problem): Outcome {
  const isStopped = problem.kind === 'stopped';
  return { status: 'aborted', results: [], problems: [problem], notices: [], durationMs: 0, isStopped };
}

export class Runs {
  readonly watchMode: WatchMode;
  readonly feed: ResultFeed;
  /** Of the run that is going on, or else of the last. */
  view: RunView | undefined;
  #queue: Promise<void> = Promise.resolve();
  /** The runs that have not ended, by id. */
  readonly #pending = new Map<number, AbortController>();
  readonly #closingMessages: ClosingMessages;
  #lastRunId = 0;

  /** `onChange` is called when a test's status changes. */
  constructor(
    private readonly session: Session,
    private readonly onChange: () => void,
  ) {
    this.#closingMessages = new ClosingMessages(() => session.home);
    this.feed = new ResultFeed(
      session,
      () => ++this.#lastRunId,
      () => this.view?.hasEnded === false,
    );
    this.watchMode = new WatchMode(session, (request) => {
      this.run(request, { cause: 'watch' });
      return this.#queue;
    });
  }

  get running(): boolean {
    return this.#pending.size > 0;
  }

  refuseIfUntrusted(): void {
    if (this.session.plugin?.untrusted) throw invalidParams('Tests are not run in a workspace that is not trusted.');
  }

  /** Without an id, stops the current run and drops the queued ones. */
  stop(runId?: number): void {
    for (const [id, controller] of this.#pending) if (runId === undefined || id === runId) controller.abort();
  }

  async #perform(run: RunHandle, signal: AbortSignal, work: Work): Promise<void> {
    const { session } = this;
    const view = new RunView(session, run, this.feed, this.onChange, this.view?.keepsPage ?? false);
    this.view = view;
    const end = (ended: Outcome, figures: string[] = []): void => {
      const outcome = withCrashLocated(session.workspace, ended);
      this.#pending.delete(run.runId);
      view.end(outcome);
      const { type, text } = this.#closingMessages.next(outcome, figures);
      session.tell(type, text, run.runId);
    };
    try {
      await work(view, signal, end);
    } catch (error) {
      if (view.hasEnded) throw error;
      end(brokenOff(signal.aborted ? runStopped : otherProblem(`The run could not go on: ${error}`)));
    }
  }

  #enqueue(origin: Omit<RunStarted, 'runId'>, work: Work): RunHandle {
    const { session } = this;
    const run = { ...origin, runId: ++this.#lastRunId, activity: new RunActivity() };
    const controller = new AbortController();
    const drop = (): void => {
      this.#pending.delete(run.runId);
      session.activities.delete(run.activity);
      session.notify('phptest/runDropped', { runId: run.runId });
      this.onChange();
    };
    this.#pending.set(run.runId, controller);
    session.activities.add(run.activity);
    controller.signal.addEventListener('abort', drop);
    this.#queue = this.#queue
      // Send the response to the command first.
      .then(() => new Promise((next) => setImmediate(next)))
      .then(() => {
        controller.signal.removeEventListener('abort', drop);
        return controller.signal.aborted ? undefined : this.#perform(run, controller.signal, work);
      })
      .catch((error: unknown) => session.tell(MessageType.Error, `internal error after a run: ${error}`));
    return run;
  }

  /** Forgets the old result of each test that should have run but gave no result. */
  #forgetUnanswered(targets: readonly Target[], outcome: Outcome): void {
    const answered = new Map<string, Set<string>>();
    for (const { testFile, id } of outcome.results)
      answered.set(testFile, (answered.get(testFile) ?? new Set()).add(id));
    this.session.results.forget(targets.filter(({ test }) => !answered.get(test.file)?.has(test.id)));
  }

  /** If `request` is a function, it is called when the run starts. */
  run(
    request: RunRequest | (() => RunRequest),
    { protectedFolders = [], description, cause = 'command', ...kind }: RunKind = {},
  ): RunReference {
    this.refuseIfUntrusted();
    const { session } = this;
    const { workspace } = session;
    if (this.running && workspace.projects.around(session.home).settings.overlap === 'replace') this.stop();
    const mustWait = this.running;
    const run = this.#enqueue({ cause, mode: kind.mode }, async (view, signal, end) => {
      const expected: Target[][] = [];
      let toldNotices = 0;
      const options: TestRunOptions = {
        ...kind,
        request: typeof request === 'function' ? request() : request,
        projects: () => session.projects(),
        locatesPrints: true,
        keepsWarm: true,
        signal,
        onPlan: (targets) => {
          expected.push(targets);
          view.expect(targets);
        },
        onPlanned: (testsInRun) => run.activity.plan(testsInRun),
        onStarted: (testInRun) => view.start(testInRun),
        onResult: (result) => view.add(result),
        onCommand: (line) => view.transcript.command(line),
        onText: (text, outputSource) => view.transcript.printed(text, outputSource),
        onOutcome: (outcome) => {
          toldNotices = outcome.notices.length;
          if (!outcome.isStopped) this.#forgetUnanswered(expected.flat(), outcome);
          const covered = (): string => `${percent(sumOf(coverageTotals(workspace.projects.loaded)))} of lines covered`;
          end(outcome, [
            ...(kind.mode === 'coverage' ? [covered()] : []),
            ...(description ? [`Ran ${description}`] : []),
          ]);
        },
      };
      const outcome = await withRemovedFilesRestored(protectedFolders, () => runTests(workspace, options));
      for (const notice of outcome.notices.slice(toldNotices)) session.tell(MessageType.Warning, notice);
      // This is not awaited, since the user may never answer.
      const again = (): RunReference => this.run(options.request, { protectedFolders, ...kind });
      session.send(askForContainer(session, outcome).then((hasChosen) => hasChosen && again()));
    });
    if (cause !== 'watch') this.watchMode.besideRun(this.#queue);
    if (mustWait && typeof request !== 'function' && request.kind !== 'affected')
      setImmediate(() => session.guard('the queued run', () => this.#showWaiting(run, request)));
    return { runId: run.runId };
  }

  #showWaiting(run: RunHandle, request: KnownRequest): void {
    const { session } = this;
    if (!this.#pending.has(run.runId)) return;
    const selections = selectionsFor(session.workspace, request, () => session.projects());
    announceQueued(
      session,
      run,
      selections.flatMap(({ targets }) => targets()),
    );
    this.onChange();
  }

  import(paths: readonly string[]): RunReference {
    const { runId } = this.#enqueue({ cause: 'import' }, async (view, signal, end) => {
      // By itself, V8 lets the heap grow to several times what is in use before it collects again.
      setFlagsFromString('--heap-growing-percent=20');
      try {
        const { outcome, shown } = await importResults(this.session.workspace, paths, signal);
        await view.addAll(outcome.results, shown);
        end(outcome);
      } finally {
        setFlagsFromString('--heap-growing-percent=0');
      }
    });
    return { runId };
  }
}
