// What the client sees of one run: progress, results in batches, output, and the report's page.
import { join, relative } from 'node:path';
import { MessageType, type WorkDoneProgressServerReporter } from 'vscode-languageserver/node';
import { cacheFolderFor, writeAtomically } from '../base/cache';
import { type Outcome, type Result, resultKey } from '../model/result';
import { coverageTotals, percent, sumOf } from '../report/coverage';
import { asHtml } from '../report/html';
import { TerminalReport } from '../report/terminal';
import { countsOf, summarise } from '../report/text';
import type { Session } from './session';

const batchMs = 100;
const pageMs = 1000;
const mostOutputKept = 8 * 1024 * 1024;

export class RunView {
  readonly #results = new Map<string, Result>();
  readonly #batch = new Map<string, Result>();
  #text = '';
  #output = '';
  #outcome: Outcome | undefined;
  readonly #progress: Promise<WorkDoneProgressServerReporter>;
  readonly #timer: NodeJS.Timeout;
  #pageWrittenAt = 0;

  /** `keepsPage` is for a user who has the report open. */
  constructor(
    private readonly session: Session,
    private readonly runId: number,
    private readonly onResults: () => void,
    public keepsPage: boolean,
  ) {
    this.#notify('runStarted', {});
    // Not awaited: a client that never answers must not hold up the run.
    this.#progress = session.connection.window.createWorkDoneProgress();
    session.send(this.#progress.then((shown) => shown.begin('Running tests')));
    this.#timer = setInterval(() => session.guard('the run', () => this.#flush()), batchMs);
  }

  #notify(name: string, params: object): void {
    this.session.notifyPlugin(name, { runId: this.runId, ...params });
  }

  add(result: Result): void {
    this.session.results.add(result);
    for (const results of [this.#results, this.#batch]) results.set(resultKey(result), result);
  }

  print(text: string): void {
    if (this.#output.length > mostOutputKept) return;
    this.#output += text;
    this.#text += text;
  }

  #flush(): void {
    if (this.#text !== '') this.#notify('output', { text: this.#text });
    if (this.#batch.size > 0) {
      this.#notify('testResult', { results: [...this.#batch.values()].map(({ anchor: _, ...result }) => result) });
      this.session.send(this.#progress.then((shown) => shown.report(`${this.#results.size} done`)));
    }
    if (this.#batch.size > 0 || this.#outcome) this.onResults();
    this.#batch.clear();
    this.#text = '';
    if (this.keepsPage && (this.#outcome || Date.now() - this.#pageWrittenAt > pageMs)) this.writePage();
  }

  end(outcome: Outcome, withCoverage: boolean): void {
    const { session } = this;
    const { workspace } = session;
    const { status, problems, notices, results } = outcome;
    clearInterval(this.#timer);
    this.#outcome = outcome;
    const report = new TerminalReport(
      workspace,
      workspace.projects.around(session.home).settings,
      (path) => path,
      false,
    );
    const closing = `\n${report.describe(outcome, 'pretty').slice(-mostOutputKept)}`;
    this.#output += closing;
    this.#text += closing;
    session.guard('the run', () => this.#flush());
    const covered = withCoverage
      ? [`${percent(sumOf(coverageTotals(workspace.projects.loaded)))} of lines covered`]
      : [];
    const isError = status === 'aborted' && !outcome.isStopped;
    const type = isError
      ? MessageType.Error
      : status === 'failed' || notices[0]
        ? MessageType.Warning
        : MessageType.Info;
    session.tell(
      type,
      problems[0] ??
        [summarise(outcome), ...covered, ...notices.slice(0, 1).map((notice) => notice.replaceAll('\n', ': '))].join(
          '. ',
        ),
    );
    this.#notify('runFinished', { status, problems, notices, counts: countsOf(results), summary: summarise(outcome) });
    session.send(this.#progress.then((shown) => shown.done()));
  }

  #write(name: string, content: string): string {
    const path = join(cacheFolderFor(this.session.home), name);
    writeAtomically(path, content);
    return path;
  }

  writeOutput(): string {
    return this.#write('output.log', this.#output);
  }

  writePage(): string {
    const { workspace } = this.session;
    const outcome = this.#outcome ?? { results: [...this.#results.values()] };
    const pathOf = (path: string): string => relative(this.session.home, path);
    const path = this.#write(
      'report.html',
      asHtml(workspace, { outcome, coverage: coverageTotals(workspace.projects.loaded), pathOf }),
    );
    this.#pageWrittenAt = Date.now();
    return path;
  }
}
