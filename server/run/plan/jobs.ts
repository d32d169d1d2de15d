// From tests to the processes that run exactly them.
import { isPestTest } from '../../frameworks/pest/test';
import type { Rules } from '../../frameworks/phpunit/versions';
import { runsByDefault } from '../../index/listing';
import type { Workspace } from '../../index/workspace';
import type { Target, Test } from '../../model/test';
import type { Project } from '../../project/project';
import { classPatternOf, filterOf, patternOf } from '../naming';

/** One process. */
export interface Job {
  project: Project;
  /** What it is expected to run. */
  targets: Target[];
  /** Whether the targets are named one by one, so that a missing one is a fault. */
  exact: boolean;
  /** The selecting options. */
  args: string[];
  /** Local files or folders. Empty for the configured suites. */
  paths: string[];
}

/** Keeps a filter inside PCRE's pattern size and Windows' command line. */
const longestSelection = 20_000;

/** The target's dependencies, deepest first, then the target. */
export function chainOf(target: Target, seen = new Set<Test>()): Target[] {
  seen.add(target.test);
  return [...target.test.dependencies().flatMap((test) => (seen.has(test) ? [] : chainOf({ test }, seen))), target];
}

/** Each is one word, since Pest drops a word that it has seen before. */
export function groupArguments(option: string, groups: readonly string[], rules: Rules): string[] {
  if (groups.length === 0) return [];
  return rules.repeatsGroupOption ? groups.map((group) => `${option}=${group}`) : [`${option}=${groups.join(',')}`];
}

function distinct(chosen: readonly Target[]): Target[] {
  const whole = new Set(chosen.flatMap(({ test, dataSet }) => (dataSet === undefined ? [test] : [])));
  const needed = chosen.filter(({ test, dataSet }) => dataSet === undefined || !whole.has(test));
  return [
    ...new Map(needed.map((target) => [`${target.test.file}\0${target.test.id}\0${target.dataSet}`, target])).values(),
  ];
}

/** The files whose tests are all chosen. They need no filter, and so also run tests that only the runner knows. */
function wholeFiles(workspace: Workspace, project: Project, targets: readonly Target[]): Set<string> {
  const chosen = new Set(targets.flatMap(({ test, dataSet }) => (dataSet === undefined ? [test.id] : [])));
  const files = [...new Set(targets.map(({ test }) => test.file))];
  return new Set(files.filter((file) => workspace.testsIn(file, project).tests.every(({ id }) => chosen.has(id))));
}

export function jobsFor(workspace: Workspace, project: Project, rules: Rules, chosen: readonly Target[]): Job[] {
  const whole = wholeFiles(workspace, project, chosen);
  const pattern = (target: Target): string =>
    whole.has(target.test.file) ? classPatternOf(target.test) : patternOf(target);

  const batches: { targets: Target[]; words: Set<string>; size: number; isPhpt: boolean }[] = [];
  for (const target of distinct(chosen)) {
    const chain = chainOf(target);
    const words = chain.flatMap((link) => [link.test.file, pattern(link)]);
    const isPhpt = target.test.kind === 'phpt';
    let batch = batches.at(-1);
    const added = (): number => words.reduce((sum, word) => sum + (batch?.words.has(word) ? 0 : word.length + 1), 0);
    if (!batch || batch.isPhpt !== isPhpt || batch.size + added() > longestSelection) {
      batch = { targets: [], words: new Set(), size: 0, isPhpt };
      batches.push(batch);
    }
    batch.size += added();
    batch.targets.push(...chain);
    for (const word of words) batch.words.add(word);
  }

  return batches.map((batch): Job => {
    const targets = distinct(batch.targets);
    const paths = [...new Set(targets.map(({ test }) => test.file))];
    // A test that was asked for by name runs even if the configuration leaves its group out.
    const groups = [...new Set(targets.flatMap(({ test }) => (test.groups.length > 0 ? test.groups : ['default'])))];
    const regroup = targets.every(({ test }) => runsByDefault(test))
      ? []
      : [...groupArguments('--group', groups, rules), '--exclude-group=__none__'];
    const named = paths.length === 1 || namesSeveralFiles(project, rules);
    const filter =
      named && (batch.isPhpt || paths.every((path) => whole.has(path)))
        ? []
        : ['--filter', filterOf(new Set(targets.map(pattern)))];
    // With --ci, Pest runs the chosen tests though another in their file is marked `only`.
    const hasOnly = paths.some((path) =>
      workspace.testsIn(path, project).tests.some((test) => isPestTest(test) && test.isOnly),
    );
    // Where only one path can be named, the filter picks from the configured suites.
    return {
      project,
      targets,
      exact: true,
      args: [...(hasOnly ? ['--ci'] : []), ...regroup, ...filter],
      paths: named ? paths : [],
    };
  });
}

/** Up to PHPUnit 9, a generated suite class names them. */
function namesSeveralFiles({ runner }: Project, rules: Rules): boolean {
  return !runner?.name.startsWith('paratest') && (rules.severalPaths || !rules.eventSystem);
}
