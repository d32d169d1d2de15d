// The state of one runner process, filled in from the reporter's events or from the TeamCity log.

import type { DeclinedWork, Extra } from '../../model/events';
import type { Problem } from '../../model/problem';
import type { Frame, Outcome, Status } from '../../model/result';
import { fullName } from '../../model/test';
import type { Exit } from '../exec/processes/process';
import { causeIn } from './cause';
import { dumpAndDieMessage, placeOfDumpAndDie } from './dump-and-die';
import type { ResultTable, TestEnding, TestInRun } from './result-table';
import type { ProcessFacts } from './verdict';

const mostTextKept = 8 * 1024 * 1024;
const cutNote = '\n[The rest was left out: more than 8 MiB were printed outside the tests.]';

export type OutputSource = 'runner' | 'project';

export class ProcessState {
  /** Whether the runner came to the end of its run. */
  isFinished = false;
  /** Whether it got as far as listing its tests. */
  hasPlanned = false;
  failsOtherwise: boolean | undefined;
  /** Whether a shutdown function set the exit code, as Symfony's bridge does for deprecations. */
  hasExitedAtShutdown = false;
  /** The reporter's extras that were switched off. */
  readonly extrasOff = new Set<Extra>();
  declined: DeclinedWork | undefined;
  fatal: Outcome['fatal'];
  testsElsewhere = 0;
  assertions: number | undefined;
  readonly issues: ProcessFacts['issues'] = [];
  readonly statuses = new Set<Status>();
  /** The tests that have started and not ended. A launcher has one for each of its workers. */
  readonly running = new Set<TestInRun>();
  /** What was printed outside any test. */
  readonly text: Record<OutputSource, string> = { runner: '', project: '' };
  /** The end of all that was printed since a test last started or ended. */
  #lastOutput = '';

  constructor(
    readonly table: ResultTable,
    private readonly onText: (text: string, outputSource: OutputSource) => void,
  ) {}

  #keep(text: string, outputSource: OutputSource): void {
    const room = mostTextKept - this.text[outputSource].length;
    if (room >= 0)
      this.text[outputSource] += text.length > room ? structuredClone(text.slice(0, room)) + cutNote : text;
  }

  print(text: string, outputSource: OutputSource, by?: TestInRun, place?: Frame): void {
    if (text === '') return;
    this.#lastOutput = (this.#lastOutput + text).slice(-20_000);
    if (by) this.table.addOutput(by, text, place ? [{ ...place, text }] : []);
    else this.#keep(text, outputSource);
    if (!by) this.onText(text, outputSource);
  }

  start(testInRun: TestInRun): void {
    this.running.add(testInRun);
    this.#lastOutput = '';
  }

  end(testInRun: TestInRun, verdict: TestEnding, durationMs: number): void {
    this.running.delete(testInRun);
    this.statuses.add(verdict.status);
    this.table.record(testInRun, verdict, durationMs);
    this.#lastOutput = '';
  }

  /** Where `dd` was called, if that is what ended PHP. */
  #dumpAndDie({ code, problem }: Exit): Frame | undefined {
    const [dying] = this.running;
    const test = dying?.findTest();
    if (!dying || !test || code !== 1 || problem || this.fatal || this.isFinished) return undefined;
    const printed = this.table.printedBy(dying);
    const place = placeOfDumpAndDie(test, printed);
    if (place && !printed.prints?.length) this.table.addOutput(dying, '', [{ ...place, text: printed.output ?? '' }]);
    return place;
  }

  #problemOf(exit: Exit, dump: Frame | undefined): Problem | undefined {
    if (dump) return { kind: 'dumpAndDie', message: dumpAndDieMessage(dump) };
    if (exit.problem) return exit.problem;
    return this.isFinished && !this.fatal ? undefined : { kind: 'endedEarly', message: this.#describeEarlyEnd(exit) };
  }

  #describeEarlyEnd(exit: Exit): string {
    const [dying] = this.running;
    const when = dying
      ? `during ${fullName(dying.id, dying.dataSet)}`
      : this.statuses.size > 0
        ? 'early'
        : 'before any test ran';
    const { fatal } = this;
    const lastOutput = this.#lastOutput.replace(/^.*Premature end of PHP.*$/gm, '');
    // The end of a long dump does not explain anything, and is already shown with its test.
    if (dying && !fatal && exit.code === 1 && /\n[}\]]\s*$/.test(lastOutput))
      return `PHP ended ${when}, with exit code 1. Was dd() or exit() called?`;
    const cause = fatal ? `${fatal.message} in ${fatal.place.file} on line ${fatal.place.line}` : causeIn(lastOutput);
    return `PHP ended ${when}, with exit code ${exit.code}${cause ? `: ${cause}` : '. Was exit() or die() called?'}`;
  }

  /** Call once, when the process has ended. A test that was running is aborted. */
  close(exit: Exit): ProcessFacts {
    const dump = this.#dumpAndDie(exit);
    const problem = this.#problemOf(exit, dump);
    const { issues, testsElsewhere } = this;
    const facts = {
      problem,
      exitCode: exit.code,
      failsOtherwise: this.hasExitedAtShutdown || this.failsOtherwise,
      issues,
      testsElsewhere,
      statuses: [...this.statuses],
      lastOutput: causeIn(this.#lastOutput),
    };
    for (const testInRun of this.running)
      this.table.record(testInRun, {
        status: 'aborted',
        message: problem?.message ?? 'The runner did not say how this test ended.',
        abortedBy: problem?.kind,
        stack: [this.fatal?.place ?? dump ?? []].flat(),
        ...(dump && { isNotAtFault: true }),
      });
    return facts;
  }
}
