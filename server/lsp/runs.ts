// The commands. Runs go one after another in the background, so an older result never overwrites a newer one.

import { resolve } from 'node:path';
import { MessageType } from 'vscode-languageserver/node';
import { clearCoverage } from '../coverage/map';
import type { RunRequest } from '../model/request';
import type { Outcome } from '../model/result';
import { importResults } from '../report/import/results';
import { lastRequest } from '../run/plan/request';
import { historyOf } from '../run/results/history';
import { type RunOrder, runTests } from '../run/run';
import { requestFor, textsIn } from './run-request';
import { RunView } from './run-view';
import type { Session } from './session';
import { WatchMode } from './watch-mode';

export class Runs {
  #queue: Promise<void> = Promise.resolve();
  readonly #pending = new Set<AbortController>();
  readonly watchMode: WatchMode;
  #runId = 0;
  #view: RunView | undefined;

  /** What a command returns is its answer. */
  readonly commands: Record<string, (argument: unknown) => unknown> = {
    'phptest.run': (argument) => this.#run(requestFor(this.session, argument)),
    'phptest.runCoverage': (argument) => this.#run(requestFor(this.session, argument), 'coverage'),
    'phptest.debug': (argument) => this.#run(requestFor(this.session, argument), 'debug'),
    'phptest.runFailed': () => this.#run({ kind: 'failed' }),
    'phptest.runAffected': () => this.#run({ kind: 'affected' }),
    'phptest.runLast': () => {
      const request = lastRequest(this.session.projects());
      if (request) this.#run(request);
      else this.session.tell(MessageType.Info, 'nothing has been run yet.');
    },
    'phptest.stop': () => this.#stop(),
    'phptest.toggleWatch': () => this.watchMode.toggle(),
    'phptest.showOutput': () => this.#show('output', (view) => view.writeOutput()),
    'phptest.showReport': () =>
      this.#show('report', (view) => {
        view.keepsPage = true;
        return view.writePage();
      }),
    'phptest.importResults': (argument) => this.#import(argument),
    'phptest.clearResults': () => {
      this.session.results.clear();
      for (const project of this.session.projects()) {
        historyOf(project.root).clear();
        clearCoverage(project);
      }
      this.onResults();
    },
  };

  constructor(
    private readonly session: Session,
    private readonly onResults: () => void,
  ) {
    this.watchMode = new WatchMode(session, (request) => {
      this.#run(request);
      return this.#queue;
    });
  }

  get running(): boolean {
    return this.#pending.size > 0;
  }

  #stop(): void {
    for (const controller of this.#pending) controller.abort();
  }

  #enqueue(work: (view: RunView, signal: AbortSignal) => Promise<void> | void): void {
    const { session } = this;
    const controller = new AbortController();
    this.#pending.add(controller);
    this.#queue = this.#queue
      // The command's answer goes out first.
      .then(() => new Promise((next) => setImmediate(next)))
      .then(async () => {
        if (controller.signal.aborted) return;
        const view = new RunView(session, ++this.#runId, this.onResults, this.#view?.keepsPage ?? false);
        this.#view = view;
        try {
          await work(view, controller.signal);
        } catch (error) {
          view.end(
            {
              status: 'aborted',
              results: [],
              problems: [`The run could not go on: ${error}`],
              notices: [],
              durationMs: 0,
            },
            false,
          );
        }
      })
      .catch((error: unknown) => session.connection.console.error(String(error)))
      .finally(() => this.#pending.delete(controller));
  }

  #run(request: RunRequest | (() => RunRequest), mode?: RunOrder['mode']): void {
    const { session } = this;
    const { workspace, results } = session;
    if (this.running && workspace.projects.around(session.home).settings.overlap === 'replace') this.#stop();
    this.#enqueue(async (view, signal) => {
      let told = 0;
      const onOutcome = (outcome: Outcome): void => {
        told = outcome.notices.length;
        view.end(outcome, mode === 'coverage');
      };
      const { notices } = await runTests(workspace, {
        request: typeof request === 'function' ? request() : request,
        projects: () => session.projects(),
        mode,
        locatesPrints: true,
        keepsWarm: true,
        signal,
        onPlan: (targets) => results.forget(targets),
        onResult: (result) => view.add(result),
        onText: (text) => view.print(text),
        onOutcome,
      });
      for (const notice of notices.slice(told)) session.tell(MessageType.Warning, notice);
    });
  }

  #import(argument: unknown): void {
    const { session } = this;
    const given = typeof argument === 'object' && argument && 'paths' in argument ? argument.paths : argument;
    const paths = textsIn(given).map((path) =>
      path.startsWith('file:') ? session.pathOf(path) : resolve(session.home, path),
    );
    if (paths.length === 0)
      session.tell(MessageType.Error, 'importResults needs {paths: […]}: logs, or folders of them.');
    else
      this.#enqueue((view) => {
        const outcome = importResults(session.workspace, paths);
        for (const result of outcome.results) view.add(result);
        view.end(outcome, false);
      });
  }

  #show(what: 'output' | 'report', write: (view: RunView) => string): { uri: string } | undefined {
    const { session } = this;
    if (!this.#view) {
      session.tell(MessageType.Info, 'nothing has been run yet.');
      return undefined;
    }
    const path = write(this.#view);
    const uri = session.uriOf(path);
    const say = (): void => session.tell(MessageType.Info, `the ${what} is in ${path}`);
    if (!session.capabilities.window?.showDocument?.support) say();
    else
      session.send(
        session.connection.window
          .showDocument({ uri, takeFocus: true, external: what === 'report' })
          .then((shown) => shown?.success || say(), say),
      );
    return { uri };
  }
}
