import { join } from 'node:path';
import { MessageType } from 'vscode-languageserver/node';
import { cacheFolderFor, writeAtomically } from '../project/cache';
import { countsOf, describeOutcome, summarise } from '../report/text';
import type { Result } from '../run/result';
import { runTests } from '../run/run';
import type { Selection } from '../run/selection';
import { failedSelection, selectionFor } from './run-request';
import type { Session } from './session';

const batchMs = 100;
const mostOutputKept = 8 * 1024 * 1024;

/** Runs selections one after another in the background, so an older result never overwrites a newer one. */
export class Runs {
  #queue: Promise<void> = Promise.resolve();
  readonly #pending = new Set<AbortController>();
  #last: (() => Selection) | undefined;
  #runId = 0;
  #output = '';

  readonly commands: Record<string, (argument: unknown) => void> = {
    'phptest.run': (argument) => this.#start(() => selectionFor(this.session, argument)),
    'phptest.runFailed': () => this.#start(() => failedSelection(this.session)),
    'phptest.runLast': () =>
      this.#last ? this.#start(this.#last) : this.session.tell(MessageType.Info, 'nothing has been run yet.'),
    'phptest.stop': () => {
      for (const controller of this.#pending) controller.abort();
    },
    'phptest.showOutput': () => this.#showOutput(),
    'phptest.clearResults': () => {
      this.session.results.clear();
      this.onResults();
    },
  };

  constructor(
    private readonly session: Session,
    private readonly onResults: () => void,
  ) {}

  get running(): boolean {
    return this.#pending.size > 0;
  }

  #start(select: () => Selection): void {
    const controller = new AbortController();
    this.#last = select;
    this.#pending.add(controller);
    this.#queue = this.#queue
      // The command's answer goes out first.
      .then(() => new Promise((resolve) => setImmediate(resolve)))
      .then(() => (controller.signal.aborted ? undefined : this.#run(select(), controller.signal)))
      .catch((error: unknown) => this.session.tell(MessageType.Error, `the run could not go on: ${error}`))
      .finally(() => this.#pending.delete(controller));
  }

  #notify(name: string, params: object): void {
    const { capabilities, connection } = this.session;
    if (capabilities.experimental?.phptest)
      this.session.send(connection.sendNotification(`phptest/${name}`, { runId: this.#runId, ...params }));
  }

  async #run(selection: Selection, signal: AbortSignal): Promise<void> {
    const { session } = this;
    const { results, workspace } = session;
    this.#runId++;
    this.#output = '';
    this.#notify('runStarted', {});
    // Not awaited: a client that never answers must not hold up the run.
    const progress = session.connection.window.createWorkDoneProgress();
    session.send(progress.then((shown) => shown.begin('Running tests')));
    const seen = new Set<string>();
    let batch: Result[] = [];
    let text = '';
    const flush = (): void => {
      if (text !== '') this.#notify('output', { text });
      if (batch.length > 0) {
        this.#notify('testResult', { results: batch.map(({ anchor: _, ...result }) => result) });
        session.send(progress.then((shown) => shown.report(`${seen.size} done`)));
        this.onResults();
      }
      [batch, text] = [[], ''];
    };
    const timer = setInterval(flush, batchMs);
    try {
      const outcome = await runTests(workspace, selection, {
        signal,
        onJob: (targets) => results.forget(targets),
        onResult: (result) => {
          seen.add(`${result.id} ${result.dataSet}`);
          results.add(result);
          batch.push(result);
        },
        onText: (more) => {
          if (this.#output.length > mostOutputKept) return;
          this.#output += more;
          text += more;
        },
      });
      const { status, problems, notices } = outcome;
      if (selection.kind === 'targets' && outcome.results.length === 0) results.forget(selection.targets);
      this.#output += `\n${describeOutcome(outcome, (path) => path)}`;
      if (batch.length === 0) this.onResults();
      flush();
      const type =
        status === 'aborted' && !signal.aborted
          ? MessageType.Error
          : status === 'failed' || notices[0]
            ? MessageType.Warning
            : MessageType.Info;
      session.tell(
        type,
        problems[0] ??
          [summarise(outcome), ...notices.slice(0, 1).map((notice) => notice.replaceAll('\n', ': '))].join('. '),
      );
      this.#notify('runFinished', { status, problems, counts: countsOf(outcome.results), summary: summarise(outcome) });
    } finally {
      clearInterval(timer);
      session.send(progress.then((shown) => shown.done()));
    }
  }

  #showOutput(): void {
    const { session } = this;
    const path = join(cacheFolderFor([...session.folders.keys()][0] ?? process.cwd()), 'output.log');
    writeAtomically(path, this.#output || 'Nothing has been run yet.\n');
    if (session.capabilities.window?.showDocument?.support)
      session.send(session.connection.window.showDocument({ uri: session.uriOf(path), takeFocus: true }));
    else session.tell(MessageType.Info, `the output is in ${path}`);
  }
}
