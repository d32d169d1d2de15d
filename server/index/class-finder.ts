// From a class's name to the file that declares it, cheapest way first.
import { dirname, resolve } from 'node:path';
import type { Expression } from '../php/code';
import type { ClassFacts, FileFacts } from '../php/facts';
import { fold, shortName } from '../php/names';
import { canonical, type Folders, isFile, isForeignFolder } from '../project/disk';
import type { Project } from '../project/project';
import { suitesOf } from '../project/suites';
import type { Files } from './files';
import type { Memo } from './memo';

export interface Declared {
  facts: ClassFacts;
  file: FileFacts;
}

/** The short names of what a text seems to declare, in lower case. It errs on the side of too many. */
function declaredNames(text: string): string[] {
  return [...text.matchAll(/\b(?:class|trait|interface|enum)\s+([\w\x80-\uffff]+)/gi)].map(([, name = '']) =>
    fold(name),
  );
}

/** What a failed search for a class depends on. */
function searchFor(foldedShortName: string): string {
  return `class ${foldedShortName}`;
}

/** The searches whose outcome a file with this text can change. */
export function searchesAffectedBy(text: string): string[] {
  return declaredNames(text).map(searchFor);
}

function includedPath(path: Expression, file: string): string | undefined {
  if (path.kind === 'literal') return String(path.value);
  if (path.kind === 'constant') return { __DIR__: dirname(file), __FILE__: file }[path.name];
  if (path.kind === 'call' && path.name === 'dirname' && path.args[0] && path.args.length === 1) {
    const inner = includedPath(path.args[0].value, file);
    return inner && dirname(inner);
  }
  if (path.kind !== 'binary' || path.operator !== '.') return undefined;
  const [left, right] = [includedPath(path.left, file), includedPath(path.right, file)];
  return left === undefined || right === undefined ? undefined : left + right;
}

export class ClassFinder {
  /** Short name -> the files that seem to declare it, among those that no autoload rule speaks for. */
  readonly #catalog = new Map<string, string[]>();
  #cataloguing: Iterator<void> | undefined;

  constructor(
    private readonly project: Project,
    private readonly files: Files,
    private readonly folders: Folders,
    private readonly memo: Memo,
  ) {}

  /** `from` is the file that uses the name. Undefined when there is no such class, or no telling which is meant. */
  find(name: string, from?: FileFacts): Declared | undefined {
    const near = from && (this.#declaredIn(from, name) ?? this.#inIncludes(from, name, new Set()));
    return near ?? this.memo.get(`find ${this.project.root} ${name}`, () => this.#search(name));
  }

  #declaredIn(file: FileFacts | undefined, name: string): Declared | undefined {
    const matches = file?.classes.filter(
      (facts) => facts.name.length === name.length && fold(facts.name) === fold(name),
    );
    const facts = matches?.[0];
    return file && facts ? { facts, file } : undefined;
  }

  #inIncludes(from: FileFacts, name: string, seen: Set<string>): Declared | undefined {
    for (const statement of from.statements) {
      if (statement.kind !== 'expression' || statement.expression.kind !== 'include') continue;
      const written = includedPath(statement.expression.path, from.source.path);
      const path = written && canonical(resolve(dirname(from.source.path), written));
      if (!path || seen.has(path) || path.endsWith('autoload.php')) continue;
      seen.add(path);
      const file = this.files.facts(path);
      const found = file && (this.#declaredIn(file, name) ?? this.#inIncludes(file, name, seen));
      if (found) return found;
    }
    return undefined;
  }

  #search(name: string): Declared | undefined {
    const short = fold(shortName(name));
    this.memo.read(searchFor(short));
    for (const from of this.project.packages) {
      for (const path of from.candidates(name)) {
        const found = isFile(path) ? this.#declaredIn(this.files.facts(canonical(path)), name) : undefined;
        if (found) return found;
      }
    }
    const bootstrap = this.project.config?.bootstrap;
    const start =
      bootstrap === undefined || bootstrap.endsWith('autoload.php')
        ? undefined
        : this.files.facts(canonical(bootstrap));
    const booted = start && (this.#declaredIn(start, name) ?? this.#inIncludes(start, name, new Set()));
    if (booted) return booted;

    while (this.catalogueMore());
    const unsaved = this.files.buffers.filter((path) => declaredNames(this.files.peek(path)).includes(short));
    const found = [...new Set([...(this.#catalog.get(short) ?? []), ...unsaved])].flatMap(
      (path) => this.#declaredIn(this.files.facts(path), name) ?? [],
    );
    return found.length === 1 ? found[0] : undefined;
  }

  /** Reads one more folder into the catalog. False once it is complete. */
  catalogueMore(): boolean {
    this.#cataloguing ??= this.#catalogue();
    return !this.#cataloguing.next().done;
  }

  /**
   * Where Composer autoloads, a class outside its rules is in a test file, or in a file named for it that the
   * project's own loader finds; so the other files of a suite, which are mostly fixtures, need not be read.
   */
  *#catalogue(): Generator<void> {
    const { packages, root, config } = this.project;
    const autoloads = packages.some(({ prefixes }) => prefixes.length > 0);
    const suites = suitesOf(this.project).flatMap(({ entries }) =>
      entries.map(({ kind, path }) => (kind === 'file' ? dirname(path) : path)),
    );
    const listed = packages.slice(0, 1).flatMap((from) => [...from.listed('classmap'), ...from.listed('files')]);
    const beside = config?.bootstrap && !config.bootstrap.endsWith('autoload.php') ? [dirname(config.bootstrap)] : [];
    const readWhole = [...(autoloads ? [] : [root]), ...listed, ...beside];
    const seen = new Set<string>();
    for (const pattern of [...readWhole, ...suites]) {
      const readsAll = !autoloads || readWhole.includes(pattern);
      for (const start of this.folders.expand(pattern).filter((path) => !seen.has(path))) {
        if (isFile(start)) this.note(start);
        const enters = (name: string, path: string): boolean => !isForeignFolder(name) && !seen.has(path);
        for (const [folder, { files }] of this.folders.walk(start, enters)) {
          seen.add(folder);
          for (const { name, path } of files) {
            if (!name.endsWith('.php') && !name.endsWith('.inc')) continue;
            if (readsAll || name.includes('Test')) this.note(path);
            else this.#add(fold(name.slice(0, name.indexOf('.'))), path);
          }
          yield;
        }
      }
    }
  }

  #add(shortName: string, path: string): void {
    const paths = this.#catalog.get(shortName) ?? [];
    if (!paths.includes(path)) this.#catalog.set(shortName, [...paths, path]);
  }

  /** Adds a new or changed file to the catalog, if that has been begun. */
  note(path: string): void {
    if (!this.#cataloguing) return;
    // Copied, since a slice would keep the whole text of its file alive.
    for (const name of declaredNames(this.files.peek(path, path.endsWith('Test.php'))))
      this.#add(Buffer.from(name).toString(), path);
  }
}
