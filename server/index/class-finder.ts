// From a class's name to the file that declares it, cheapest way first.

import { dirname, resolve } from 'node:path';
import { canonical, type Folders, isFile } from '../base/disk';
import { fold, namespaceOf, shortName } from '../php/names';
import type { Expression } from '../php/syntax/code';
import type { ClassFacts, FileFacts } from '../php/syntax/facts';
import type { Project } from '../project/project';
import { type Catalogs, catalogsOf, declaredNames } from './catalog';
import type { Files } from './files';
import type { Memo } from './memo';

export interface Declared {
  facts: ClassFacts;
  file: FileFacts;
}

/** What a failed search for a class depends on. */
function searchFor(foldedShortName: string): string {
  return `class ${foldedShortName}`;
}

/** The searches whose outcome a file with this text can change. */
export function searchesAffectedBy(text: string): string[] {
  return declaredNames(text).map(searchFor);
}

export function includedPath(path: Expression, file: string): string | undefined {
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
  readonly catalogs: Catalogs;

  constructor(
    private readonly project: Project,
    private readonly files: Files,
    folders: Folders,
    private readonly memo: Memo,
  ) {
    this.catalogs = catalogsOf(project, files, folders);
  }

  /** `from` is the file that uses the name. Undefined when there is no such class, or no telling which is meant. */
  find(name: string, from?: FileFacts): Declared | undefined {
    const near = from && (this.#declaredIn(from, name) ?? this.#inIncludes(from, name, new Set()));
    if (near) return near;
    // Reading every test file is slow, so it is done only for a class of the same namespace.
    const isOwn = !from || from.scopes.at(-1)?.namespace === namespaceOf(name);
    return this.memo.get(`find ${this.project.root} ${name} ${isOwn}`, () => this.#search(name, isOwn));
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

  #search(name: string, isOwn: boolean): Declared | undefined {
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

    const { loaded, named, tests } = this.catalogs;
    const unsaved = this.files.buffers.filter((path) => declaredNames(this.files.peek(path)).includes(short));
    const catalogs = isOwn ? [loaded, named, tests] : [loaded, named];
    const paths = new Set([...catalogs.flatMap((catalog) => catalog.pathsFor(short)), ...unsaved]);
    const found = [...paths].flatMap((path) => this.#declaredIn(this.files.facts(path), name) ?? []);
    return found.length === 1 ? found[0] : undefined;
  }

  /** Whether any file in or around the tests declares it, though `find` may not tell which is meant. */
  isDeclaredSomewhere(name: string): boolean {
    const paths = Object.values(this.catalogs).flatMap((catalog) => catalog.pathsFor(fold(shortName(name))));
    return paths.some((path) => this.#declaredIn(this.files.facts(path), name));
  }

  /** Takes in a new or changed file. */
  note(path: string): void {
    for (const catalog of Object.values(this.catalogs)) catalog.note(path);
  }
}
