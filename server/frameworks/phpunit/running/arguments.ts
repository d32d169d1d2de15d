// The arguments that make PHPUnit, or a runner built on it, run a job and report on it.

import { join, resolve } from 'node:path';
import { isDirectory, upFrom } from '../../../base/disk';
import { phpSource } from '../../../base/php-library';
import { runsByDefault } from '../../../index/listing';
import type { Workspace } from '../../../index/workspace';
import type {
  Invocation,
  InvocationOptions,
  Job,
  ReadyRunner,
  RunnerTraits,
  ShardAssignment,
  TestSelector,
} from '../../../model/job';
import { isPartial } from '../../../model/job';
import type { Target, Test } from '../../../model/test';
import { withDependencies } from '../../../model/test';
import type { Project } from '../../../project/project';
import type { Launch } from '../../launchers/launch';
import { launchFor, workerEnvOf } from '../../launchers/launch';
import type { FilesToLoad } from '../loading';
import { filesNamedBy, loadingFor } from '../loading';
import { otherFilesDeclare } from '../loading/needed-files';
import { undefinedNameIn } from '../loading/undefined-names';
import { filterOf } from '../names';
import type { Rules, Version } from '../versions';
import { rulesFor } from '../versions';
import { limitsDeprecations } from './deprecation-limit';
import { coverageDestinationOf, coverageSettingsOf, reportsOf, withoutReportOptions } from './reports';
import { UserArguments } from './user-arguments';

/** How a runner differs from PHPUnit. */
export interface RunnerVariant {
  binary: string;
  /** The reporter's class that knows this runner. */
  dialect?: string;
  patternOf(target: Target, wholeClass: boolean): string;
  /** Arguments that this runner needs beside PHPUnit's. */
  ownArguments?(job: Job, user: UserArguments): string[];
}

/** Read by Plan.php. Paths are as PHP sees them. */
interface ReporterPlan {
  token: string;
  library: string;
  root: string;
  /** Where events go in place of standard output. */
  spool: string | undefined;
  dialect: string | undefined;
  /** The configuration file, for a process in which the reporter cannot get it from the runner. */
  configuration: string | undefined;
  /** The user's `--bootstrap`, which wins over the configuration's. */
  bootstrap: string | undefined;
  /** The files that PHPUnit 9 loads instead of its suites. */
  files: string[];
  selectors: TestSelector[] | undefined;
  except: TestSelector[];
  /** Whether the reporter switches off the runner's own filters for included and excluded groups. */
  liftsGroupFilters: boolean;
  /** The groups to filter by, if their names cannot be passed as command-line options. */
  groups: { included: string[]; excluded: string[] } | undefined;
  /** Whether command-line options also select the tests, so that the run works if the reporter cannot. */
  isChosenByOptions: boolean;
  escapesDataSetNames: boolean;
  shares: ShardAssignment[];
  first: string[];
  locatesPrints: boolean;
  asksForWarmRunSupport: boolean;
  hiddenVariables: string[];
  /** Set if executed lines are recorded. Lists the folders to leave out. */
  unrecorded: string[] | undefined;
  /** Set behind a wrapper: by path, the hashes of the files to wait for. */
  recentSaves: Record<string, string> | undefined;
}

const narrowingOption =
  /^--(?:filter|exclude|group|testsuite|covers|uses|requires|test-(?:id|files)|run-test|dirty|todo|notes|issue|pr\b|pull|ticket|assignee|retry$|shard|flaky)/;

const groupOption = /^--(?:(?:exclude-)?group|covers|uses)\b/;

/**
 * Writes an option as a single `--name=value` argument, since Pest drops repeated arguments. A value with `=` is passed
 * separately, because PHPUnit would cut it there.
 */
function option(name: string, value: string): string[] {
  return value.includes('=') ? [name, value] : [`${name}=${value}`];
}

function groupArguments(name: string, groups: readonly string[], rules: Rules): string[] {
  if (groups.length === 0) return [];
  return (rules.repeatsGroupOption ? groups : [groups.join(',')]).flatMap((value) => option(name, value));
}

/**
 * The groups for the reporter to filter by, if options cannot name them. They are merged with the configuration's
 * groups as the runner would merge them.
 */
function groupsForReporter(workspace: Workspace, { project, groups, excludedGroups }: Job): ReporterPlan['groups'] {
  const names = [...groups, ...excludedGroups];
  // The runner splits group names at commas. Unless a group has exactly that name, the user may be relying on this.
  const hasComma = (name: string): boolean =>
    name.includes(',') && workspace.allTests().some((test) => test.groups.includes(name));
  if (!names.some(hasComma) && names.filter((name) => name.includes('=')).length < 2) return undefined;
  const { includedGroups = [], excludedGroups: usuallyExcluded = [] } = project.config ?? {};
  return {
    included: groups.length > 0 ? groups : includedGroups,
    excluded: excludedGroups.length > 0 ? excludedGroups : usuallyExcluded.filter((group) => !groups.includes(group)),
  };
}

/** The listeners of older versions have other signatures. */
const oldestWithReporter = 700;
/** From this version on, Symfony's bridge leaves deprecations to PHPUnit. */
const firstWithEvents = 1000;

export class PhpunitRunner implements ReadyRunner {
  private readonly rules: Rules;

  constructor(
    private readonly workspace: Workspace,
    private readonly project: Project,
    private readonly version: Version,
    private readonly variant: RunnerVariant,
  ) {
    this.rules = rulesFor(version);
  }

  #launchWith(userArguments: readonly string[]): Launch {
    return launchFor(this.project, this.variant.binary, new UserArguments(userArguments));
  }

  coverageArguments(clover: string, xmlFolder: string, sourceFolders: readonly string[]): string[] {
    const { sourceOption, repeatsSourceOption } = this.rules;
    const folders = repeatsSourceOption ? sourceFolders : sourceFolders.slice(0, 1);
    return [
      ...option('--coverage-clover', clover),
      ...option('--coverage-xml', xmlFolder),
      ...folders.flatMap((folder) => option(sourceOption, folder)),
    ];
  }

  coverageDestinations(job: Job, userArguments: readonly string[]): { clover?: string; xml?: string } {
    const user = new UserArguments(userArguments);
    return {
      clover: coverageDestinationOf(this.project, user, 'clover', !isPartial(job)),
      xml: coverageDestinationOf(this.project, user, 'xml', !isPartial(job)),
    };
  }

  narrowingArguments({ filter, bail }: { filter?: string; bail?: boolean }): string[] {
    // Before PHPUnit 10, `--stop-on-failure` also stops on errors, and the launchers for it accept no other option.
    const stops = this.version < 1000 ? ['--stop-on-failure'] : ['--stop-on-failure', '--stop-on-error'];
    return [...(filter === undefined ? [] : option('--filter', filter)), ...(bail ? stops : [])];
  }

  traitsWith(userArguments: readonly string[]): RunnerTraits {
    const { startsOwnWorkers, userArguments: user } = this.#launchWith(userArguments);
    const { switchesOff, ...reports } = reportsOf(this.project, user);
    const namesTests = user.words.some(
      (word) => /Test\.php$|\.phpt$/.test(word) || isDirectory(resolve(this.project.cwd, word)),
    );
    return {
      ...reports,
      ...coverageSettingsOf(this.project, this.rules),
      takesReporter: this.version >= oldestWithReporter,
      startsOwnWorkers,
      narrows: namesTests || user.matches(narrowingOption),
      skipsConfiguredReports: switchesOff.length > 0,
      limitsDeprecations: this.version < firstWithEvents && limitsDeprecations(this.project),
      workerEnv: workerEnvOf(this.project),
    };
  }

  /** The runner looks for one in its working directory, where it prefers `phpunit.xml`. */
  #configurationArguments({ namesConfiguration, userArguments: user }: Launch): string[] {
    const { config, cwd, mapping } = this.project;
    if (!config || namesConfiguration || user.has('-c', '--configuration', '--no-configuration')) return [];
    return config.path === join(cwd, 'phpunit.xml') ? [] : option('--configuration', mapping.toRemote(config.path));
  }

  /**
   * Selects tests with command-line options where the reporter cannot: in a launcher's main process, or without a
   * reporter.
   */
  #filterArguments(job: Job, loading: FilesToLoad, user: UserArguments): string[] {
    const targets = job.selectors ? withDependencies(job.targets()) : [];
    const groups = [...new Set(targets.flatMap(({ test }) => (test.groups.length > 0 ? test.groups : ['default'])))];
    const regroups =
      job.overridesGroups &&
      !user.has('--group', '--exclude-group') &&
      !targets.every(({ test }) => runsByDefault(test));
    const whole = new Set(job.selectors?.flatMap(({ path, name }) => (name === undefined ? path : [])));
    const isWhole = ({ file }: Test): boolean => [...upFrom(file)].some((path) => whole.has(path));
    const patterns = new Set(targets.map((target) => this.variant.patternOf(target, isWhole(target.test))));
    return [
      ...(regroups ? [...groupArguments('--group', groups, this.rules), '--exclude-group=__none__'] : []),
      ...(loading.isExact || patterns.size === 0 || user.has('--filter') ? [] : [`--filter=${filterOf(patterns)}`]),
    ];
  }

  #bootstrapArguments(
    job: Job,
    loading: FilesToLoad,
    launch: Launch,
    options: InvocationOptions,
    { files, groups, isChosenByOptions }: Pick<ReporterPlan, 'files' | 'groups' | 'isChosenByOptions'>,
  ): string[] {
    const { mapping, root, config } = this.project;
    const { folder } = options;
    const remote = (path: string): string => mapping.toRemote(path);
    const user = launch.userArguments;
    const plan: ReporterPlan = {
      token: folder.token,
      library: folder.library,
      root: remote(root),
      spool: launch.startsOwnWorkers ? folder.spool() : undefined,
      dialect: this.variant.dialect,
      configuration: config && remote(config.path),
      bootstrap: user.has('--bootstrap') ? remote(user.valueOf('--bootstrap') ?? '') : undefined,
      files: files.map(remote),
      selectors: loading.isExact
        ? undefined
        : job.selectors?.map((selector) => ({ ...selector, path: remote(selector.path) })),
      except: job.except?.map((selector) => ({ ...selector, path: remote(selector.path) })) ?? [],
      liftsGroupFilters: groups !== undefined || (job.overridesGroups === true && !user.matches(groupOption)),
      groups,
      isChosenByOptions,
      escapesDataSetNames: this.rules.escapesDataSetNames,
      shares: job.shares,
      first: job.first?.map(remote) ?? [],
      locatesPrints: options.locatesPrints,
      asksForWarmRunSupport: options.asksForWarmRunSupport ?? false,
      hiddenVariables: options.hiddenVariables ?? [],
      unrecorded: options.unrecorded?.map(remote).map((path) => path + (path.startsWith('/') ? '/' : '\\')),
      recentSaves:
        options.recentSaves &&
        Object.fromEntries(Object.entries(options.recentSaves).map(([path, hash]) => [remote(path), hash])),
    };
    folder.give('plan.json', JSON.stringify(plan));
    return option('--bootstrap', folder.give('bootstrap.php', phpSource('bootstrap.php')));
  }

  #loadingFor(job: Job, { startsOwnWorkers }: Launch, usesReporter: boolean): FilesToLoad {
    const { severalPaths, takesFilesFromReporter } = this.rules;
    return loadingFor(
      this.workspace,
      job,
      !startsOwnWorkers && (severalPaths || (usesReporter && takesFilesFromReporter)),
    );
  }

  readonly undefinedNameIn = undefinedNameIn;
  readonly withoutReportOptions = withoutReportOptions;

  unloadedFilesDeclare(job: Job, userArguments: readonly string[], name: string): 'yes' | 'maybe' | 'no' {
    const { heldFiles } = this.#loadingFor(job, this.#launchWith(userArguments), true);
    return heldFiles ? otherFilesDeclare(this.workspace, this.project, heldFiles, name) : 'no';
  }

  invoke(job: Job, options: InvocationOptions): Invocation {
    const { workspace, project, rules, variant } = this;
    const { usesReporter, junitLog, processes } = options;
    const launch = this.#launchWith(options.userArguments);
    const { startsOwnWorkers } = launch;
    const reporterLoadsFiles = usesReporter && rules.takesFilesFromReporter && !startsOwnWorkers;
    const loading = this.#loadingFor(job, launch, usesReporter);
    const files =
      reporterLoadsFiles && (job.selectors || loading.paths.length > 1)
        ? loading.paths.flatMap((path) => filesNamedBy(workspace, path))
        : [];

    let user = launch.userArguments;
    const isChosenByOptions = !usesReporter || startsOwnWorkers || job.isChosenByOptions === true;
    const groups = isChosenByOptions || user.matches(groupOption) ? undefined : groupsForReporter(workspace, job);
    const reporting = usesReporter
      ? this.#bootstrapArguments(job, loading, launch, options, { files, groups, isChosenByOptions })
      : ['--log-teamcity=php://stdout'];
    user = user.without(usesReporter ? '--bootstrap' : '--log-teamcity');
    if (junitLog) user = user.without('--log-junit');
    const addsCoverage = options.moreArguments.length > 0;
    if (addsCoverage) user = user.without('--coverage-clover').without('--coverage-xml');
    const own = [
      ...this.#configurationArguments(launch),
      ...reporting,
      ...(isPartial(job) ? reportsOf(project, user).switchesOff : []).filter(
        (word) => word !== '--no-coverage' || !addsCoverage || rules.noCoverageKeepsReportOptions,
      ),
      ...(junitLog ? option('--log-junit', junitLog) : []),
      ...(processes && startsOwnWorkers && !user.matches(/^(?:--processes|-p\d)/) ? [`--processes=${processes}`] : []),
      ...(loading.suites.length > 0 && !user.has('--testsuite') ? option('--testsuite', loading.suites.join(',')) : []),
      ...groupArguments('--group', groups ? [] : job.groups, rules),
      ...groupArguments('--exclude-group', groups ? [] : job.excludedGroups, rules),
      ...(isChosenByOptions ? this.#filterArguments(job, loading, user) : []),
      ...(variant.ownArguments?.(job, user) ?? []),
    ];
    const args = [...user.words, ...options.moreArguments, ...own, ...(files.length > 0 ? [] : loading.paths)];
    return {
      program: launch.program,
      args: [...launch.leadingArguments, ...args.map((word) => project.mapping.argumentToRemote(word))],
      env: launch.env,
      startsChildren: launch.startsChildren,
    };
  }
}
