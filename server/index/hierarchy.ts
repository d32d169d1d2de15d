// The parents and subclasses of the project's classes, for edits that must change every override of a method.

import { basename } from 'node:path';
import { contains } from '../base/source';
import { foldCase } from '../php/names';
import type { ClassFacts, ClassReference, FileFacts, MethodFacts } from '../php/syntax/facts';
import { innerClassesOf } from '../php/syntax/inner-classes';
import type { Project } from '../project/project';
import type { ResolvedClass } from './classes';
import { anyChange } from './memo';
import { filesInheriting, newBuffersOf, ownFilesOf } from './name-search';
import type { Workspace } from './workspace';

/** The classes that share one method: those that declare, inherit or require it or an override of it. */
export interface MethodFamily {
  members: ResolvedClass[];
  /** The members that declare it, or have trait rules for it. The others only inherit it. */
  authors: ResolvedClass[];
  /** Why it can't be changed as a whole, as a sentence. */
  obstacle: string | undefined;
}

/** The methods of PHP's own interfaces, which have no file to read. */
const builtInMethod = /^(?:count|getIterator|current|key|next|rewind|valid|offset\w+|(?:json|un)?serialize|__\w+)$/i;
/** For a project whose PHPUnit is not installed: the methods of TestCase, or the ways they start. */
const usualStaticMethod = /^(?:assert(?!Pre|Post)[A-Z]|markTest|fail$)/;
const usualMethod =
  /^(?:setUp|tearDown|expect|create(?:Mock|Stub)|getMock|(?:run|name|size|status|result|groups|provides|requires|output|any|once|never|dataName|providedData|toString|getName)$)/i;

function referencesOf({ parent, interfaces, traits }: ClassFacts): ClassReference[] {
  return [...(parent ? [parent] : []), ...interfaces, ...traits];
}

const isTestCaseName = (name: string): boolean => /^phpunit[\\_]framework[\\_]testcase$/i.test(name);

/** `first`, and all that `next` leads to from there. */
function reachable(first: ResolvedClass, next: (from: ResolvedClass) => ResolvedClass[]): ResolvedClass[] {
  const found = new Map([[first.facts, first]]);
  for (const one of found.values()) for (const other of next(one)) found.set(other.facts, other);
  return [...found.values()];
}

export function declarationIn({ facts }: ResolvedClass, name: string): MethodFacts | undefined {
  return facts.methods.find((method) => foldCase(method.name) === foldCase(name));
}

/** It caches its answers, so get it from `hierarchyOf` again for each request. */
export class Hierarchy {
  readonly #subtypes = new Map<ClassFacts, ResolvedClass[]>();
  readonly #ancestries = new Map<ClassFacts, ResolvedClass[]>();
  readonly #families = new Map<ClassFacts, Map<string, MethodFamily>>();
  /** The files that may hold a subtype of a class, but could not be read whole. */
  readonly #unread = new Map<ClassFacts, string>();

  constructor(
    readonly workspace: Workspace,
    readonly project: Project,
  ) {}

  named(name: string, from: FileFacts): ResolvedClass | undefined {
    return this.workspace.classesOf(this.project).named(name, from);
  }

  /** With anonymous classes, and those inside functions. */
  classesIn(file: FileFacts): ResolvedClass[] {
    const classes = this.workspace.classesOf(this.project);
    return [...file.classes, ...innerClassesOf(file)].flatMap(
      (facts) => (facts && classes.resolve({ facts, file })) ?? [],
    );
  }

  /** The innermost class whose body holds the offset. */
  classAround(file: FileFacts, offset: number): ResolvedClass | undefined {
    return this.classesIn(file)
      .filter(({ facts }) => contains(facts.body, offset))
      .sort((a, b) => b.facts.body.start - a.facts.body.start)[0];
  }

  /** Whether an edit may change the file. */
  isOwn({ source: { path } }: FileFacts): boolean {
    const { workspace, project } = this;
    return ownFilesOf(workspace, project).has(path) || newBuffersOf(workspace, project).includes(path);
  }

  #supertypesOf({ facts, file }: ResolvedClass): ResolvedClass[] {
    return referencesOf(facts).flatMap(({ name }) => (isTestCaseName(name) ? [] : (this.named(name, file) ?? [])));
  }

  /** The class with all its parents, interfaces and traits, except PHPUnit's TestCase. */
  ancestryOf(owner: ResolvedClass): ResolvedClass[] {
    const ancestry = this.#ancestries.get(owner.facts) ?? reachable(owner, (one) => this.#supertypesOf(one));
    this.#ancestries.set(owner.facts, ancestry);
    return ancestry;
  }

  #subtypesOf({ facts }: ResolvedClass): ResolvedClass[] {
    const known = this.#subtypes.get(facts);
    if (known) return known;
    const { workspace, project } = this;
    const files = filesInheriting(workspace, project, facts.name).flatMap((path) => workspace.files.facts(path) ?? []);
    const unread = files.find((file) => !file.intact || innerClassesOf(file).includes(undefined));
    if (unread) this.#unread.set(facts, unread.source.path);
    const isSubtype = (other: ResolvedClass): boolean =>
      referencesOf(other.facts).some(
        ({ name }) =>
          foldCase(name) === foldCase(facts.name) && (this.named(name, other.file)?.facts ?? facts) === facts,
      );
    const subtypes = files.flatMap((file) => this.classesIn(file)).filter(isSubtype);
    this.#subtypes.set(facts, subtypes);
    return subtypes;
  }

  /** The class with all that extends, implements or uses it. */
  descendantsOf(owner: ResolvedClass): ResolvedClass[] {
    return reachable(owner, (one) => this.#subtypesOf(one));
  }

  /** The method of this name that PHPUnit's TestCase has, if it has one. */
  testCaseMethod(name: string): Pick<MethodFacts, 'isStatic'> | undefined {
    const testCase = this.workspace.classesOf(this.project).named('PHPUnit\\Framework\\TestCase');
    if (testCase?.complete) {
      const method = testCase.methods.get(foldCase(name));
      return method?.visibility === 'private' ? undefined : method?.facts;
    }
    if (usualStaticMethod.test(name)) return { isStatic: true };
    return usualMethod.test(name) ? { isStatic: false } : undefined;
  }

  /** Whether the class has a method of this name from PHP or from PHPUnit, whose code is not among its `methods`. */
  getsFromOutside(owner: ResolvedClass, name: string): boolean {
    if (owner.isTestCase !== 'no' && this.testCaseMethod(name)) return true;
    return (
      builtInMethod.test(name) &&
      (name.startsWith('__') || this.ancestryOf(owner).some(({ facts }) => facts.interfaces.length > 0))
    );
  }

  /** Why a change to the method `name` of this class could break code that can't be read or changed, if it could. */
  whyUnsafeToChange(owner: ResolvedClass, name: string): string | undefined {
    const unread = this.#unread.get(owner.facts);
    if (unread) return `${basename(unread)} may inherit ${name}, but could not be read whole.`;
    if (!this.isOwn(owner.file)) return `${name} belongs to an installed package, or to code outside the project.`;
    if (this.getsFromOutside(owner, name)) return `${name} is a method that PHP or PHPUnit calls by its name.`;
    const lacksInterface = this.ancestryOf(owner).some(({ facts, file }) =>
      facts.interfaces.some((wanted) => wanted.name.includes('\\') && !this.named(wanted.name, file)),
    );
    return owner.complete && !lacksInterface
      ? undefined
      : `${owner.facts.name} or a class that it inherits from could not be read, and may have ${name} too.`;
  }

  /**
   * `relyOnIt` are classes that use the method but leave it to subclasses to declare. Those subclasses are one family.
   */
  familyOf(owner: ResolvedClass, name: string, relyOnIt?: ReadonlySet<ClassFacts>): MethodFamily {
    const key = foldCase(name);
    const known = relyOnIt ? undefined : this.#families.get(owner.facts)?.get(key);
    if (known) return known;
    const knowsName = (one: ResolvedClass): boolean =>
      this.ancestryOf(one).some(({ facts, methods }) => methods.has(key) || relyOnIt?.has(facts));
    const members = reachable(owner, (one) => [
      ...this.#supertypesOf(one).filter(knowsName),
      ...(this.isOwn(one.file) ? this.#subtypesOf(one) : []),
    ]);
    const obstacle = members.reduce<string | undefined>(
      (found, one) => found ?? this.whyUnsafeToChange(one, name),
      undefined,
    );
    const authors = members.filter((one) => declarationIn(one, name) || one.facts.traitRules.length > 0);
    const family = { members, authors, obstacle };
    for (const { facts } of relyOnIt ? [] : members)
      this.#families.set(facts, (this.#families.get(facts) ?? new Map()).set(key, family));
    return family;
  }
}

/** Cached until any file changes. */
export function hierarchyOf(workspace: Workspace, project: Project): Hierarchy {
  return workspace.memo.getLasting(`hierarchy ${project.root}`, () => {
    workspace.memo.read(anyChange);
    return new Hierarchy(workspace, project);
  });
}
