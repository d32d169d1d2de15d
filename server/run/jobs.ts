// From what the user chose to the processes that run it.
import { runsByDefault } from '../index/listing';
import type { Test } from '../index/model';
import type { Target } from '../index/runnables';
import type { Project } from '../project/project';
import type { Rules } from '../project/versions';
import { filterFor, patternOf } from './filter';

/** One process. */
export interface Job {
  project: Project;
  /** What it is expected to run. */
  targets: Target[];
  /** Whether the targets are named one by one, so that a missing one is a fault. */
  exact: boolean;
  hasUserArguments: boolean;
  /** The selecting arguments. */
  args: string[];
}

/** Keeps a filter inside PCRE's pattern size and Windows' command line. */
const longestSelection = 20_000;

/** The target's dependencies, deepest first, then the target. */
function chainOf(target: Target, seen = new Set<Test>()): Target[] {
  seen.add(target.test);
  return [...target.test.dependencies().flatMap((test) => (seen.has(test) ? [] : chainOf({ test }, seen))), target];
}

export function groupArguments(option: string, groups: readonly string[], rules: Rules): string[] {
  if (groups.length === 0) return [];
  return rules.repeatsGroupOption ? groups.flatMap((group) => [option, group]) : [option, groups.join(',')];
}

function jobFor(project: Project, rules: Rules, chosen: Target[]): Omit<Job, 'hasUserArguments'> {
  const whole = new Set(chosen.flatMap(({ test, dataSet }) => (dataSet === undefined ? [test] : [])));
  const targets = [
    ...new Map(
      chosen
        .filter(({ test, dataSet }) => dataSet === undefined || !whole.has(test))
        .map((target) => [patternOf(target), target]),
    ).values(),
  ];
  const files = [...new Set(targets.map(({ test }) => project.mapping.toRemote(test.file)))];
  // A test that was asked for by name runs even if the configuration leaves its group out.
  const groups = [...new Set(targets.flatMap(({ test }) => (test.groups.length > 0 ? test.groups : ['default'])))];
  const regroup = targets.every(({ test }) => runsByDefault(test))
    ? []
    : [...groupArguments('--group', groups, rules), '--exclude-group', '__none__'];
  const filter = targets[0]?.test.kind === 'phpt' ? [] : ['--filter', filterFor(targets)];
  // Where only one path can be named, the filter picks from the configured suites.
  return {
    project,
    targets,
    exact: true,
    args: [...regroup, ...filter, ...(files.length === 1 || rules.severalPaths ? files : [])],
  };
}

/** Splits targets of one project into processes, keeping each with its whole dependency chain. */
export function jobsFor(project: Project, rules: Rules, targets: readonly Target[]): Omit<Job, 'hasUserArguments'>[] {
  const batches: Target[][] = [];
  let size = Infinity;
  let last: Test | undefined;
  for (const target of targets) {
    const chain = chainOf(target);
    const newFile = last?.file !== target.test.file;
    const length = chain.reduce((sum, link) => sum + patternOf(link).length, newFile ? target.test.file.length : 0);
    const alone = newFile && (!rules.severalPaths || target.test.kind === 'phpt' || last?.kind === 'phpt');
    if (alone || size + length > longestSelection) {
      batches.push([]);
      size = 0;
    }
    batches.at(-1)?.push(...chain);
    size += length;
    last = target.test;
  }
  return batches.map((batch) => jobFor(project, rules, batch));
}
