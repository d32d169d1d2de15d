// Starts the process of one job, and reads its output.

import { log } from '../../base/log';
import type { ObservedProcess } from '../../changes/observations';
import type { Job, LogNames, ReadyRunner } from '../../model/job';
import { withDependencies } from '../../model/test';
import type { Project } from '../../project/project';
import type { OutputSource } from '../results/process-state';
import { ProcessState } from '../results/process-state';
import type { ReportedTestMatcher } from '../results/reported-test-matcher';
import type { RunListener } from '../results/reporter-reader';
import { ReporterReader } from '../results/reporter-reader';
import type { ResultTable } from '../results/result-table';
import { TeamCityReader } from '../results/teamcity-reader';
import type { ProcessFacts } from '../results/verdict';
import { commandFor, describeProgram, phpOf, runnerProgram } from './command';
import type { Environment } from './environment';
import { hugePagesEnvironment } from './huge-pages';
import type { Instrumentation } from './instrumentation';
import type { Exit } from './processes/process';
import { runProcess } from './processes/process';
import { TempFolder } from './temp-folder';
import { noteWarmObstacle } from './warm/staying-cold';
import type { WarmWatcher } from './warm/warm-parent';
import type { ColdStart } from './warm/warm-pool';
import { isWarmFromTheStart, runWarm, warmUp, whyAlwaysCold } from './warm/warm-pool';

/** What the processes of one project's run have in common. */
export interface ProcessContext extends RunListener {
  project: Project;
  runner: ReadyRunner;
  logNames: LogNames;
  testsInRun: ReportedTestMatcher;
  instrumentation: Instrumentation | undefined;
  /** Called for each PHP process that reports. */
  observeProcess(): ObservedProcess;
  /** Behind a wrapper, the hashes of the files that were saved just now, by local path. */
  recentSaves: Record<string, string> | undefined;
  userArguments: string[];
  locatesPrints: boolean;
  /** Whether more runs are likely, so that a PHP process should stay for them. */
  keepsWarm?: boolean;
  /** Called when a process has begun as a fork of a warm parent. */
  onFork?(): void;
  signal: AbortSignal;
  /** With a command line for people to read, before it is started. */
  onCommand?(line: string): void;
  onText?(text: string, outputSource: OutputSource): void;
}

export interface ProcessOptions {
  table: ResultTable;
  usesReporter: boolean;
  env?: Environment;
  /** For a launcher that splits the run itself. */
  processes?: number;
  /** Whether to bring back a JUnit log of this process alone. */
  keepsJunitPart?: boolean;
}

export interface EndedProcess {
  processState: ProcessState;
  facts: ProcessFacts;
  /** The runner could not open the reporter, and so ran nothing. */
  refusedReporter: boolean;
  junitPart: Buffer | undefined;
}

/**
 * `warmRunSupportOf` is set when the run may be warm. After a cold run, it returns the files that were loaded, or the reason
 * why warm runs are not possible.
 */
async function runWarmOrCold(
  start: ColdStart,
  startupEnv: Environment,
  watcher: WarmWatcher,
  warmRunSupportOf?: () => ReporterReader['warmRunSupport'],
): Promise<Exit> {
  const startedAt = performance.now();
  if (warmRunSupportOf && isWarmFromTheStart) warmUp(start, []);
  const warmExit = warmRunSupportOf && (await runWarm(start, watcher));
  const { project, program, tempFolder } = start;
  const coldProgram = { ...program, env: { ...startupEnv, ...program.env } };
  const exit = warmExit ?? (await runProcess(commandFor(project, coldProgram, tempFolder), watcher));
  log(
    'info',
    () =>
      `The ${warmExit ? 'warm' : 'cold'} process ended with code ${exit.code} after ${Math.round(performance.now() - startedAt)} ms.`,
  );
  const warmRunSupport = warmRunSupportOf?.();
  if (warmRunSupport?.obstacle) noteWarmObstacle(project, warmRunSupport.obstacle);
  else if (warmRunSupport && !warmExit) warmUp(start, warmRunSupport.loaded);
  return exit;
}

export async function runJob(context: ProcessContext, job: Job, options: ProcessOptions): Promise<EndedProcess> {
  const { project, runner, instrumentation, userArguments, locatesPrints, keepsWarm = false, signal } = context;
  const { usesReporter, processes } = options;
  const tempFolder = new TempFolder(project.settings.command !== undefined);
  const startupEnv = usesReporter ? hugePagesEnvironment(project) : {};
  try {
    const invocation = runner.invoke(job, {
      folder: tempFolder,
      userArguments,
      moreArguments: instrumentation?.args(tempFolder) ?? [],
      usesReporter,
      locatesPrints,
      asksForWarmRunSupport: keepsWarm,
      hiddenVariables: Object.keys(startupEnv),
      unrecorded: instrumentation?.unrecorded,
      recentSaves: context.recentSaves,
      processes,
      junitLog: options.keepsJunitPart ? tempFolder.expect('junit.xml') : undefined,
    });
    const { env, joinedEnv, ...line } = runnerProgram(
      project,
      invocation,
      instrumentation?.phpOptions ?? [],
      tempFolder,
    );
    const program = {
      ...line,
      env: { ...env, ...instrumentation?.env, ...options.env },
      joinedEnv: { ...joinedEnv, ...instrumentation?.joinedEnv },
    };
    const processState = new ProcessState(options.table, context.onText ?? (() => {}));
    const reporter = new ReporterReader(
      tempFolder.token,
      processState,
      context.testsInRun,
      context,
      context.observeProcess,
    );
    const reader = usesReporter
      ? reporter
      : new TeamCityReader(processState, project, context.logNames, withDependencies(job.targets()));
    context.onCommand?.(describeProgram(project, program));
    log('info', () => `Running ${describeProgram(project, program)}`);
    const watcher: WarmWatcher = {
      onLine: (line, stream) => (stream === 'stdout' && tempFolder.receives(line)) || reader.line(line, stream),
      onFork: context.onFork,
      signal,
      timeoutSeconds: instrumentation?.isInteractive ? undefined : project.settings.timeout,
      spool: tempFolder.isRemote ? undefined : tempFolder.spoolPath,
    };
    const start = {
      project,
      invocation,
      php: [...phpOf(project), ...(instrumentation?.phpOptions ?? [])],
      program,
      tempFolder,
    };
    const mayBeWarm =
      keepsWarm && usesReporter && !instrumentation?.isInteractive && !whyAlwaysCold(project, invocation);
    const exit = await runWarmOrCold(start, startupEnv, watcher, mayBeWarm ? () => reporter.warmRunSupport : undefined);
    const facts = processState.close(exit);
    if (!facts.problem) processState.print(instrumentation?.collect?.(tempFolder, job, userArguments) ?? '', 'runner');
    // The runner cannot read our folder if a script starts PHP in its own container, or if open_basedir forbids it.
    const refusedReporter =
      usesReporter && !reporter.wasLoaded && !exit.problem && processState.text.project.includes(tempFolder.token);
    return { processState, facts, refusedReporter, junitPart: tempFolder.read('junit.xml') };
  } finally {
    // The results need not wait for this. If the process exits first, the folder is removed then.
    setTimeout(() => tempFolder.remove(), 10).unref();
  }
}
