// Finds the file that declares a class. The cheapest methods are tried first.

import { dirname, join, resolve } from 'node:path';
import { canonical, type Folders } from '../base/disk';
import { memoizePerObject } from '../base/memoize';
import { foldCase, namespaceOf, shortName } from '../php/names';
import type { Expression } from '../php/syntax/code';
import type { ClassFacts, FileFacts } from '../php/syntax/facts';
import type { Project } from '../project/project';
import { reaches } from '../project/suites';
import { type Catalog, type Catalogs, catalogsOf, declaredNames } from './catalog';
import type { Files } from './files';
import type { Memo } from './memo';

export interface DeclaredClass {
  facts: ClassFacts;
  file: FileFacts;
}

/** The memo input that changes when a file gains a class of this name, so that a failed search is tried again. */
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

/** The files that a file includes in its top-level statements. */
export const pathsIncludedBy = memoizePerObject(({ statements, source }: FileFacts): string[] =>
  statements.flatMap((statement) => {
    if (statement.kind !== 'expression' || statement.expression.kind !== 'include') return [];
    const written = includedPath(statement.expression.path, source.path);
    return written ? canonical(resolve(dirname(source.path), written)) : [];
  }),
);

/**
 * Where a class is if its folders follow its namespace as those of `from` do, which most hand-written loaders assume.
 */
function pathByNamespace(name: string, from: FileFacts): string | undefined {
  const own = (from.scopes.at(-1)?.namespace ?? '').split('\\').filter(Boolean);
  const wanted = name.split('\\');
  let shared = 0;
  while (shared < own.length && shared < wanted.length - 1 && own[shared] === wanted[shared]) shared++;
  if (shared === 0 && own.length > 0) return undefined;
  return `${join(dirname(from.source.path), ...own.slice(shared).map(() => '..'), ...wanted.slice(shared))}.php`;
}

function topNamespaceOf(namespace: string): string | undefined {
  return namespace.split('\\')[0];
}

export class ClassFinder {
  readonly catalogs: Catalogs;

  constructor(
    private readonly project: Project,
    private readonly files: Files,
    private readonly folders: Folders,
    private readonly memo: Memo,
  ) {
    this.catalogs = catalogsOf(project, files, folders);
  }

  /** `from` is the file that uses the name. Returns undefined if there is no such class, or if it is ambiguous. */
  find(name: string, from?: FileFacts): DeclaredClass | undefined {
    const near = from && (this.#declaredIn(from, name) ?? this.#inIncludes(from, name, new Set()));
    if (near) return near;
    const key = `${this.project.root} ${name}`;
    const loaded = this.memo.get(`autoload ${key}`, () => this.#autoloaded(name) ?? this.#bootstrapped(name));
    return loaded ?? this.#inFile(from && pathByNamespace(name, from), name) ?? this.#searchFrom(from, name, key);
  }

  /** Whether one of the project's configured suites holds a file. */
  isInSuite(path: string): boolean {
    return reaches(this.project, path, this.folders);
  }

  #inFile(path: string | undefined, name: string): DeclaredClass | undefined {
    if (path === undefined) return undefined;
    // A listed path is canonical already, and resolving links is slow.
    if (this.folders.hasFile(path)) return this.#declaredIn(this.files.facts(path), name);
    return this.files.exists(path) ? this.#declaredIn(this.files.facts(canonical(path)), name) : undefined;
  }

  #declaredIn(file: FileFacts | undefined, name: string): DeclaredClass | undefined {
    const matches = file?.classes.filter(
      (facts) => facts.name.length === name.length && foldCase(facts.name) === foldCase(name),
    );
    const facts = matches?.[0];
    return file && facts ? { facts, file } : undefined;
  }

  #inIncludes(from: FileFacts, name: string, seen: Set<string>): DeclaredClass | undefined {
    for (const path of pathsIncludedBy(from)) {
      if (seen.has(path) || path.endsWith('autoload.php')) continue;
      seen.add(path);
      const file = this.files.facts(path);
      const found = file && (this.#declaredIn(file, name) ?? this.#inIncludes(file, name, seen));
      if (found) return found;
    }
    return undefined;
  }

  #autoloaded(name: string): DeclaredClass | undefined {
    this.memo.read(searchFor(foldCase(shortName(name))));
    for (const from of this.project.packages) {
      for (const path of from.candidates(name)) {
        const found = this.#inFile(path, name);
        if (found) return found;
      }
    }
    return undefined;
  }

  #bootstrapped(name: string): DeclaredClass | undefined {
    const bootstrap = this.project.config?.bootstrap;
    if (bootstrap === undefined || bootstrap.endsWith('autoload.php')) return undefined;
    const start = this.files.facts(canonical(bootstrap));
    return start && (this.#declaredIn(start, name) ?? this.#inIncludes(start, name, new Set()));
  }

  /**
   * Filling a catalog is slow, so the larger ones are asked only for a class whose namespace is near that of `from`.
   */
  #searchFrom(from: FileFacts | undefined, name: string, key: string): DeclaredClass | undefined {
    const [wanted, own = wanted] = [namespaceOf(name), from?.scopes.at(-1)?.namespace];
    const isOwn = own === wanted;
    const isRelated = topNamespaceOf(own) === topNamespaceOf(wanted);
    const { loaded, named, tests, namedAnywhere, besideSuites } = this.catalogs;
    const steps = [
      isOwn ? [loaded, named, tests] : [loaded, named],
      isRelated && wanted !== '' ? [namedAnywhere] : [],
      isRelated || wanted === '' ? [besideSuites] : [],
    ];
    return this.memo.get(`find ${key} ${isOwn} ${isRelated}`, () => {
      for (const catalogs of steps) {
        const found = this.#declarationsIn(catalogs, name);
        if (found.length > 0) return found.length === 1 ? found[0] : undefined;
      }
      return undefined;
    });
  }

  #declarationsIn(catalogs: readonly Catalog[], name: string): DeclaredClass[] {
    const short = foldCase(shortName(name));
    this.memo.read(searchFor(short));
    const paths = new Set(catalogs.flatMap((catalog) => catalog.pathsFor(short)));
    return [...paths].flatMap((path) => this.#declaredIn(this.files.facts(path), name) ?? []);
  }

  /** Whether any file in or around the tests declares it, though `find` may not tell which is meant. */
  isDeclaredSomewhere(name: string): boolean {
    const paths = Object.values(this.catalogs).flatMap((catalog) => catalog.pathsFor(foldCase(shortName(name))));
    return paths.some((path) => this.#declaredIn(this.files.facts(path), name));
  }

  /** Adds a new or changed file to the catalogs. */
  note(path: string): void {
    for (const catalog of Object.values(this.catalogs)) catalog.note(path);
  }
}
