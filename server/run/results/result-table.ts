// The results of one round of processes in one project, and which of the planned tests have one.

import type { Span } from '../../base/source';
import type { TestSelector } from '../../model/job';
import { selectorOf } from '../../model/job';
import type { Frame, Print, Result, Status } from '../../model/result';
import { isFailure, resultKey, worst } from '../../model/result';
import type { Target, Test } from '../../model/test';
import { locate, type TestPlaces } from './locating';
import { TextBudget } from './text-budget';

/** All that is needed of a test's code to record its results. */
export interface TestSummary {
  /** The files that it is written in, its own first. */
  files: readonly string[];
  /** The line of its name, and the offsets of the whole test in that file. */
  location: Frame;
  extent: Span;
  /** The hash of its code, and that of each data set by name. */
  own: string;
  dataSets: ReadonlyMap<string, string> | undefined;
}

/** A test or data set that takes part in a run: the runner has planned, started or finished it. */
export interface TestInRun extends Pick<Result, 'id' | 'dataSet' | 'testFile'> {
  /** The `resultKey` of its result. It is made once, since a large run looks it up very often. */
  key: string;
  /** Returns undefined when the index does not know it. With a `summary`, its file is read only when this is called. */
  findTest(): Test | undefined;
  /** Set if an earlier run has read the same code. */
  summary?: TestSummary;
  /** Finds where a test with a `summary` is written, without parsing its file. */
  findPlaces?(): TestPlaces | undefined;
  /** What selects it for another run. */
  selector: TestSelector;
  /** Where the runner says that it is written. */
  place?: Frame;
  hasDependencies?: boolean;
  /** False for something that the runner reports like a test but is not one, such as a class hook that threw. */
  isPlanned?: boolean;
}

export type TestEnding = Pick<
  Result,
  'status' | 'message' | 'stack' | 'comparison' | 'causes' | 'flaky' | 'abortedBy' | 'isUnreached' | 'isNotAtFault'
>;

const mostOutputKept = 1024 * 1024;
const outputNote = '\n[The rest was left out: the test printed more than 1 MiB.]';

interface Printed extends Pick<Result, 'output' | 'prints'> {
  /** Whether it was cut, so that nothing more is added. */
  isCut?: boolean;
}

/** Each kind of text has its own budget, so that the output of passing tests cannot crowd out that of failures. */
function newBudgets(): Record<'messages' | 'passingOutput' | 'failingOutput', TextBudget> {
  return { messages: new TextBudget(), passingOutput: new TextBudget(), failingOutput: new TextBudget() };
}

export function withKey(testInRun: Omit<TestInRun, 'key'>): TestInRun {
  return Object.assign(testInRun, { key: resultKey(testInRun) });
}

export function testInRunOf(target: Target): TestInRun {
  const { test, dataSet } = target;
  return withKey({ id: test.id, dataSet, testFile: test.file, findTest: () => test, selector: selectorOf(target) });
}

function locationOf(
  { summary, findPlaces, findTest, place }: TestInRun,
  verdict: TestEnding,
): Pick<Result, 'location' | 'anchor'> {
  const { status, stack } = verdict;
  if (summary && status === 'passed' && stack.length === 0) return { location: summary.location };
  const test = findPlaces?.() ?? findTest();
  return test
    ? locate(test, verdict)
    : { location: stack.find(({ file }) => file === place?.file) ?? place ?? stack[0] };
}

export class ResultTable {
  readonly results = new Map<string, Result>();
  /** Every test that was planned or has a result, by the key of its result. */
  readonly testsInRun = new Map<string, TestInRun>();
  /** How often each is planned, and how often it has ended. A repeated test is planned several times. */
  readonly #planned = new Map<string, number>();
  readonly #ended = new Map<string, number>();
  readonly #printed = new Map<string, Printed>();
  #budgets = newBudgets();

  constructor(private readonly onResult: (result: Result, testInRun: TestInRun | undefined) => void) {}

  /** Call before the same tests are run again from the start. */
  clear(): void {
    for (const map of [this.results, this.testsInRun, this.#planned, this.#ended, this.#printed]) map.clear();
    this.#budgets = newBudgets();
  }

  /** `times` is how often one process plans it. Workers that share a suite each plan all of it. */
  plan(testInRun: TestInRun, times: number): void {
    const { key } = testInRun;
    testInRun.isPlanned = true;
    this.testsInRun.set(key, testInRun);
    this.#planned.set(key, Math.max(this.#planned.get(key) ?? 0, times));
  }

  /** Text can come before the test's result, or on standard error after it. */
  addOutput(testInRun: TestInRun, text: string, prints: readonly Print[] = []): void {
    const { key } = testInRun;
    const { output = '', prints: known = [], isCut } = this.#printed.get(key) ?? {};
    if (isCut) return;
    const room = mostOutputKept - outputNote.length - output.length;
    // Copied, since a slice would keep the whole text alive.
    const fitting = (added: string): string =>
      added.length > room ? structuredClone(added.slice(0, room)) + outputNote : added;
    for (const print of prints) {
      const last = known.at(-1);
      const printed = text === '' ? print.text : fitting(print.text);
      if (last?.file === print.file && last.line === print.line) last.text += printed;
      else known.push({ ...print, text: printed });
    }
    const added = fitting(text);
    this.#printed.set(key, { output: output + added, prints: known, isCut: text.length > room });
    const result = this.results.get(key);
    if (!result) return;
    this.#fitOutput(key, result.status, added.length);
    this.#set(key, result);
  }

  /** Output counts against the run's budget once its test has ended. `added` is for what comes after that. */
  #fitOutput(key: string, status: Status, added?: number): void {
    const output = this.#printed.get(key)?.output;
    if (!output) return;
    const budget = isFailure(status) ? this.#budgets.failingOutput : this.#budgets.passingOutput;
    if (!budget.takes(added ?? output.length))
      this.#printed.set(key, { output: budget.excerptOf(output), isCut: true });
  }

  printedBy({ key }: TestInRun): Pick<Result, 'output' | 'prints'> {
    return this.#printed.get(key) ?? {};
  }

  /** If a test ends several times, its worst result is kept. */
  record(testInRun: TestInRun, verdict: TestEnding, durationMs = 0): void {
    const { key, id, dataSet, testFile } = testInRun;
    const before = this.results.get(key);
    const stands = before && worst([before.status, verdict.status]) === before.status;
    const location = locationOf(testInRun, verdict);
    this.testsInRun.set(key, testInRun);
    this.#ended.set(key, (this.#ended.get(key) ?? 0) + 1);
    if (!before) this.#fitOutput(key, verdict.status);
    this.#set(key, {
      id,
      dataSet,
      testFile,
      ...(stands
        ? before
        : { ...(verdict.message || verdict.comparison ? this.#budgets.messages.fit(verdict) : verdict), ...location }),
      durationMs: (before?.durationMs ?? 0) + durationMs,
    });
  }

  #set(key: string, result: Result): void {
    const printed = this.#printed.get(key);
    const output = printed?.output?.replace(/^\n+/, '').trimEnd() || undefined;
    const whole = printed ? { ...result, output, prints: printed.prints?.length ? printed.prints : undefined } : result;
    this.results.set(key, whole);
    this.onResult(whole, this.testsInRun.get(key));
  }

  /** The planned tests that did not end as often as planned. */
  get unreached(): TestInRun[] {
    const unreached: TestInRun[] = [];
    this.#planned.forEach((times, key) => {
      const testInRun = (this.#ended.get(key) ?? 0) < times && this.testsInRun.get(key);
      if (testInRun) unreached.push(testInRun);
    });
    return unreached;
  }
}
