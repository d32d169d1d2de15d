// Where classes are that no autoload rule speaks for.
import { dirname } from 'node:path';
import { type Folders, isFile, isForeignFolder } from '../base/disk';
import { fold } from '../php/names';
import type { Project } from '../project/project';
import { suitesOf } from '../project/suites';
import type { Files } from './files';

/** The short names of what a text seems to declare, in lower case. It errs on the side of too many. */
export function declaredNames(text: string): string[] {
  return [...text.matchAll(/\b(?:class|trait|interface|enum)\s+([\w\x80-\uffff]+)/gi)].map(([, name = '']) =>
    fold(name),
  );
}

export class Catalog {
  /** Folded short name -> the files that seem to declare it. */
  readonly #paths = new Map<string, string[]>();
  readonly #steps = this.#fill();
  #begun = false;

  /** `starts` are files and folders, maybe with wildcards. Of each PHP file there, `reads` says whether to read it. */
  constructor(
    private readonly starts: string[],
    private readonly reads: (name: string) => boolean,
    private readonly files: Files,
    private readonly folders: Folders,
  ) {}

  /** Takes in one more folder. False once it is complete. */
  fillMore(): boolean {
    this.#begun = true;
    return !this.#steps.next().done;
  }

  pathsFor(foldedShortName: string): string[] {
    while (this.fillMore());
    return this.#paths.get(foldedShortName) ?? [];
  }

  /** Takes in a new or changed file. */
  note(path: string): void {
    if (!this.#begun) return;
    // Copied, since a slice would keep the whole text of its file alive.
    for (const name of declaredNames(this.files.peek(path))) this.#add(Buffer.from(name).toString(), path);
  }

  #add(shortName: string, path: string): void {
    const paths = this.#paths.get(shortName) ?? [];
    if (!paths.includes(path)) this.#paths.set(shortName, [...paths, path]);
  }

  *#fill(): Generator<void> {
    const seen = new Set<string>();
    const enters = (name: string, path: string): boolean => !isForeignFolder(name) && !seen.has(path);
    for (const start of this.starts.flatMap((pattern) => this.folders.expand(pattern))) {
      if (seen.has(start)) continue;
      if (isFile(start)) this.note(start);
      for (const [folder, { files }] of this.folders.walk(start, enters)) {
        seen.add(folder);
        for (const { name, path } of files) {
          if (!name.endsWith('.php') && !name.endsWith('.inc')) continue;
          if (this.reads(name)) this.note(path);
          else this.#add(fold(name.slice(0, name.indexOf('.'))), path);
        }
        yield;
      }
    }
  }
}

export type Catalogs = {
  /** What a bootstrap, a class map or a project without autoload rules may load. */
  loaded: Catalog;
  /** The files among the tests by their names alone, as a project's own loader would find them. */
  named: Catalog;
  /** What the test files declare besides, which the runner loads with them. */
  tests: Catalog;
};

export function catalogsOf(project: Project, files: Files, folders: Folders): Catalogs {
  const { packages, root, config } = project;
  const suites = suitesOf(project).flatMap(({ entries }) =>
    entries.map(({ kind, path }) => (kind === 'file' ? dirname(path) : path)),
  );
  const autoloads = packages.some(({ prefixes }) => prefixes.length > 0);
  const listed = packages.slice(0, 1).flatMap((from) => [...from.listed('classmap'), ...from.listed('files')]);
  const beside = config?.bootstrap && !config.bootstrap.endsWith('autoload.php') ? [dirname(config.bootstrap)] : [];
  return {
    loaded: new Catalog([...(autoloads ? [] : [root, ...suites]), ...listed, ...beside], () => true, files, folders),
    named: new Catalog(autoloads ? suites : [], () => false, files, folders),
    tests: new Catalog(autoloads ? suites : [], (name) => name.includes('Test'), files, folders),
  };
}
