// Which files a project's suites hold.
import { join } from 'node:path';
import { canonical, type Folders, isDirectory, isFile, isForeignFolder, upFrom } from '../base/disk';
import type { Suite, SuiteEntry } from './configuration';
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

export function takesName({ prefix, suffixes }: SuiteEntry, name: string): boolean {
  return name.startsWith(prefix) && suffixes.some((suffix) => name.endsWith(suffix));
}

/** The files of a suite, a folder at a time. `configurationNames` mark the folders of other projects. */
export function* filesOfSuite(
  suite: Suite,
  folders: Folders,
  configurationNames: readonly string[],
): Generator<string[]> {
  const excluded = new Set(suite.excludes.flatMap((pattern) => folders.expand(pattern)));
  const enters = (name: string, path: string): boolean => {
    if (excluded.has(path) || name.startsWith('.')) return false;
    // PHPUnit enters every other folder of a configured suite; only the made-up one has to keep to the project.
    return (
      suite.name !== '' ||
      !(
        isForeignFolder(name) ||
        configurationNames.some((config) => folders.list(path).files.some((file) => file.name === config))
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
