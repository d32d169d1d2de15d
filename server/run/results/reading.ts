// Joins one process's TeamCity stream, closing text, second log and exit status into results.

import { stripVTControlCharacters } from 'node:util';
import type { Rules } from '../../frameworks/phpunit/versions';
import { isFailure, type Result } from '../../model/result';
import type { Exit } from '../exec/process';
import type { Job } from '../plan/jobs';
import { causeIn, readClosingText } from './closing-text';
import { applyDefect, applyEvent } from './corrections';
import { Flow } from './flow';
import { Ledger } from './ledger';
import { eventLog, readEventLog, readStatusLog, statusLog } from './status-logs';
import { readLine } from './teamcity';

/** Characters of the text between two events, which at the end holds the closing lists. */
const mostKept = 32 * 1024 * 1024;

export interface Ending {
  /** Why the process could not do its job. */
  problems: string[];
  notices: string[];
  /** The runner failed the run though no test failed, as with `failOnRisky`. */
  failedAnyway: boolean;
}

export class Reading {
  readonly #ledger: Ledger;
  /** ParaTest has one for each worker. With any other runner, a second one was printed by a test. */
  readonly #flows = new Map<string | undefined, Flow>();
  #latest: Flow | undefined;
  /** Standard output and error since the last event. */
  #printed: string[] = [];
  #errors: string[] = [];
  #keptSize = 0;

  constructor(
    private readonly job: Job,
    private readonly rules: Rules,
    onResult: (result: Result) => void,
    private readonly onText: (text: string) => void,
  ) {
    this.#ledger = new Ledger(job.project, job.targets, onResult);
  }

  /** Returns whether the line was an event of the runner. */
  line(bytes: string, stream: 'stdout' | 'stderr'): boolean {
    const { mapping, runner } = this.job.project;
    const hasWorkers = runner?.name.startsWith('paratest') === true;
    const { text: before, message } = readLine(bytes);
    const id = message?.fields.flowId;
    if (message?.event === 'testCount' && !this.#flows.has(id) && (hasWorkers || this.#flows.size === 0))
      this.#flows.set(id, new Flow(this.#ledger, mapping, this.rules));
    const flow = message && this.#flows.get(id);
    const text = mapping.textToLocal(
      stripVTControlCharacters(flow || !message ? before : `${before}##teamcity[${message.event} …]`),
    );
    const kept = stream === 'stdout' ? this.#printed : this.#errors;
    this.#keptSize += text.length + 1;
    if (this.#keptSize < mostKept) kept.push(text);
    if (text !== '' || this.#latest?.complete) this.onText(`${text}\n`);
    this.#latest?.printed(`${text}\n`);
    if (!flow) return false;
    flow.event(message);
    this.#latest = flow;
    this.#printed = [];
    this.#errors = [];
    this.#keptSize = 0;
    return true;
  }

  /** Returns the notices, and whether each failure that they tell of is a broken provider of a test not selected. */
  #correct(said: string[], readLog: (name: string) => Buffer | undefined): { notices: string[]; othersOnly: boolean } {
    const defects = readClosingText(said);
    const notices = defects.flatMap((defect) => applyDefect(this.#ledger, defect));
    const failures = defects.flatMap(({ status, text }) => (isFailure(status) ? [text] : []));
    // PHPUnit's own summary means that its lists were there too, and those leave out the warnings it is told to ignore.
    const listsWarnings = said.some((line) => /^(?:OK \(\d|Tests: \d+, Assertions: )/.test(line));
    const [events, statuses] = [readLog(eventLog), readLog(statusLog)];
    for (const event of events ? readEventLog(events) : []) {
      if (event.status === 'warning' && listsWarnings) continue;
      if (!applyEvent(this.#ledger, event, this.job.project.mapping) && isFailure(event.status))
        failures.push(event.message);
    }
    for (const { name, status, message } of statuses ? readStatusLog(statuses) : [])
      if (this.#ledger.has(name)) this.#ledger.refine(name, { status, message, stack: [] });
    return { notices, othersOnly: failures.length > 0 && failures.every((text) => /^The data provider /m.test(text)) };
  }

  #abort(exit: Exit): string {
    const flows = [...this.#flows.values()];
    const cause = causeIn([...this.#errors, ...this.#printed]);
    const dying = flows.find(({ running }) => running);
    const where = dying ? `during ${dying.running}` : flows.length > 0 ? 'early' : 'before any test ran';
    const problem =
      exit.reason ??
      `PHP ended ${where}, with exit code ${exit.code}${cause ? `: ${cause}` : '. Was exit() or die() called?'}`;
    const [, file, line] = / in (.+) on line (\d+)$/.exec(cause) ?? [];
    const stack = file ? [{ file, line: Number(line) }] : [];
    for (const { running, output } of flows)
      if (running) this.#ledger.record(running, { status: 'aborted', message: problem, stack }, { output });
    const message = flows.length > 0 ? `Not reached. ${problem}` : problem;
    const endedEarly = !flows.every(({ complete }) => complete) || flows.length !== 1;
    for (const name of this.#ledger.missing(endedEarly))
      this.#ledger.record(name, { status: 'aborted', message, stack: [] });
    return problem;
  }

  /** Call once, when the process has ended. `narrowed` is for arguments of the user's, which can leave tests out. */
  finish(exit: Exit, narrowed: boolean, readLog: (name: string) => Buffer | undefined): Ending {
    const said = [...this.#printed, ...this.#errors];
    const { notices, othersOnly } = this.#correct(said, readLog);
    const flows = [...this.#flows.values()];
    const ranNothing =
      flows.length === 0 && said.some((line) => /^No tests executed|^\s*INFO\s+No tests found/.test(line));
    const complete = flows.length > 0 && flows.every((flow) => flow.complete);
    if (exit.reason || (!complete && !ranNothing) || exit.code > 2)
      return { problems: [this.#abort(exit)], notices, failedAnyway: false };

    const { all } = this.#ledger;
    const problems: string[] = [];
    const failed = all.some(({ status }) => isFailure(status));
    // One of several processes may well have nothing left to run; the run as a whole is judged on that.
    if (all.length === 0 && !(this.job.exact && narrowed))
      problems.push(`No tests executed${notices[0] ? `: ${notices[0]}` : '.'}`);
    const lacking = this.job.exact && !narrowed ? this.#ledger.missing(false) : [];
    // A run can stop at its first defect.
    const missing = all.every(({ status }) => status === 'passed') ? lacking : [];
    if (lacking.length > missing.length)
      notices.push(
        `The runner stopped before ${lacking[0]}${lacking.length > 1 ? ` and ${lacking.length - 1} more` : ''}.`,
      );
    if (missing.length > 0 && all.length > 0) problems.push(`The runner did not run ${missing[0]}.`);
    const message = `The runner did not run this test. ${problems[0] ?? ''}`.trim();
    for (const name of missing) this.#ledger.record(name, { status: 'aborted', message, stack: [] });
    // 10 and 11 load every provider of a file, and fail for a broken one even if its test was not selected.
    const failedAnyway =
      exit.code !== 0 &&
      all.length > 0 &&
      !failed &&
      missing.length === 0 &&
      !(othersOnly && this.job.args.includes('--filter'));
    if (failedAnyway) notices.unshift(`No test failed, but the runner ended with exit code ${exit.code}.`);
    return { problems, notices, failedAnyway };
  }
}
