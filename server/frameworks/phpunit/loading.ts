// Decides which files the runner loads for a selection. Passing the files by name is quicker than loading the suites,
// and is done whenever it makes no difference to the tests.

import { canonical, isDirectory, isInside, readBytes } from '../../base/disk';
import { memoizePerObject } from '../../base/memoize';
import type { Workspace } from '../../index/workspace';
import type { ProjectSelection } from '../../model/job';
import { withDependencies } from '../../model/test';
import type { SuiteEntry } from '../../project/configuration';
import type { Project } from '../../project/project';
import { defaultSuitesOf, fixedPartOf, folderEntry, suitesOf } from '../../project/suites';
import { rulesOf } from './detection';
import { filesNeededBy } from './loading/needed-files';
import { isNamedAsTest, suiteLayoutOf } from './loading/suite-index';

export interface FilesToLoad {
  /** Files and folders for the command line. Empty when the suites are loaded. */
  paths: string[];
  /** Empty for the default ones. */
  suites: string[];
  /** Whether `paths` contain only the selected tests. */
  isExact: boolean;
  /** Set when only some of the suites' files are loaded. */
  heldFiles?: ReadonlySet<string>;
}

/** Details that are read from the configuration's text, because `Configuration` does not have them. */
const conditionsOf = memoizePerObject(({ config }: Project) => {
  const text = String(config && readBytes(config.path));
  return {
    hasSuiteBootstrap: /<testsuite\b[^>]*\bbootstrap\s*=/.test(text),
    asksPhpVersion: /phpVersion|XInclude/.test(text),
  };
});

/**
 * Whether a suite gives one of these files a group or a bootstrap, which it would lose if passed on the command line.
 */
function getsMoreFromSuite(project: Project, files: readonly string[]): boolean {
  const grouping = project.config?.suites.flatMap(({ entries }) => entries).filter(({ groups }) => groups.length > 0);
  const holds = (entry: SuiteEntry): boolean =>
    files.some((file) => isInside(canonical(fixedPartOf(entry.path)), file));
  return conditionsOf(project).hasSuiteBootstrap || (grouping?.some(holds) ?? false);
}

/** The test files that the runner loads for a path on its command line. */
export function filesNamedBy(workspace: Workspace, path: string): string[] {
  if (!isDirectory(path)) return [path];
  return [...workspace.projects.filesOf({ name: '', entries: [folderEntry(path)], excludes: [] })].flat().sort();
}

/** `--testsuite` splits its value at commas, so a suite with a comma in its name is run by passing its files. */
const hasComma = (suite: string): boolean => suite.includes(',');

export function loadingFor(workspace: Workspace, selection: ProjectSelection, takesSeveralPaths: boolean): FilesToLoad {
  const { project, selectors } = selection;
  if (!selectors && selection.suites.some(hasComma)) {
    const suites = suitesOf(project).filter(({ name }) => selection.suites.includes(name));
    return { paths: workspace.suiteFiles(project, suites), suites: [], isExact: true };
  }
  if (!selectors) {
    const unconfigured = project.config?.suites.length ? [] : suitesOf(project).flatMap(({ entries }) => entries);
    // The project's own folder also holds installed packages and other projects, which the runner would enter.
    const paths = unconfigured.flatMap(({ path }) => (path === project.root ? workspace.suiteFiles(project) : path));
    return { paths, suites: selection.suites, isExact: true };
  }
  const own = new Set(selectors.map(({ path }) => path));
  const dependencies = withDependencies(selection.targets()).map(({ test }) => test.file);
  const folders = [...own].filter(isDirectory);
  const isChosen = (file: string): boolean => own.has(file) || folders.some((folder) => isInside(folder, file));
  const paths = [...new Set([...own, ...dependencies.filter((file) => !isChosen(file))])];
  const isWhole = selectors.every(({ className, name }) => className === undefined && name === undefined);
  const named = { paths, suites: [], isExact: isWhole && paths.length === own.size };

  const { files, positions } = suiteLayoutOf(workspace, project);
  const heldBy = paths.map((path) =>
    folders.includes(path) ? files.filter((file) => isInside(path, file)) : positions.has(path) ? [path] : [],
  );
  if (heldBy.some((some) => some.length === 0)) return named;

  const held = new Set(heldBy.flat());
  const taken = new Set(paths.flatMap((path) => filesNamedBy(workspace, path)));
  // Only the runner can tell which of a folder's files a `phpVersion` leaves out.
  const isSame =
    taken.size === held.size &&
    [...taken].every((file) => held.has(file)) &&
    !(folders.length > 0 && conditionsOf(project).asksPhpVersion);
  if (isSame && !selection.loadsSuites && !getsMoreFromSuite(project, [...held])) {
    const needed = filesNeededBy(workspace, project, held);
    // From 10 on, PHPUnit ends at once when it is given a file without a test class.
    const takesAnyFile = takesSeveralPaths && rulesOf(project).takesFilesFromReporter;
    const canBeNamed = (file: string): boolean => takesAnyFile || workspace.testsIn(file, project).tests.length > 0;
    const doubtful = [...needed, ...[...held].filter((file) => !isNamedAsTest(file))];
    if ((takesSeveralPaths || paths.length + needed.length === 1) && doubtful.every(canBeNamed)) {
      if (needed.length === 0) return { ...named, heldFiles: held };
      const positionOf = (path: string): number => positions.get(heldBy[paths.indexOf(path)]?.[0] ?? path) ?? 0;
      const inOrder = [...paths, ...needed].sort((a, b) => positionOf(a) - positionOf(b));
      return { paths: inOrder, suites: [], isExact: false, heldFiles: new Set([...held, ...needed]) };
    }
  }
  const usual = defaultSuitesOf(project);
  const holders = suitesOf(project).filter((suite) =>
    workspace.suiteFiles(project, [suite]).some((file) => held.has(file)),
  );
  const needsOthers = holders.some((suite) => !usual.includes(suite));
  if (needsOthers && holders.some(({ name }) => hasComma(name))) return named;
  return { paths: [], suites: needsOthers ? holders.map(({ name }) => name) : [], isExact: false };
}
