// Runs one project's selection: its process or its workers, and then its retries.

import { mkdirSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { temporaryName } from '../base/files/leftovers';
import { isOutputStream } from '../base/files/streams';
import { temporary } from '../base/files/temporary-files';
import { writeReport } from '../base/files/user-files';
import { memoize } from '../base/memoize';
import { isSystemError } from '../base/system-error';
import { XmlError } from '../base/xml/element';
import { CannotRunError } from '../model/cannot-run-error';
import type { Job, ProjectSelection, RunnerTraits } from '../model/job';
import { isPartial } from '../model/job';
import type { Result } from '../model/result';
import { resultKey } from '../model/result';
import type { Target } from '../model/test';
import type { Environment } from './exec/environment';
import type { EndedProcess, ProcessContext } from './exec/job-process';
import { runJob } from './exec/job-process';
import { loadedDrivers } from './exec/probes';
import { UnwritableTempFolder } from './exec/temp-folder';
import { prepareWorker, workerEnvironment } from './exec/workers';
import { historyOf } from './history/history';
import type { RunOrigin } from './history/run-origin';
import type { Shard } from './plan/sharding';
import { assignmentOfShard, workerJobs } from './plan/sharding';
import { splitFor } from './plan/splitting';
import { noticeOf } from './results/extras';
import { joinJunitLogs } from './results/junit-parts';
import type { RunListener } from './results/reporter-reader';
import type { TestInRun } from './results/result-table';
import { ResultTable, testInRunOf } from './results/result-table';
import { afterRetry, toRetry } from './results/retries';
import { SuiteFallback } from './suite-fallback';

export interface RunOptions extends RunListener, Pick<ProcessContext, 'signal' | 'keepsWarm' | 'onCommand' | 'onText'> {
  runnerArguments?: string[];
  /** These win over the project's settings. */
  parallel?: number | boolean;
  retries?: number;
  shard?: Shard;
  /** Whether to find the lines that print. */
  locatesPrints?: boolean;
  /** Can come again for the same data set, when it is repeated, prints late or passes on a retry. */
  onResult?(result: Result): void;
}

export const untouchedReportsNotice =
  'The logs and reports of the configuration were left as they are, since only some tests ran.';

/** The TeamCity log needs no file, so a full disk need not stop a run. */
function unlessUnwritable(error: unknown): undefined {
  if (error instanceof UnwritableTempFolder) return undefined;
  throw error;
}

/** Whether a process ran no test, because the reporter could not be loaded or could not do what was asked. */
function isRefused({ refusedReporter, processState }: EndedProcess): boolean {
  return refusedReporter || processState.declined !== undefined;
}

/** Where workers claim their classes. Without it, each takes a fixed share. */
function makeClaimsFolder(): { path: string; remove(): void } | undefined {
  const path = join(tmpdir(), temporaryName());
  const remove = temporary(path);
  try {
    mkdirSync(path, { mode: 0o700 });
    return { path, remove };
  } catch {
    return undefined;
  }
}

export class ProjectRun {
  readonly table: ResultTable;
  readonly ended: EndedProcess[] = [];
  readonly notices: string[] = [];
  /** Errors in producing output other than the results, such as a JUnit log. */
  readonly problems: string[] = [];
  /** The planned tests that the runner stopped before, and the selected ones that it did not find. */
  unreached: TestInRun[] = [];
  missing: TestInRun[] = [];
  readonly traits: RunnerTraits;
  /** Says which results are not to be shown yet, since the run is about to be repeated. */
  #isDoubtful: ((result: Result) => boolean) | undefined;

  constructor(
    private readonly context: ProcessContext,
    private readonly options: RunOptions,
    private readonly origin: RunOrigin,
  ) {
    this.table = new ResultTable((result, testInRun) => this.#announce(result, testInRun));
    this.traits = context.runner.traitsWith(context.userArguments);
  }

  #announce(result: Result, testInRun: TestInRun | undefined): void {
    if (this.#isDoubtful?.(result)) return;
    this.origin.attach(result, testInRun);
    this.options.onResult?.(result);
  }

  get #workers(): number {
    const { instrumentation, project } = this.context;
    const wanted = instrumentation?.isInteractive ? 1 : (this.options.parallel ?? project.settings.parallel ?? 1);
    return wanted === true ? availableParallelism() : Math.max(Number(wanted), 1);
  }

  async #runAlone(job: Job, table: ResultTable, env?: Environment, context = this.context): Promise<EndedProcess> {
    const { traits } = this;
    const isSet = this.#workers > 1 || context.instrumentation?.isInteractive;
    const options = { table, env, processes: isSet ? this.#workers : undefined };
    const ended = traits.takesReporter
      ? await runJob(context, job, { ...options, usesReporter: true }).catch(unlessUnwritable)
      : undefined;
    if (ended?.processState.declined === 'choosing' && !job.isChosenByOptions && job.shares.length === 0)
      return this.#runAlone({ ...job, isChosenByOptions: true }, table, env, context);
    if (ended && !isRefused(ended)) return ended;
    traits.takesReporter = false;
    this.notices.push(
      'The reporter could not be loaded into this runner, so statuses are coarser: passed, failed or skipped.',
    );
    if (job.shares.length > 0) throw new CannotRunError('A run cannot be split into shards without the reporter.');
    return runJob(context, job, { ...options, usesReporter: false });
  }

  #workerEnv(index: number, count: number): Environment {
    return { ...workerEnvironment(index, count), ...this.traits.workerEnv };
  }

  #writeJunitLog(destination: string, workers: readonly EndedProcess[]): void {
    const parts = workers.flatMap(({ junitPart }) => junitPart ?? []);
    const fail = (reason: string): void => void this.problems.push(`The JUnit log could not be written: ${reason}`);
    try {
      const isLost = ({ junitPart, facts }: EndedProcess): boolean => !junitPart?.length && facts.statuses.length > 0;
      if (workers.some(isLost)) fail("a worker's part of it is missing.");
      else if (isOutputStream(destination)) workers[0]?.processState.print(joinJunitLogs(parts), 'runner');
      else writeReport(destination, joinJunitLogs(parts));
    } catch (error) {
      if (!isSystemError(error) && !(error instanceof XmlError)) throw error;
      fail(error.message);
    }
  }

  async #runOnWorkers(job: Job, count: number): Promise<EndedProcess[]> {
    const { context, traits, table } = this;
    const { project, signal } = context;
    const envs = Array.from({ length: count }, (_, index) => this.#workerEnv(index + 1, count));
    await Promise.all(envs.map((env) => prepareWorker(project, env, signal)));
    // The processes behind a wrapper may each be in a container of their own, with no folder in common.
    const claims = project.settings.command ? undefined : makeClaimsFolder();
    const junitLog = isPartial(job) && traits.skipsConfiguredReports ? undefined : traits.junitLog;
    try {
      const history = historyOf(project.root).sync();
      const jobs = workerJobs(job, count, (test) => history.durationOf(test), claims?.path);
      const ended = await Promise.all(
        jobs.map((workerJob, index) =>
          runJob(context, workerJob, {
            table,
            usesReporter: true,
            env: envs[index],
            keepsJunitPart: junitLog !== undefined,
          }),
        ),
      );
      if (ended.some(isRefused)) return [await this.#runAlone(job, table)];
      const hasTests = ended.some(({ facts }) => facts.statuses.length > 0);
      for (const { facts } of ended) facts.isWorker = hasTests;
      if (junitLog && ended.every(({ facts }) => !facts.problem)) this.#writeJunitLog(junitLog, ended);
      return ended;
    } finally {
      claims?.remove();
    }
  }

  async #runFirst(job: Job): Promise<number | undefined> {
    const { project, signal } = this.context;
    const { workers, notice } = await splitFor(job, this.traits, {
      workers: this.#workers,
      forceWorkers: Boolean(this.options.parallel) && !this.context.instrumentation?.isInteractive,
      hasCoverageDriver: async () => Object.values(await loadedDrivers(project, signal)).includes(true),
    });
    if (notice) this.notices.push(notice);
    if (this.traits.startsOwnWorkers) {
      const count = this.#workers > 1 ? this.#workers : availableParallelism();
      await Promise.all(
        Array.from({ length: count }, (_, index) => prepareWorker(project, this.#workerEnv(index + 1, count), signal)),
      );
    }
    this.ended.push(...(workers ? await this.#runOnWorkers(job, workers) : [await this.#runAlone(job, this.table)]));
    return workers;
  }

  /** Returns the job as it was run in the end, and its number of workers. */
  async #runLoadingEnough(asked: Job): Promise<{ job: Job; workers: number | undefined }> {
    const { runner, userArguments, instrumentation, signal } = this.context;
    const { table } = this;
    const fallback = new SuiteFallback(runner, asked, userArguments);
    const job = { ...asked, loadsSuites: true };
    if (fallback.isKnownToBeNeeded) return { job, workers: await this.#runFirst(job) };
    if (instrumentation?.isInteractive) return { job: asked, workers: await this.#runFirst(asked) };

    const doubtful = new Set<string>();
    this.#isDoubtful = (result) => fallback.noticeResult(result) && Boolean(doubtful.add(resultKey(result)));
    const first = await this.#runFirst(asked);
    this.#isDoubtful = undefined;
    const complaints = (): string[] =>
      this.ended.flatMap(({ facts }) => [facts.problem?.message ?? '', ...facts.issues.map(({ message }) => message)]);
    for (const message of complaints()) fallback.notice(message);
    if (!fallback.isNeeded || signal.aborted) {
      for (const key of doubtful) {
        const result = table.results.get(key);
        if (result) this.#announce(result, table.testsInRun.get(key));
      }
      return { job: asked, workers: first };
    }

    table.clear();
    this.ended.length = 0;
    const workers = await this.#runFirst(job);
    if (!signal.aborted) this.notices.push(...fallback.remember(complaints(), [...table.results.values()]));
    return { job, workers };
  }

  /** Gives a result to each test that should have one and has none. */
  #recordAbsentTests(job: Job): void {
    const { table, traits } = this;
    if (this.context.signal.aborted) return;
    const known = memoize(
      ({ testsInRun }: ResultTable) =>
        new Set([...testsInRun.values()].flatMap((one) => [one.key, resultKey({ ...one, dataSet: undefined })])),
    );
    const isAbsent = (testInRun: TestInRun): boolean =>
      !known(table).has(testInRun.key) && !table.results.has(resultKey({ ...testInRun, dataSet: undefined }));
    const broken = this.ended.find(({ facts }) => facts.problem);
    if (broken) {
      const { facts, processState } = broken;
      // A launcher such as ParaTest reports a file's tests only when it gets to that file.
      const knowsAll = processState.hasPlanned && !traits.startsOwnWorkers;
      const expected = knowsAll || job.shares.length > 0 ? [] : job.targets().map(testInRunOf).filter(isAbsent);
      const isNotAtFault = processState.statuses.size + processState.running.size > 0;
      const message = `${isNotAtFault ? 'Not reached. ' : ''}${facts.problem?.message}`;
      for (const testInRun of [...table.unreached, ...expected])
        table.record(testInRun, {
          status: 'aborted',
          message,
          stack: [],
          abortedBy: facts.problem?.kind,
          isUnreached: true,
          isNotAtFault,
        });
      return;
    }
    this.unreached = table.unreached;
    const named = new Set(job.selectors?.flatMap(({ path, name }) => (name === undefined ? [] : `${path}\0${name}`)));
    const isCertain = ({ test }: Target): boolean => named.has(`${test.file}\0${test.name}`) && !test.isUncertain;
    const mayBeLeftOut = named.size === 0 || traits.narrows || job.shares.length > 0;
    this.missing = mayBeLeftOut ? [] : job.targets().filter(isCertain).map(testInRunOf).filter(isAbsent);
    for (const testInRun of this.missing)
      table.record(testInRun, {
        status: 'aborted',
        message: 'The runner did not run this test.',
        stack: [],
        isUnreached: true,
      });
  }

  /** Results count only once the process has ended. Returns whether there was anything to run again. */
  async #retry(job: Job, env: Environment | undefined): Promise<boolean> {
    const { results, testsInRun } = this.table;
    const again = toRetry(results, testsInRun);
    if (again.length === 0) return false;
    const targets = again.flatMap(({ findTest, selector }) => {
      const test = findTest();
      return test ? { test, dataSet: selector.dataSet } : [];
    });
    const retried = new ResultTable(() => {});
    const selectors = again.map(({ selector }) => selector);
    const ended = await this.#runAlone(
      { ...job, selectors, shares: [], overridesGroups: true, targets: () => targets },
      retried,
      env,
      { ...this.context, userArguments: this.context.runner.withoutReportOptions(this.context.userArguments) },
    );
    ended.facts.isRetry = true;
    this.ended.push(ended);
    for (const [key, result] of retried.results) {
      const standing = afterRetry(results.get(key), result, testsInRun.get(key));
      if (!standing) continue;
      results.set(key, standing);
      this.#announce(standing, testsInRun.get(key));
    }
    return true;
  }

  async run(selection: ProjectSelection): Promise<void> {
    const { instrumentation, project, signal } = this.context;
    const { shard, retries = project.settings.retries ?? 0 } = this.options;
    const shares = shard ? [assignmentOfShard(selection, shard)] : [];
    if (isPartial(selection) && this.traits.skipsConfiguredReports) this.notices.push(untouchedReportsNotice);
    this.notices.push(...(selection.notices ?? []));
    const { job, workers } = await this.#runLoadingEnough({ ...selection, shares });
    this.#recordAbsentTests(job);
    for (let round = 0; round < retries && !instrumentation?.isInteractive; round++) {
      if (signal.aborted || this.ended.some(({ facts }) => facts.problem)) break;
      // A retry takes the place of the first worker, with its database.
      if (!(await this.#retry(job, workers ? this.#workerEnv(1, workers) : undefined))) break;
    }
    this.notices.push(...this.ended.flatMap(({ processState }) => [...processState.extrasOff].map(noticeOf)));
  }
}
