// What `run` prints and writes, while the tests run and after.

import { fstatSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { isDirectory, statOf } from '../base/disk';
import { isFirstTime } from '../base/files/cache';
import { isOutputStream } from '../base/files/streams';
import { replaceReport } from '../base/files/user-files';
import { escapeControlCharacters } from '../base/text/plain-text';
import { projectsAt } from '../index/listing';
import type { Workspace } from '../index/workspace';
import { messagesOf } from '../model/problem';
import { type Outcome, type Result, resultKey, statusOfRun } from '../model/result';
import type { Project } from '../project/project';
import { coverageTotals, describeCoverage, type FileTotal } from '../report/coverage';
import { withCrashLocated } from '../report/failure/crash';
import { asHtml, type Page } from '../report/html';
import { asJson, asJunit, asTap } from '../report/logs';
import { TerminalReport, type TextFormat } from '../report/terminal';
import { summarise } from '../report/text';
import { untouchedReportsNotice } from '../run/project-run';
import { CommandLineError, shown, workingDirectory } from './paths';

export interface OutputFlags {
  format: TextFormat | 'json' | 'tap' | 'junit';
  coverage?: boolean;
  html?: string;
  slowest?: number;
  /** The runner's own arguments may ask it for text, as `--coverage-text` does. */
  showsRunnerText?: boolean;
  /** In watch mode, the notices of the run before. */
  toldNotices?: Set<string>;
}

const lettersOnALine = 80;
const clearLine = '\r\x1b[K';

export function isColoured(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  return !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY === true && TERM !== 'dumb');
}

/** Whether stdout and stderr go to the same place. If not, the reason why nothing ran is printed on stderr too. */
function errorsGoWithOutput(): boolean {
  const [output, errors] = [fstatSync(1), fstatSync(2)];
  return output.dev === errors.dev && output.ino === errors.ino;
}

function tell(messages: readonly string[]): void {
  for (const message of messages) console.error(`phptest-ls: ${escapeControlCharacters(message)}`);
}

export class RunOutput {
  readonly #results = new Map<string, Result>();
  readonly #report: TerminalReport;
  readonly #timers: NodeJS.Timeout[] = [];
  readonly #isLive: boolean;
  readonly #startedAt = new Date();

  constructor(
    private readonly workspace: Workspace,
    private readonly flags: OutputFlags,
  ) {
    const { settings } = workspace.projects.around(workingDirectory);
    this.#report = new TerminalReport(
      workspace,
      { ...settings, slowest: flags.slowest ?? settings.slowest },
      shown,
      isColoured(),
    );
    this.#isLive = process.stderr.isTTY && process.env.TERM !== 'dumb' && flags.format !== 'progress';
    const soFar = (): Pick<Outcome, 'results'> => ({ results: [...this.#results.values()] });
    this.#writePage(soFar());
    const progress = (): string =>
      (this.#results.size > 0 ? `Running: ${summarise(soFar())}` : 'Running…').slice(
        0,
        (process.stderr.columns || lettersOnALine) - 1,
      );
    if (this.#isLive) this.#timers.push(setInterval(() => process.stderr.write(clearLine + progress()), 100).unref());
    if (flags.html) this.#timers.push(setInterval(() => this.#writePage(soFar()), 1000).unref());
  }

  get #showsRunnerText(): boolean {
    const printsReport = ({ config }: Project): boolean =>
      [...(config?.logs ?? []), ...(config?.coverageReports ?? [])].some(({ path }) => path && isOutputStream(path));
    return this.flags.showsRunnerText || this.workspace.projects.loaded.some(printsReport);
  }

  #coverage(): FileTotal[] {
    return coverageTotals(projectsAt(this.workspace, workingDirectory));
  }

  #writePage(outcome: Page['outcome']): void {
    const { html } = this.flags;
    if (!html) return;
    // A pipe or a device cannot be overwritten, so it gets only the final report.
    const isStream = isOutputStream(html) || (statOf(html)?.isFile() === false && !isDirectory(html));
    if (isStream && !('status' in outcome)) return;
    try {
      const projectName = basename(this.workspace.projects.around(workingDirectory).root);
      const page = { outcome, projectName, startedAt: this.#startedAt, coverage: this.#coverage(), pathOf: shown };
      const text = asHtml(this.workspace, page);
      if (isOutputStream(html)) process[/(?:stderr|2)$/.test(html) ? 'stderr' : 'stdout'].write(text);
      else replaceReport(resolve(html), text);
    } catch (error) {
      // Only a failure of the final write is reported. Nothing could catch an error thrown from the timer.
      if (this.#timers.length === 0)
        throw new CommandLineError(`${html} could not be written: ${error instanceof Error ? error.message : error}`);
    }
  }

  /** A result can come again: when it is repeated, prints late or passes on a retry. */
  add(result: Result): void {
    const isNew = !this.#results.has(resultKey(result));
    this.#results.set(resultKey(result), result);
    if (isNew && this.flags.format === 'progress')
      process.stdout.write(this.#report.letterOf(result) + (this.#results.size % lettersOnALine === 0 ? '\n' : ''));
  }

  /** A notice that comes with every run is shown only once, unless the counts would be misleading without it. */
  #newNotices({ notices, results, status }: Outcome): string[] {
    const { toldNotices } = this.flags;
    const { root } = this.workspace.projects.around(workingDirectory);
    const countsTellAll = results.length > 0 && status === statusOfRun(results.map((result) => result.status));
    const isNew = (notice: string): boolean =>
      notice === untouchedReportsNotice ? isFirstTime(root, notice) : !countsTellAll || !toldNotices?.has(notice);
    const fresh = notices.filter(isNew);
    toldNotices?.clear();
    for (const notice of notices) toldNotices?.add(notice);
    return fresh;
  }

  end(ended: Outcome): void {
    const outcome = withCrashLocated(this.workspace, ended);
    for (const timer of this.#timers.splice(0)) clearInterval(timer);
    if (this.#isLive) process.stderr.write(clearLine);
    const { format } = this.flags;
    const coverage = this.flags.coverage && outcome.problems.length === 0 ? this.#coverage() : undefined;
    const runnerText =
      this.#showsRunnerText && outcome.runnerText ? `${escapeControlCharacters(outcome.runnerText)}\n\n` : '';
    if (format === 'json' || format === 'tap' || format === 'junit') {
      process.stdout.write({ json: asJson, tap: asTap, junit: asJunit }[format](outcome, shown, coverage));
      process.stderr.write(runnerText);
      // Only JSON has a place for notices.
      tell([...messagesOf(outcome.problems), ...(format === 'json' ? [] : this.#newNotices(outcome))]);
      if (coverage && format !== 'json') process.stderr.write(describeCoverage(coverage));
    } else {
      const text =
        this.#report.describe({ ...outcome, notices: this.#newNotices(outcome) }, format) +
        (coverage ? `\n${describeCoverage(coverage)}` : '');
      process.stdout.write((format === 'progress' ? '\n\n' : '') + runnerText + text);
      if (outcome.results.length === 0 && !errorsGoWithOutput()) tell(messagesOf(outcome.problems));
    }
    this.#writePage(outcome);
  }
}
