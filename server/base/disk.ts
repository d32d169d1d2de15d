import { type Dirent, readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, parse, relative, resolve, sep } from 'node:path';
import picomatch from 'picomatch';

/** Whether a folder is `vendor`, `node_modules` or hidden. Searches for the project's own code skip these. */
export function isVendorOrHiddenFolder(name: string): boolean {
  return name === 'vendor' || name === 'node_modules' || name.startsWith('.');
}

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return statOf(path)?.isFile() ?? false;
}

export function isDirectory(path: string): boolean {
  return statOf(path)?.isDirectory() ?? false;
}

/** Returns undefined for anything but a readable, regular file. Reading a pipe or a device could block or never end. */
export function readBytes(path: string): Buffer | undefined {
  try {
    return isFile(path) ? readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** The absolute path with links resolved, which is also how PHP reports it. The file need not exist. */
export function canonical(path: string): string {
  const absolute = resolve(path);
  try {
    return realpathSync.native(absolute);
  } catch {
    const parent = dirname(absolute);
    return parent === absolute ? absolute : join(canonical(parent), basename(absolute));
  }
}

/** A file can change again within one tick of the clock, so timestamps this recent cannot be trusted. */
export const timestampPrecisionMs = 50;

/** A file's size and timestamps. The ctime is included, since tools that restore a file also restore its mtime. */
export function stampOf({ size, mtimeMs, ctimeMs }: Stats): string {
  return `${size} ${mtimeMs} ${ctimeMs}`;
}

/** Returns '' for a file that does not exist. */
export function currentStampOf(path: string): string {
  const stats = statOf(path);
  return stats ? stampOf(stats) : '';
}

export function isInside(folder: string, path: string): boolean {
  return (
    path.startsWith(folder) && (path.length === folder.length || path[folder.length] === sep || folder.endsWith(sep))
  );
}

/** Node's `relative` for paths that are already normal, and many times quicker where `path` lies below `folder`. */
export function pathFrom(folder: string, path: string): string {
  const isBelow = path[folder.length] === sep && path.startsWith(folder);
  return isBelow ? path.slice(folder.length + 1) : relative(folder, path);
}

/** The folder and each one above it. */
export function* upFrom(folder: string): Generator<string> {
  for (let current = folder; ; current = dirname(current)) {
    yield current;
    if (dirname(current) === current) return;
  }
}

export interface Listing {
  files: { name: string; path: string }[];
  folders: { name: string; path: string }[];
}

/**
 * A cache of folder listings, which are kept until `forget` is called. If a folder's path is canonical, so are those in
 * it.
 */
export class Folders {
  readonly #listings = new Map<string, Listing>();
  readonly #expansions = new Map<string, readonly string[]>();
  readonly #unlisted = new Set<string>();
  /** A walk that starts in one of these folders does not enter subfolders. */
  readonly shallow = new Set<string>();
  /** The folders that are there and could not be listed, with the error's code. */
  readonly unreadable = new Map<string, string>();
  #watch: ((folder: string) => void) | undefined;

  /** `watch` is called for each folder listed so far, and before each is listed from now on. */
  watchWith(watch: (folder: string) => void): void {
    this.#watch = watch;
    for (const folder of this.#listings.keys()) watch(folder);
  }

  /** The folders whose listing is cached. */
  get listed(): string[] {
    return [...this.#listings.keys()];
  }

  #entriesIn(folder: string): Dirent[] {
    this.unreadable.delete(folder);
    try {
      return readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (code !== 'ENOENT' && code !== 'ENOTDIR') this.unreadable.set(folder, code);
      return [];
    }
  }

  list(folder: string): Listing {
    let listing = this.#listings.get(folder);
    if (listing) return listing;
    this.#watch?.(folder);
    listing = { files: [], folders: [] };
    const prefix = folder.endsWith(sep) ? folder : folder + sep;
    for (const entry of this.#entriesIn(folder)) {
      const path = entry.isSymbolicLink() ? canonical(prefix + entry.name) : prefix + entry.name;
      const kind = entry.isSymbolicLink() ? statOf(path) : entry;
      if (kind?.isDirectory()) listing.folders.push({ name: entry.name, path });
      else if (kind?.isFile()) listing.files.push({ name: entry.name, path });
    }
    this.#listings.set(folder, listing);
    return listing;
  }

  /** Drops the cached listings that `path` is in. Call when it was created or removed. */
  forget(path: string): void {
    this.#expansions.clear();
    const above = [...upFrom(dirname(path))].filter((folder) => this.#listings.has(folder));
    if (!isFile(path) || this.#listings.has(path))
      for (const folder of this.#listings.keys()) if (isInside(path, folder)) this.#listings.delete(folder);
    for (const folder of above) this.#listings.delete(folder);
    if (this.#watch) for (const folder of above) this.#unlisted.add(folder);
  }

  /** Lists again the watched folders that `forget` has dropped, so that a later change of a file is not taken for its creation. */
  listAgain(): void {
    for (const folder of this.#unlisted) if (isDirectory(folder)) this.list(folder);
    this.#unlisted.clear();
  }

  /** Whether `path` was a file when its folder was last listed. It does not look at the disk. */
  hasFile(path: string): boolean {
    return this.#listings.get(dirname(path))?.files.some((file) => file.path === path) ?? false;
  }

  /** Whether a folder has been listed, and had nothing of this name in any letter case. */
  lacks(folder: string, name: string): boolean {
    const listing = this.#listings.get(folder);
    const isIt = (entry: { name: string }): boolean =>
      entry.name.length === name.length && entry.name.toLowerCase() === name.toLowerCase();
    return listing !== undefined && !listing.files.some(isIt) && !listing.folders.some(isIt);
  }

  /** Yields `root` and every folder below it. Each is visited once, even if symbolic links form a loop. */
  *walk(root: string, enters: (name: string, path: string) => boolean): Generator<[string, Listing]> {
    const seen = new Set([root]);
    const pending = [root];
    for (let folder = pending.pop(); folder !== undefined; folder = pending.pop()) {
      const listing = this.list(folder);
      yield [folder, listing];
      if (this.shallow.has(root)) return;
      for (const { name, path } of listing.folders.toReversed()) {
        if (seen.has(path) || !enters(name, path)) continue;
        seen.add(path);
        pending.push(path);
      }
    }
  }

  /** The folders that match an absolute pattern with PHPUnit's wildcards. A path without wildcards matches itself. */
  expand(pattern: string): readonly string[] {
    let found = this.#expansions.get(pattern);
    if (!found) {
      found = /[*?[]/.test(pattern) && !statOf(pattern) ? this.#matching(pattern) : [canonical(pattern)];
      this.#expansions.set(pattern, found);
    }
    return found;
  }

  #matching(pattern: string): string[] {
    const { root } = parse(pattern);
    const segments = pattern.slice(root.length).split(/[\\/]+/);
    const fixed = segments.findIndex((segment) => /[*?[]/.test(segment));
    let found = [canonical(join(root, ...segments.slice(0, fixed)))];
    for (const segment of segments.slice(Math.max(fixed, 0))) {
      if (segment === '**') {
        found = found.flatMap((folder) =>
          [...this.walk(folder, (name) => !name.startsWith('.'))].map(([path]) => path),
        );
      } else if (/[*?[]/.test(segment)) {
        const wildcard = picomatch(segment, { nobrace: true, noextglob: true, nonegate: true });
        found = found.flatMap((folder) =>
          this.list(folder).folders.flatMap(({ name, path }) => (name === segment || wildcard(name) ? [path] : [])),
        );
      } else found = found.flatMap((folder) => this.#child(folder, segment) ?? []);
    }
    return [...new Set(found)];
  }

  #child(folder: string, name: string): string | undefined {
    const { folders } = this.list(folder);
    const exact = folders.find((child) => child.name === name);
    if (exact) return exact.path;
    // The file system decides whether letter case matters.
    const isNear = name.startsWith('.') || folders.some((child) => child.name.toLowerCase() === name.toLowerCase());
    return isNear && isDirectory(join(folder, name)) ? canonical(join(folder, name)) : undefined;
  }
}
