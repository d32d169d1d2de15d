// Which files a project's suites hold.
import { basename, dirname, join, sep } from 'node:path';
import picomatch from 'picomatch';
import { canonical, type Folders, isDirectory, isFile, isInside, type Listing, statOf } from '../base/disk';
import type { Configuration, Suite, SuiteEntry } from './configuration';
import type { Project } from './project';

/** The suite entry that PHPUnit uses for a folder on its command line. */
export function folderEntry(path: string): SuiteEntry {
  return { kind: 'directory', path, prefix: '', suffixes: ['Test.php', '.phpt'], groups: [] };
}

/**
 * A project's suites. If its configuration has none, it gets one unnamed suite: its tests folder, or else the whole
 * project.
 */
export function suitesOf(project: Project): Suite[] {
  if (project.config?.suites.length) return project.config.suites;
  const folder = ['tests', 'test', 'Tests'].map((name) => join(project.root, name)).find(isDirectory);
  return [{ name: '', entries: [folderEntry(folder ?? project.root)], excludes: [], isImplied: true }];
}

export function defaultSuitesOf(project: Project): Suite[] {
  const names = project.config?.defaultSuites ?? [];
  return suitesOf(project).filter(({ name }) => names.length === 0 || names.includes(name));
}

export function takesName({ prefix, suffixes }: SuiteEntry, name: string): boolean {
  return name.startsWith(prefix) && suffixes.some((suffix) => name.endsWith(suffix));
}

/** Whether a suite's `exclude` elements leave out a file or folder. */
function exclusionOf({ excludes, prefixExcludes = [] }: Suite, folders: Folders): (path: string) => boolean {
  const whole = excludes.flatMap((pattern) => folders.expand(pattern));
  // PHPUnit drops an exclusion that names nothing.
  const prefixes = prefixExcludes.flatMap((pattern) => folders.expand(pattern)).filter(statOf);
  return (path) => whole.some((folder) => isInside(folder, path)) || prefixes.some((start) => path.startsWith(start));
}

/** Gives each folder from `root` down that `enters` allows. */
export type Walk = (root: string, enters: (name: string, path: string) => boolean) => Iterable<[string, Listing]>;

/**
 * The files of a suite, one folder at a time. PHPUnit enters every folder of a configured suite except hidden ones. The
 * implied suite must stay within the project's own code, so it is searched with `walkOwn`.
 */
export function* filesOfSuite(suite: Suite, folders: Folders, walkOwn: Walk): Generator<string[]> {
  const isExcluded = exclusionOf(suite, folders);
  const walk: Walk = suite.isImplied ? walkOwn : (root, enters) => folders.walk(root, enters);
  const enters = (name: string, path: string): boolean => !name.startsWith('.') && !isExcluded(path);
  for (const entry of suite.entries) {
    if (entry.kind === 'file') {
      if (isFile(entry.path)) yield [canonical(entry.path)];
      continue;
    }
    for (const root of folders.expand(entry.path)) {
      for (const [, { files }] of walk(root, enters)) {
        yield files.flatMap(({ name, path }) => (takesName(entry, name) && !isExcluded(path) ? [path] : []));
      }
    }
  }
}

/** The leading part of a path, up to the first segment with a wildcard. */
export function fixedPartOf(pattern: string): string {
  const wildcard = pattern.search(/[*?[]/);
  return wildcard < 0 || statOf(pattern) ? pattern : dirname(`${pattern.slice(0, wildcard)}_`);
}

/** Whether the path of a `directory` entry names a folder above `file`. It reads no other folders than those. */
function liesBelow(pattern: string, file: string, folders: Folders): boolean {
  const fixed = fixedPartOf(pattern);
  const [start = fixed] = folders.expand(fixed);
  if (!isInside(start, file)) return false;
  const between = dirname(file).slice(start.length).split(sep).filter(Boolean);
  if (between.some((name) => name.startsWith('.'))) return false;
  if (fixed === pattern) return true;
  const glob = pattern.slice(fixed.length).split(/[\\/]/).filter(Boolean).join('/');
  const matches = picomatch(glob, { nobrace: true, noextglob: true, nonegate: true });
  return glob === '**' || between.some((_, index) => matches(between.slice(0, index + 1).join('/')));
}

/** Whether one of a project's configured suites holds a file, which need not exist yet. */
export function reaches({ config }: Project, file: string, folders: Folders): boolean {
  return (config?.suites ?? []).some((suite) =>
    suite.entries.some((entry) =>
      entry.kind === 'file'
        ? folders.expand(entry.path)[0] === file
        : takesName(entry, basename(file)) &&
          liesBelow(entry.path, file, folders) &&
          !exclusionOf(suite, folders)(file),
    ),
  );
}

/** Where a configuration's suites lie outside of its own folder, as with `../tests`. */
export function placesOutside({ path, suites }: Configuration): string[] {
  return suites
    .flatMap(({ entries }) => entries.map((entry) => fixedPartOf(entry.path)))
    .filter((place) => !isInside(dirname(path), place));
}

/** The folders and files that suites name and that do not exist, which PHPUnit refuses. */
export function missingEntries(suites: readonly Suite[]): string[] {
  return suites
    .flatMap(({ entries }) => entries.map(({ path }) => path))
    .filter((path) => !path.includes('*') && !statOf(path));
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
