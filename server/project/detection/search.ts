// Decides which folders are searched for projects, and for the tests of a project that has no suites.
import { basename, dirname, relative } from 'node:path';
import { type Folders, isVendorOrHiddenFolder, type Listing } from '../../base/disk';
import { type ComposerPackage, isVendorFolder } from '../composer';
import { settingsFileName } from '../settings';
import type { SettingsSource } from '../settings-sources';
import { type IgnoreFile, ignoreFilesAbove, ignoresFolder, withIgnoreFile } from './git-ignore';

export interface SearchContext {
  folders: Folders;
  /** Whether a folder has a file. The projects of a monorepo all ask that of the same folders above them. */
  holds(folder: string, name: string): boolean;
  packageAt(folder: string): ComposerPackage;
  sourcesAt(folder: string): readonly SettingsSource[];
}

export function hasFile({ files }: Listing, names: readonly string[]): boolean {
  return files.some(({ name }) => names.includes(name));
}

/** What a folder inherits from its parent folders. */
interface Inherited {
  ignoreFiles: readonly IgnoreFile[];
  sources: readonly SettingsSource[];
  installed: readonly string[];
}

/**
 * Each folder from `start` down that holds the user's own code: no installed package, nothing that git ignores and
 * nothing that the `exclude` setting names. `enters` can leave out more.
 */
export function* ownFolders(
  { folders, packageAt, sourcesAt }: SearchContext,
  start: string,
  enters: (name: string, path: string) => boolean,
): Generator<[string, Listing]> {
  let current: Inherited = { ignoreFiles: ignoreFilesAbove(start), sources: sourcesAt(start), installed: [] };
  let parent = start;
  const inherited = new Map<string, Inherited>();
  // The walk asks about the children of a folder right after it has yielded that folder.
  const isOwn = (name: string, path: string): boolean => {
    const isLeftOut =
      isVendorOrHiddenFolder(name) ||
      current.installed.includes(path) ||
      current.sources.some((source) => source.excludes(path)) ||
      ignoresFolder(current.ignoreFiles, path, parent) ||
      isVendorFolder(folders.list(path));
    if (isLeftOut || !enters(name, path)) return false;
    inherited.set(path, current);
    return true;
  };
  for (const [path, listing] of folders.walk(start, isOwn)) {
    parent = path;
    current = { ...(inherited.get(path) ?? current) };
    if (hasFile(listing, ['.gitignore'])) current.ignoreFiles = withIgnoreFile(current.ignoreFiles, path);
    if (hasFile(listing, [settingsFileName])) current.sources = [...current.sources, ...sourcesAt(path)];
    if (hasFile(listing, ['composer.json']))
      current.installed = [...current.installed, ...packageAt(path).installFolders()];
    yield [path, listing];
  }
}

/** Magento's dev/tests/unit is the deepest of the common places. */
const nearbyDepth = 3;

/**
 * The folders a few levels below `start` that have one of the files `names`. Those that git ignores count, since a
 * Drupal site's tests run with the configuration of its installed core/.
 */
export function nearbyFoldersWith(
  { folders, sourcesAt }: SearchContext,
  start: string,
  names: readonly string[],
): string[] {
  const sources = sourcesAt(start);
  const found: string[] = [];
  let level = [start];
  for (let depth = 0; depth < nearbyDepth; depth++) {
    level = level.flatMap((parent) =>
      folders.list(parent).folders.flatMap(({ name, path }) => {
        const isLink = dirname(path) !== parent;
        const isLeftOut =
          isLink ||
          isVendorOrHiddenFolder(name) ||
          isTestData(start, path) ||
          sources.some((source) => source.excludes(path));
        return isLeftOut || isVendorFolder(folders.list(path)) ? [] : [path];
      }),
    );
    found.push(...level.filter((path) => hasFile(folders.list(path), names)));
  }
  return found;
}

/**
 * Whether a folder holds fixture projects, which should not be run. The name counts only directly below `start` or
 * inside a tests folder, since packages/fixtures may be a real package.
 */
export function isTestData(start: string, folder: string): boolean {
  if (!/^(?:_*fixtures?_*|_files|stubs|testdata)$/i.test(basename(folder))) return false;
  const between = relative(start, dirname(folder));
  return between === '' || /(?:^|[\\/])tests?(?:$|[\\/])/i.test(between);
}
