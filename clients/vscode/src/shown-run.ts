// One run of the server as a test run of VS Code.

import { type Location, type TestItem, TestMessage, type TestRun, type TestRunRequest } from 'vscode';
import type { RunFinished, SentResult, TestReference } from '../../../server/lsp/protocol';
import { failureMessage, locationOf } from './failure';
import type { TestTree } from './tree';

/** How often the files of results that have no item yet are loaded again, for data sets that only a run can tell. */
const reloadMs = 1000;
/** In a longer batch, the earlier tests have already ended, and each change of state is slow in VS Code. */
const mostShownRunning = 32;

type State = 'passed' | 'failed' | 'errored' | 'skipped';

/** VS Code has four states. What neither passed nor failed, such as a risky test, is "skipped". */
function stateOf({ status, isStopped, isUnreached }: SentResult): State {
  if (status === 'aborted') return isStopped || isUnreached ? 'skipped' : 'errored';
  return status === 'passed' || status === 'failed' || status === 'errored' ? status : 'skipped';
}

const isRed = (state: State | undefined): boolean => state === 'failed' || state === 'errored';

function leavesOf(item: TestItem): TestItem[] {
  return item.children.size > 0 ? [...item.children].flatMap(([, child]) => leavesOf(child)) : [item];
}

export class ShownRun {
  #run: TestRun | undefined;
  readonly #shown = new Map<TestItem, { state: State; outputLength: number }>();
  /** Within one run, VS Code does not let a later result replace a failure, as a pass on a retry must. */
  readonly corrections: SentResult[] = [];
  #withoutItem: SentResult[] = [];
  /** The data sets that are known only from an earlier run, with the URIs of their files. */
  readonly #remembered = new Map<TestItem, string>();
  #hasEnded = false;
  #reloadedAt = 0;
  #text = '';

  /** `create` is called when there is something to show, so that a save which affects no test leaves no empty run. */
  constructor(
    private readonly tree: TestTree,
    readonly request: TestRunRequest,
    private readonly create: () => TestRun,
  ) {}

  get run(): TestRun {
    if (!this.#run) {
      this.#run = this.create();
      this.print(this.#text);
    }
    return this.#run;
  }

  /** The items that have a result. */
  get items(): TestItem[] {
    return [...this.#shown.keys()];
  }

  print(text: string, location?: Location, item?: TestItem): void {
    if (!this.#run) this.#text += text;
    else if (text !== '') this.#run.appendOutput(text.replace(/\r?\n/g, '\r\n'), location, item);
  }

  async queue(tests: TestReference[]): Promise<void> {
    await this.tree.loadFilesOf(tests);
    for (const test of tests)
      for (const item of this.tree.itemsOf(test).flatMap(leavesOf)) {
        this.run.enqueued(item);
        if (!item.uri && test.uri) this.#remembered.set(item, test.uri);
      }
  }

  start(tests: TestReference[]): void {
    for (const item of tests.slice(-mostShownRunning).flatMap((test) => this.tree.itemsOf(test)))
      if (!this.#shown.has(item)) this.run.started(item);
  }

  async add(results: SentResult[], isLast = false): Promise<void> {
    const all = [...this.#withoutItem, ...results];
    if (isLast || Date.now() - this.#reloadedAt > reloadMs) {
      await this.tree.loadFilesOf(all);
      this.#reloadedAt = Date.now();
    }
    this.#withoutItem = all.filter((result) => this.tree.itemsOf(result).length === 0);
    for (const result of all)
      this.tree.itemsOf(result).forEach((item, index) => void this.#show(result, item, index === 0));
  }

  /** Where several suites hold a test, only the first of its items gets the message. */
  #show(result: SentResult, item: TestItem, isFirst: boolean): void {
    const { run } = this;
    const { durationMs, output = '', headline } = result;
    const [state, before] = [stateOf(result), this.#shown.get(item)];
    this.#shown.set(item, { state, outputLength: output.length });
    const printed = output.slice(before?.outputLength);
    if (isFirst && printed !== '') this.print(printed.replace(/\n?$/, '\n'), undefined, item);
    if (state === before?.state) return;
    if (state === 'failed' || state === 'errored') {
      run[state](item, isFirst ? failureMessage(result, item) : [], durationMs);
      return;
    }
    if (before && isFirst) this.corrections.push(result);
    if (isFirst && headline && result.status !== 'aborted')
      this.print(`${item.label} (${result.flaky ? 'flaky' : result.status}): ${headline}\n`, undefined, item);
    if (state === 'passed') run.passed(item, durationMs);
    else run.skipped(item);
  }

  /** A run can fail with no failed test, or fail in a test that the tree lacks. Neither may look green. */
  async finish({ status, isStopped, problems, notices, summary, fatal }: RunFinished): Promise<void> {
    await this.add([], true);
    const maybeGone = [...this.#remembered].flatMap(([item, uri]) => (this.#shown.has(item) ? [] : uri));
    await this.tree.loadFiles([...new Set(maybeGone)]);
    const unshown = this.#withoutItem.filter((result) => isRed(stateOf(result)));
    const hasFailed = !isStopped && (status === 'failed' || status === 'aborted');
    const isExplained = [...this.#shown.values()].some(({ state }) => isRed(state));
    const reasons = [
      ...unshown.map(({ nodeId, headline }) => `${nodeId}: ${headline}`),
      ...(hasFailed && !isExplained
        ? problems.length > 0
          ? problems
          : [...notices, `The run failed: ${summary}`]
        : []),
    ];
    if (reasons.length > 0) this.fail(reasons.join('\n'), locationOf(fatal?.place));
  }

  /** Marks what the user asked to run. */
  fail(reason: string, location?: Location): void {
    const message = Object.assign(new TestMessage(reason), { location });
    const items = this.request.include ?? this.tree.projects;
    items.forEach((item, index) => void this.run.errored(item, index === 0 ? message : []));
  }

  end(): void {
    if (!this.#hasEnded) this.#run?.end();
    this.#hasEnded = true;
  }
}
