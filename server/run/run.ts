// Carries out a whole run: plans it, runs it, decides its status and saves it in the history.

import { basename } from 'node:path';
import { isInside } from '../base/disk';
import { isFirstTime } from '../base/files/cache';
import { Pacer } from '../base/pacer';
import { coverageOf } from '../coverage/map';
import { runningFramework } from '../frameworks/all';
import type { Workspace } from '../index/workspace';
import { CannotRunError } from '../model/cannot-run-error';
import type { ProjectSelection, ReadyRunner } from '../model/job';
import { otherProblem, type Problem } from '../model/problem';
import type { RunRequest } from '../model/request';
import type { Outcome, Result } from '../model/result';
import { isFailure, resultKey } from '../model/result';
import type { Target } from '../model/test';
import { fullName } from '../model/test';
import { foldersOf } from '../project/own-folders';
import type { Project } from '../project/project';
import { runConfirmingCold } from './confirming-cold';
import { environmentNotices, settingsNotices } from './environment-notices';
import { checkRunnable } from './exec/command';
import { debugging } from './exec/debugging';
import { findProjectBehindWrapper } from './exec/find-project';
import type { Instrumentation } from './exec/instrumentation';
import type { ProcessContext } from './exec/job-process';
import { howToGetPcov, loadedDrivers, versionOutput } from './exec/probes';
import { recording } from './exec/recording';
import { historyOf } from './history/history';
import { historyEntryOf, saveHistoryEntry } from './history/history-entry';
import { RunOrigin } from './history/run-origin';
import { TestSummaries } from './history/test-summaries';
import type { AffectedRun } from './plan/affected';
import { affectedAmong, affectedRun } from './plan/affected';
import { selectionsFor } from './plan/request';
import { wholeSelections } from './plan/selections';
import type { ProjectRun, RunOptions } from './project-run';
import { readAhead } from './reading-ahead';
import { Completeness } from './results/completeness';
import type { OutputSource } from './results/process-state';
import { ReportedTestMatcher } from './results/reported-test-matcher';
import type { TestInRun } from './results/result-table';
import { verdictOf } from './results/verdict';
import { RunRecord } from './run-record';

export interface TestRunOptions extends RunOptions {
  request: RunRequest;
  /** The projects to run when the request names no file or folder. */
  projects(): Project[];
  mode?: 'coverage' | 'debug';
  /** Whether to stop at the first failure or error. */
  bail?: boolean;
  /**
   * Whether to record the code that each test executes, if PHP has a coverage driver. Later runs of the affected tests
   * use that.
   */
  recordsEvidence?: boolean;
  /** For a process that runs once, and so has no tests in memory: whether to store what it reads for the next one. */
  storesTestSummaries?: boolean;
  /** The files that the caller writes its own reports to, which are no changes to the project. */
  ownReports?: string[];
  /** Before a project's processes start, with the tests that the index expects of them. */
  onPlan?(targets: Target[]): void;
  /** Called with the outcome, before any errors from saving the history are added to its notices. */
  onOutcome?(outcome: Outcome): void;
}

const withoutDriver = 'With PCOV or Xdebug, a change would run only the tests that executed the changed file.';
const withXdebug = 'Recording with Xdebug is slow, and PCOV can take less than half the time.';

const incompleteHistory =
  'The run history is damaged or unreadable, so failed tests may have been forgotten. Run all tests to renew it.';

/** What has been collected from the projects of a run so far. */
interface RunTotals {
  origin: RunOrigin;
  runs: { selection: ProjectSelection; run: ProjectRun; completeness: Completeness }[];
  obstacles: Problem[];
  notices: string[];
}

/** A selection. For an affected run, it also has the data that the selection was made from. */
type Planned = Partial<Pick<AffectedRun, 'affected' | 'explain'>> & { selection: ProjectSelection };

/**
 * Sets up debugging or recording. The advice to install a coverage driver, or a faster one, is given only once for each
 * project.
 */
async function instrumentationFor(
  workspace: Workspace,
  { selection, affected }: Planned,
  runner: ReadyRunner,
  options: TestRunOptions,
  notices: string[],
): Promise<Instrumentation | undefined> {
  const { project } = selection;
  const { mode, signal } = options;
  if (mode === 'debug') return debugging(project, signal);
  if (mode !== 'coverage' && !affected && !options.recordsEvidence) return undefined;
  // Once the user has asked to see coverage, it is kept up to date.
  const withCoverage = mode === 'coverage' || coverageOf(project) !== undefined;
  const drivers = await loadedDrivers(project, signal).catch((error: unknown) => {
    // If PHP does not start, the run itself reports that.
    if (mode === 'coverage' || !(error instanceof CannotRunError)) throw error;
  });
  if (!drivers) return undefined;
  const hasDriver = drivers.pcov || drivers.xdebug;
  if (!hasDriver && mode === 'coverage')
    throw new CannotRunError(`Coverage needs PCOV or Xdebug in this PHP. ${howToGetPcov(project, drivers)}`);
  const recorded = hasDriver ? recording(workspace, project, runner, withCoverage, drivers) : undefined;
  const advice = !recorded ? withoutDriver : recorded.driver === 'Xdebug' && mode !== 'coverage' && withXdebug;
  if (advice && isFirstTime(project.root, advice)) notices.push(`${advice} ${howToGetPcov(project, drivers)}`);
  return recorded;
}

function unsavedNotices({ files }: Workspace, { targets }: ProjectSelection): string[] {
  const paths = new Set(
    files.buffers.length > 0 ? targets().flatMap(({ test }) => [test.file, test.place.source.path]) : [],
  );
  return [...paths]
    .filter((path) => files.isUnsaved(path))
    .map((path) => `${basename(path)} has unsaved changes; the saved file was run.`);
}

async function runSelection(
  workspace: Workspace,
  planned: Planned,
  options: TestRunOptions,
  { origin, runs, obstacles, notices }: RunTotals,
): Promise<void> {
  const { selection, explain } = planned;
  const { project } = selection;
  const { signal, runnerArguments = [], locatesPrints = false } = options;
  options.onPlan?.(selection.targets());
  notices.push(...unsavedNotices(workspace, selection), ...settingsNotices(project));
  checkRunnable(project);
  await findProjectBehindWrapper(project, signal);
  const framework = runningFramework(workspace, project);
  const runner = await framework.readyRunner(workspace, project, () => versionOutput(project, signal));
  const instrumentation = await instrumentationFor(workspace, planned, runner, options, notices);
  const userArguments = [
    ...(project.settings.args ?? []),
    ...runnerArguments,
    ...runner.narrowingArguments({ filter: options.request.filter, bail: options.bail }),
  ];
  // Planning any other run has read its tests already.
  const usesSummaries = options.storesTestSummaries && !planned.affected && !selection.selectors && !selection.except;
  const summaries = usesSummaries ? new TestSummaries(workspace, project) : undefined;
  const record = new RunRecord(workspace, project, origin, summaries, userArguments, options.ownReports);
  const context: ProcessContext = {
    ...options,
    project,
    runner,
    instrumentation,
    logNames: framework.logNames,
    testsInRun: new ReportedTestMatcher(workspace, project, summaries),
    observeProcess: () => record.observeProcess(),
    recentSaves: await record.recentSaves(),
    onPlanned: (testsInRun) => {
      readingAhead.follow(testsInRun);
      options.onPlanned?.(testsInRun);
    },
    onStarted: (testInRun) => {
      record.expect({ file: testInRun.testFile, id: testInRun.id });
      options.onStarted?.(testInRun);
    },
    userArguments,
    locatesPrints,
  };
  const runsAllSelected = !options.shard && !runner.traitsWith(userArguments).narrows;
  const readingAhead = readAhead(workspace, runsAllSelected ? selection : undefined, record, summaries);
  const run = await runConfirmingCold(workspace, selection, context, options, origin).finally(readingAhead.stop);
  const { table, unreached, ended, traits } = run;
  notices.push(...environmentNotices(project, run));
  const isBroken = signal.aborted || ended.some(({ facts }) => facts.problem);
  const completeness = new Completeness({ selection, table, unreached, isCutShort: isBroken || traits.narrows });
  runs.push({ selection, run, completeness });
  const testKeyOf = ({ testFile, id }: Result): string => resultKey({ testFile, id, dataSet: undefined });
  if (explain && !isBroken) notices.unshift(explain(new Set([...table.results.values()].map(testKeyOf)).size));
  const endedTests = await record.endedTests(table, completeness);
  const finished = { hasResults: table.results.size > 0, replacedTests: () => record.replacedTests(endedTests) };
  const recorded = !isBroken && traits.takesReporter ? instrumentation?.finish?.(finished) : undefined;
  obstacles.push(...[...run.problems, ...(recorded?.problems ?? [])].map(otherProblem));
  notices.push(...(recorded?.notices ?? []), ...record.save(endedTests));
  summaries?.save(table.testsInRun.values(), origin);
}

function outcomeOf(
  { runs, obstacles, notices }: RunTotals,
  isStopped: boolean,
  mayBeEmpty: boolean,
): Omit<Outcome, 'durationMs'> {
  const ended = runs.flatMap(({ run }) => run.ended);
  const results = runs.flatMap(({ run }) => [...run.table.results.values()]);
  const namesOf = (testsInRun: TestInRun[]): string[] => testsInRun.map(({ id, dataSet }) => fullName(id, dataSet));
  const verdict = verdictOf({
    obstacles,
    isStopped,
    mayBeEmpty,
    processes: ended.map(({ facts }) => facts),
    statuses: results.map(({ status }) => status),
    unreached: namesOf(runs.flatMap(({ run }) => run.unreached)),
    missing: namesOf(runs.flatMap(({ run }) => run.missing)),
  });
  const counts = ended.flatMap(({ processState, facts }) => (facts.isRetry ? [] : (processState.assertions ?? [])));
  // Each worker loads the whole suite, and so prints what its providers print.
  const textOf = (outputSource: OutputSource): string | undefined =>
    [...new Set(ended.map(({ processState }) => processState.text[outputSource].replace(/^\s*\n/, '').trimEnd()))]
      .filter(Boolean)
      .join('\n') || undefined;
  return {
    ...verdict,
    notices: [...new Set([...verdict.notices, ...notices, ...runs.flatMap(({ run }) => run.notices)])],
    results,
    assertions: counts.length > 0 ? counts.reduce((sum, count) => sum + count) : undefined,
    isStopped,
    fatal: ended.find(({ processState }) => processState.fatal)?.processState.fatal,
    printed: textOf('project'),
    runnerText: textOf('runner'),
  };
}

/**
 * Saves each project's history, and returns any error messages. It pauses regularly, so that the server can answer
 * requests.
 */
async function rememberAll(
  workspace: Workspace,
  { runs, origin }: RunTotals,
  { request, shard }: TestRunOptions,
  isStopped: boolean,
): Promise<string[]> {
  const isWatch = request.kind === 'affected' && request.saved !== undefined;
  const pacer = new Pacer();
  const storageErrors: string[] = [];
  for (const { selection, run, completeness } of runs) {
    const entry = await historyEntryOf(selection.project, run.table, completeness, origin, isStopped);
    storageErrors.push(...saveHistoryEntry(workspace, entry, isWatch ? undefined : request));
    if (completeness.tookEverything && !shard) historyOf(selection.project.root).markComplete();
    if (pacer.isDue) await pacer.pause();
  }
  return storageErrors;
}

/** One for each project that an affected run is about. Watch mode leaves alone those in which nothing was saved. */
export async function affectedRuns(
  workspace: Workspace,
  { projects, runnerArguments = [] }: Pick<TestRunOptions, 'projects' | 'runnerArguments'>,
  saved?: readonly string[],
): Promise<AffectedRun[]> {
  const isConcerned = ({ project }: ProjectSelection): boolean =>
    saved?.some((path) => foldersOf(project).some((folder) => isInside(folder, path))) ?? true;
  const runs: AffectedRun[] = [];
  for (const whole of wholeSelections(workspace, projects(), { groups: [], excludedGroups: [] }).filter(isConcerned))
    runs.push(await affectedRun(workspace, whole, runnerArguments));
  return runs;
}

async function plansFor(workspace: Workspace, options: TestRunOptions): Promise<Planned[]> {
  const { request, projects } = options;
  if (request.kind !== 'affected')
    return selectionsFor(workspace, request, projects).map((selection) => ({ selection }));
  const runs = await affectedRuns(workspace, options, request.saved);
  const within = request.within && selectionsFor(workspace, request.within, projects);
  if (within)
    return runs.flatMap((run) =>
      affectedAmong(run, within).map((selection) => ({ selection, affected: run.affected })),
    );
  return runs.flatMap(({ selection, affected, explain }) => (selection ? { selection, affected, explain } : []));
}

export async function runTests(workspace: Workspace, options: TestRunOptions): Promise<Outcome> {
  const { request, signal } = options;
  if (workspace.pendingChanges.size > 0) workspace.changedOnDisk([...workspace.pendingChanges]);
  const totals: RunTotals = { origin: new RunOrigin(workspace), runs: [], obstacles: [], notices: [] };
  const plans = await plansFor(workspace, options);
  const hasFailed = ({ run }: RunTotals['runs'][number]): boolean =>
    [...run.table.results.values()].some(({ status }) => isFailure(status));
  for (const planned of plans) {
    if (options.bail && totals.runs.some(hasFailed)) break;
    try {
      if (!signal.aborted) await runSelection(workspace, planned, options, totals);
    } catch (error) {
      if (!(error instanceof CannotRunError)) throw error;
      totals.obstacles.push({ kind: error.kind, message: error.message, root: planned.selection.project.root });
    }
  }
  // Having no failed or affected tests to run is not an error, but it is not a pass either.
  const mayBeEmpty =
    request.kind === 'affected'
      ? plans.every(({ selection }) => selection.except)
      : request.kind === 'failed' && plans.length === 0;
  if (request.kind === 'failed' && options.projects().some(({ root }) => historyOf(root).isIncomplete)) {
    if (plans.length === 0) totals.obstacles.push(otherProblem(incompleteHistory));
    else totals.notices.push(incompleteHistory);
  } else if (mayBeEmpty && plans.length === 0)
    totals.notices.push(request.kind === 'failed' ? 'No failed test is remembered.' : 'No test is affected.');
  const outcome = { ...outcomeOf(totals, signal.aborted, mayBeEmpty), durationMs: Date.now() - totals.origin.at };
  const storageErrors = await rememberAll(workspace, totals, options, outcome.isStopped === true);
  options.onOutcome?.(outcome);
  outcome.notices.push(...storageErrors);
  return outcome;
}
