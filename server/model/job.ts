// What is to be run, and how a framework turns that into a process.

import type { Project } from '../project/project';
import type { Target, Test } from './test';

/** A folder or a file, or within a file a class, a test or one data set. */
export interface TestSelector {
  path: string;
  className?: string;
  name?: string;
  dataSet?: string;
}

/** The selection to run in one project. The runner decides which tests match it. */
export interface ProjectSelection {
  project: Project;
  /** Undefined for whole suites. */
  selectors?: TestSelector[];
  /** The tests to leave out, unless another test depends on them. */
  except?: TestSelector[];
  /** Empty for the default ones. */
  suites: string[];
  groups: string[];
  excludedGroups: string[];
  /** Whether the selected tests run even if the configuration excludes their groups. */
  overridesGroups?: boolean;
  /** Set when loading only the selected files was not enough, so every file of the suites is loaded. */
  loadsSuites?: boolean;
  /** Files that should run before the others, in this order. */
  first?: string[];
  /** Messages for the user about how the tests were selected. */
  notices?: string[];
  /** The tests that the index expects to run. The runner may find others. */
  targets(): Target[];
}

/** The part of a run that is assigned to one shard or worker. */
export interface ShardAssignment {
  /** From 1. */
  index: number;
  count: number;
  /** A file's path from the project's root -> the index that runs it. Other files are divided by a hash. */
  owners: Record<string, number>;
  /** A folder shared by all workers. If set, each class is run by the first worker that claims it there. */
  claims?: string;
  isWorker: boolean;
}

/** The tests that are given to one process. */
export interface Job extends ProjectSelection {
  shares: ShardAssignment[];
  /** Set when the reporter cannot select the tests, so command-line options such as `--filter` must. */
  isChosenByOptions?: boolean;
}

/** A private folder of one process. Its paths are as PHP sees them. */
export interface ProcessFolder {
  /** Marks the reporter's events. */
  readonly token: string;
  /** Where the PHP files of this package are. */
  readonly library: string;
  /** Adds a file that the process reads. */
  give(name: string, content: string): string;
  /** The path of a file that the process writes, and that can be read when it has ended. */
  expect(name: string): string;
  /** A file for the events of processes whose standard output does not reach us. */
  spool(): string;
}

export interface InvocationOptions {
  folder: ProcessFolder;
  /** From the settings and the command line. */
  userArguments: string[];
  /** Those that coverage adds. */
  moreArguments: string[];
  /** False where the reporter cannot be loaded. */
  usesReporter: boolean;
  locatesPrints: boolean;
  /** Whether the reporter should send what is needed to start a warm parent, the PHP process that runs fork from. */
  asksForWarmRunSupport?: boolean;
  /** Environment variables that are set only to start PHP, and that the tests must not see. */
  hiddenVariables?: string[];
  /** If set, the reporter records executed lines, except in these local folders. */
  unrecorded?: string[];
  /** Behind a wrapper, the hashes of the files that PHP's copy of the project is to have, by local path. */
  recentSaves?: Record<string, string>;
  /** For a launcher that splits the run itself. */
  processes?: number;
  /** Where a worker writes its part of the JUnit log. */
  junitLog?: string;
}

export interface Invocation {
  /** The runner or launcher, and its arguments. */
  program: string;
  args: string[];
  env: Record<string, string>;
  /** Whether the tests run in a PHP process that the program starts. */
  startsChildren: boolean;
}

/** How a project's runner behaves with the user's arguments. */
export interface RunnerTraits {
  takesReporter: boolean;
  /** Whether it starts workers of its own. */
  startsOwnWorkers: boolean;
  /** Whether the user's arguments, such as `--filter`, can exclude some of the selected tests. */
  narrows: boolean;
  /** The JUnit log that it writes, as a local path or an output stream. */
  junitLog?: string;
  /** Whether it writes another log, or a coverage report. Those cannot be joined from workers' parts. */
  writesOtherLogs: boolean;
  writesCoverage: boolean;
  /** Whether it is configured to record paths, which only Xdebug can. */
  needsPathCoverage: boolean;
  /** Whether the configuration names the source code to measure coverage for. */
  namesSourceFolders: boolean;
  /** Whether the configuration has logs or reports that a partial run switches off, so as not to overwrite them. */
  skipsConfiguredReports: boolean;
  /** Whether it fails for more than some number of deprecations, which no worker could count alone. */
  limitsDeprecations: boolean;
  /** The environment variables for each of our workers. */
  workerEnv: Record<string, string>;
}

/** A project's runner, once its version is known. */
export interface ReadyRunner {
  /**
   * The options that make it write Clover and XML coverage. `sourceFolders` are covered in addition to the configured
   * ones.
   */
  coverageArguments(clover: string, xmlFolder: string, sourceFolders: readonly string[]): string[];
  /** Where the user wants those two reports of a job, as local paths or streams. The runner writes each to one place only. */
  coverageDestinations(job: Job, userArguments: readonly string[]): { clover?: string; xml?: string };
  /** The options that filter tests by name (`filter`) and stop at the first failure (`bail`). */
  narrowingArguments(wanted: { filter?: string; bail?: boolean }): string[];
  /** Removes the options for logs and reports. A retry of a few tests must not overwrite those of the whole run. */
  withoutReportOptions(userArguments: readonly string[]): string[];
  traitsWith(userArguments: readonly string[]): RunnerTraits;
  /** The class, function or constant that a message of PHP or the runner calls undefined. */
  undefinedNameIn(message: string): string | undefined;
  /** Whether a test file that the job does not load declares this name. `maybe` if one runs code that could. */
  unloadedFilesDeclare(job: Job, userArguments: readonly string[], name: string): 'yes' | 'maybe' | 'no';
  invoke(job: Job, options: InvocationOptions): Invocation;
}

/** The names of tests in the runner's logs. Logs are read when the reporter was not used. */
export interface LogNames {
  /** In the TeamCity log and in coverage reports. */
  nameOf(target: Target): string;
  /** The possible ways to split such a name into a test and a data set, most likely first. */
  readingsOf(name: string): { base: string; dataSet: string | undefined }[];
  /** `Class::name` of a test in a JUnit log, and the data set that a name there ends in. */
  junitNameOf(test: Test): string;
  junitReadingsOf(name: string): { base: string; dataSet: string | undefined }[];
}

/** The same text for all the data sets of a test. */
export function testKeyOfSelector({ path, className, name }: TestSelector): string {
  return `${path}\0${className}\0${name}`;
}

export function selectorOf({ test, dataSet }: Target): TestSelector {
  if (test.kind === 'phpt' || !test.isNamed) return { path: test.file };
  const className = test.kind === 'method' ? test.id.slice(0, -`::${test.name}`.length) : undefined;
  return { path: test.file, className, name: test.name, dataSet };
}

/** Whether the selection is narrower than whole suites. */
export function isPartial({ selectors, except }: ProjectSelection): boolean {
  return selectors !== undefined || except !== undefined;
}
