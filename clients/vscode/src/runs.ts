// Starts runs, and shows each run of the server, whoever asked for it.

import { type TestController, TestRunRequest } from 'vscode';
import type { Notifications, RunFinished, RunReference, RunStarted, SentResult } from '../../../server/lsp/protocol';
import type { Coverage } from './coverage';
import { OutdatedResults } from './outdated';
import type { Server } from './server';
import { ShownRun } from './shown-run';
import type { TestTree } from './tree';

export type RunCommand = 'phptest.run' | 'phptest.debug' | 'phptest.runCoverage';

const names: Record<RunStarted['cause'], string | undefined> = {
  command: undefined,
  watch: 'Affected tests',
  import: 'Imported results',
  history: 'Earlier results',
  elsewhere: 'Run outside VS Code',
};

interface OpenRun {
  shown: ShownRun;
  mode?: RunStarted['mode'];
  onEnd?: () => void;
}

export class Runs {
  readonly #open = new Map<number, OpenRun>();
  readonly #outdated: OutdatedResults;
  /** Showing an event can mean loading items first, and the events must stay in order. */
  #queue: Promise<unknown> = Promise.resolve();
  /** The request that the runs of watch mode are shown under. */
  continuousRequest: TestRunRequest | undefined;

  constructor(
    private readonly controller: TestController,
    private readonly server: Server,
    private readonly tree: TestTree,
    private readonly coverage: Coverage,
  ) {
    this.#outdated = new OutdatedResults(controller);
    this.#on('phptest/runStarted', (started) => {
      this.#openRun(started).mode = started.mode;
    });
    this.#on('phptest/testsQueued', (event) => this.#openRun(event).shown.queue(event.tests));
    this.#on('phptest/testsStarted', (event) => this.#openRun(event).shown.start(event.tests));
    this.#on('phptest/testResult', (event) => this.#openRun(event).shown.add(event.results));
    this.#on('phptest/output', (event) => this.#openRun(event).shown.print(event.text));
    this.#on('phptest/runFinished', (outcome) => this.#finish(outcome));
    this.#on('phptest/runDropped', ({ runId }) => this.#end(runId));
    this.#on('phptest/resultsOutdated', ({ tests }) =>
      this.#outdated.mark(tests.flatMap((test) => tree.itemsOf(test))),
    );
  }

  #inTurn(work: () => unknown): void {
    this.#queue = this.server.logFailure(this.#queue.then(work));
  }

  #on<Method extends keyof Notifications>(method: Method, handle: (params: Notifications[Method]) => unknown): void {
    this.server.on(method, (params) => this.#inTurn(() => handle(params)));
  }

  #stop(runId: number): void {
    this.server.logFailure(this.server.execute('phptest.stop', { runId }));
  }

  #openRun({ runId, cause = 'command' }: RunReference & Partial<RunStarted>): OpenRun {
    const request = (cause === 'watch' && this.continuousRequest) || new TestRunRequest();
    const open = this.#open.get(runId) ?? {
      shown: new ShownRun(this.tree, request, () => {
        const run = this.controller.createTestRun(request, names[cause], cause !== 'history');
        run.token.onCancellationRequested(() => this.#stop(runId));
        return run;
      }),
    };
    this.#open.set(runId, open);
    return open;
  }

  /** A run for a request of VS Code's. */
  show(request: TestRunRequest): ShownRun {
    const run = this.controller.createTestRun(request);
    return new ShownRun(this.tree, request, () => run);
  }

  /** Resolves when the run has ended. It is stopped by VS Code's button, or by `signal`. */
  async start(command: RunCommand, shown: ShownRun, signal?: AbortSignal): Promise<void> {
    const { token } = shown.run;
    // VS Code asks for trust before a run, and granting it restarts the server, which would end the run.
    await this.server.restarted;
    return new Promise((onEnd) =>
      this.#inTurn(async () => {
        try {
          const { runId } = await this.server.execute(command, this.tree.selectionOf(shown.request));
          this.#open.set(runId, { shown, onEnd });
          if (token.isCancellationRequested || signal?.aborted) this.#stop(runId);
          token.onCancellationRequested(() => this.#stop(runId));
          signal?.addEventListener('abort', () => this.#stop(runId));
        } catch (error) {
          shown.fail(error instanceof Error ? error.message : String(error));
          shown.end();
          onEnd();
        }
      }),
    );
  }

  async #finish(outcome: RunFinished): Promise<void> {
    const { shown, mode } = this.#openRun(outcome);
    try {
      await shown.finish(outcome);
      if (mode === 'coverage' && shown.items.length > 0 && outcome.status !== 'aborted')
        await this.coverage.addTo(shown.run, shown.request);
    } finally {
      this.#end(outcome.runId);
    }
    if (shown.corrections.length > 0) await this.#correct(shown.corrections);
  }

  async #correct(results: SentResult[]): Promise<void> {
    const request = new TestRunRequest(results.flatMap((result) => this.tree.itemsOf(result)));
    const shown = new ShownRun(this.tree, request, () => this.controller.createTestRun(request, 'Second attempts'));
    await shown.add(results, true).finally(() => shown.end());
  }

  #end(runId: number): void {
    const open = this.#open.get(runId);
    this.#open.delete(runId);
    for (const item of open?.shown.items ?? []) this.#outdated.noteResult(item);
    open?.shown.end();
    open?.onEnd?.();
  }

  /** A new server does not track the old one's results, so none of them may look current. */
  serverEnded(): void {
    this.#inTurn(() => {
      for (const runId of this.#open.keys()) this.#end(runId);
      this.#outdated.markAll();
    });
  }
}
