// An index from class names to files, for the classes that Composer's autoload rules do not find.
import { basename, dirname, relative, sep } from 'node:path';
import { type Folders, isFile, isInside, isVendorOrHiddenFolder, upFrom } from '../base/disk';
import { foldCase } from '../php/names';
import type { Project } from '../project/project';
import { fixedPartOf, suitesOf } from '../project/suites';
import type { Files } from './files';

/** The short names of what a text seems to declare, in lower case. It errs on the side of too many. */
export function declaredNames(text: string): string[] {
  return [...text.matchAll(/\b(?:class|trait|interface|enum)\s+([\w\x80-\uffff]+)/gi)].map(([, name = '']) =>
    foldCase(name),
  );
}

const filesInOneStep = 50;

export class Catalog {
  /** Maps each lower-case short name to the files that seem to declare it. */
  readonly #paths = new Map<string, string[]>();
  readonly #steps = this.#fill();
  #begun = false;

  /**
   * `starts` returns files and folders, which may have wildcards. `reads` says whether to read each PHP file in them.
   */
  constructor(
    private readonly starts: () => string[],
    private readonly reads: (name: string) => boolean,
    private readonly files: Files,
    private readonly folders: Folders,
  ) {}

  /** Adds a few more files. Returns false once there are no more. */
  fillMore(): boolean {
    this.#begun = true;
    return !this.#steps.next().done;
  }

  /** The files that may declare a class, with the editor's buffers, which may not be on disk yet. */
  pathsFor(foldedShortName: string): string[] {
    while (this.fillMore());
    const open = this.files.buffers.filter((path) => this.#namesIfCovered(path).includes(foldedShortName));
    return [...(this.#paths.get(foldedShortName) ?? []), ...open];
  }

  /** Adds a new or changed file to the catalog. */
  note(path: string): void {
    if (this.#begun) this.#add(this.#namesIfCovered(path), path);
  }

  #namesIfCovered(path: string): string[] {
    const covers = (root: string): boolean =>
      isInside(root, path) && !relative(root, dirname(path)).split(sep).some(isVendorOrHiddenFolder);
    const roots = this.#roots();
    if (roots.includes(path)) return declaredNames(this.files.peek(path));
    return roots.some(covers) ? this.#namesIn(basename(path), path) : [];
  }

  #roots(): string[] {
    return this.starts().flatMap((pattern) => this.folders.expand(pattern));
  }

  #namesIn(name: string, path: string): string[] {
    if (!name.endsWith('.php') && !name.endsWith('.inc')) return [];
    return this.reads(name) ? declaredNames(this.files.peek(path)) : [foldCase(name.slice(0, name.indexOf('.')))];
  }

  #add(shortNames: readonly string[], path: string): void {
    for (const name of shortNames) {
      const paths = this.#paths.get(name) ?? [];
      // The name is copied, since a slice would keep the whole text of its file alive.
      if (!paths.includes(path)) this.#paths.set(Buffer.from(name).toString(), [...paths, path]);
    }
  }

  *#fill(): Generator<void> {
    const seen = new Set<string>();
    const enters = (name: string, path: string): boolean => !isVendorOrHiddenFolder(name) && !seen.has(path);
    for (const start of this.#roots()) {
      if (seen.has(start)) continue;
      if (isFile(start)) this.#add(declaredNames(this.files.peek(start)), start);
      for (const [folder, { files }] of this.folders.walk(start, enters)) {
        seen.add(folder);
        for (const [index, { name, path }] of files.entries()) {
          this.#add(this.#namesIn(name, path), path);
          if (index % filesInOneStep === filesInOneStep - 1) yield;
        }
        yield;
      }
    }
  }
}

export type Catalogs = {
  /** What a bootstrap, a class map or a project without autoload rules may load. */
  loaded: Catalog;
  /** Files in the test folders, indexed by file name only, as a project's own autoloader would find them. */
  named: Catalog;
  /** The classes declared inside test files, which the runner loads with those files. */
  tests: Catalog;
  /** For a bootstrap that brings its own loader, as Drupal's does: every file of the project by its name alone. */
  namedAnywhere: Catalog;
  /** The test folders that contain the suites. For a bootstrap that computes the paths of the files that it loads. */
  besideSuites: Catalog;
};

/** The outermost folder named like `tests` between a suite's folder and the project's root. */
function testFolderAbove(folder: string, root: string): string | undefined {
  return [...upFrom(folder)].findLast((path) => !isInside(path, root) && /^tests?$/i.test(basename(path)));
}

export function catalogsOf(project: Project, files: Files, folders: Folders): Catalogs {
  const { packages, root, config } = project;
  const suites = suitesOf(project).flatMap(({ entries }) =>
    entries.map(({ kind, path }) => (kind === 'file' ? dirname(path) : path)),
  );
  const autoloads = packages.some(({ prefixes }) => prefixes.length > 0);
  const listed = packages.slice(0, 1).flatMap((from) => [...from.listed('classmap'), ...from.listed('files')]);
  const beside = config?.bootstrap && !config.bootstrap.endsWith('autoload.php') ? [dirname(config.bootstrap)] : [];
  const hasOwnLoader = beside.length > 0;
  const loaded = [...(autoloads ? [] : [root, ...suites]), ...listed, ...beside];
  const isUnread = (path: string): boolean => !loaded.some((start) => isInside(start, path));
  const everywhere = hasOwnLoader ? [root, ...suites.map(fixedPartOf)].filter(isUnread) : [];
  const testFolders = (): string[] =>
    (hasOwnLoader ? suites : [])
      .flatMap((pattern) => folders.expand(pattern))
      .flatMap((folder) => testFolderAbove(folder, root) ?? [])
      .filter(isUnread);
  const catalog = (starts: () => string[], reads: (name: string) => boolean): Catalog =>
    new Catalog(starts, reads, files, folders);
  const inSuites = (): string[] => (autoloads ? suites : []);
  const [always, never] = [(): boolean => true, (): boolean => false];
  return {
    loaded: catalog(() => loaded, always),
    named: catalog(inSuites, never),
    tests: catalog(inSuites, (name) => name.includes('Test')),
    namedAnywhere: catalog(() => everywhere, never),
    besideSuites: catalog(testFolders, always),
  };
}
