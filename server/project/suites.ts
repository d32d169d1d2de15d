// Which files a project's suites hold.
import { basename, join } from 'node:path';
import { canonical, type Folders, isDirectory, isFile, isForeignFolder, isInside, upFrom } from './disk';
import { configNames, type Suite, type SuiteEntry } from './phpunit-xml';
import type { Project } from './project';

/** What PHPUnit takes from a folder that is named on its command line. */
export function folderEntry(path: string): SuiteEntry {
  return { kind: 'directory', path, prefix: '', suffixes: ['Test.php', '.phpt'], groups: [] };
}

/** A project whose configuration names no suite has one without a name: its tests folder, or all of it. */
export function suitesOf(project: Project): Suite[] {
  if (project.config?.suites.length) return project.config.suites;
  const folder = ['tests', 'test', 'Tests'].map((name) => join(project.root, name)).find(isDirectory);
  return [{ name: '', entries: [folderEntry(folder ?? project.root)], excludes: [] }];
}

export function defaultSuitesOf(project: Project): Suite[] {
  const names = project.config?.defaultSuites ?? [];
  return suitesOf(project).filter(({ name }) => names.length === 0 || names.includes(name));
}

function takesName({ prefix, suffixes }: SuiteEntry, name: string): boolean {
  return name.startsWith(prefix) && suffixes.some((suffix) => name.endsWith(suffix));
}

/** The files of a suite, a folder at a time. */
export function* filesOfSuite(suite: Suite, folders: Folders): Generator<string[]> {
  const excluded = new Set(suite.excludes.flatMap((pattern) => folders.expand(pattern)));
  const enters = (name: string, path: string): boolean => {
    if (excluded.has(path) || name.startsWith('.')) return false;
    // PHPUnit enters every other folder of a configured suite; only the made-up one has to keep to the project.
    return (
      suite.name !== '' ||
      !(
        isForeignFolder(name) ||
        configNames.some((config) => folders.list(path).files.some((file) => file.name === config))
      )
    );
  };
  for (const entry of suite.entries) {
    if (entry.kind === 'file') {
      if (isFile(entry.path)) yield [canonical(entry.path)];
      continue;
    }
    for (const root of folders.expand(entry.path)) {
      if ([...upFrom(root)].some((folder) => excluded.has(folder))) continue;
      for (const [, { files }] of folders.walk(root, enters)) {
        yield files.flatMap(({ name, path }) => (takesName(entry, name) && !excluded.has(path) ? [path] : []));
      }
    }
  }
}

/** The groups that the configuration puts on a whole file. */
export function suiteGroupsOf(project: Project, path: string, folders: Folders): string[] {
  if (!project.rules.suiteGroups) return [];
  const holder = project.config?.suites
    .flatMap(({ entries }) => entries)
    .find((entry) => {
      if (entry.groups.length === 0) return false;
      if (entry.kind === 'file') return canonical(entry.path) === path;
      return takesName(entry, basename(path)) && folders.expand(entry.path).some((root) => isInside(root, path));
    });
  return holder?.groups ?? [];
}

/** Whether a run with these group options takes a test. PHPUnit puts a test with no group in `default`. */
export function groupsAllow(
  groups: readonly string[],
  included: readonly string[],
  excluded: readonly string[],
): boolean {
  const own = groups.length > 0 ? groups : ['default'];
  return (
    (included.length === 0 || own.some((group) => included.includes(group))) &&
    !own.some((group) => excluded.includes(group))
  );
}
