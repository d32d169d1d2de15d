// Resolves classes together with what they inherit, by PHP's rules.
import type { Program } from '../php/evaluate/program';
import { limits } from '../php/limits';
import { foldCase } from '../php/names';
import type { ConstantFacts, FileFacts, MethodFacts, Visibility } from '../php/syntax/facts';
import { isMethodOf } from '../php/syntax/facts';
import type { Project } from '../project/project';
import type { ClassFinder, DeclaredClass } from './class-finder';
import type { Memo } from './memo';

export interface Method {
  /** The alias, for a trait method that was given one. */
  name: string;
  visibility: Visibility;
  facts: MethodFacts;
  file: FileFacts;
  /** What `self` means in it: the class that declares it or uses its trait. */
  self: string;
}

export interface ResolvedClass extends DeclaredClass {
  /** Its own, trait and inherited methods, by lower-case name. PHPUnit's TestCase is not read. */
  methods: ReadonlyMap<string, Method>;
  constants: ReadonlyMap<string, { constant: ConstantFacts; file: FileFacts; self: string }>;
  /** The lower-case names of all its parents and traits. */
  ancestors: ReadonlySet<string>;
  /** The traits that it uses itself. */
  traits: ResolvedClass[];
  /** Whether it extends PHPUnit's TestCase; `likely` and `unknown` when a parent was not found. */
  isTestCase: 'yes' | 'no' | 'likely' | 'unknown';
  /** False when a parent or trait was not found or not read whole, so that it may have more members. */
  complete: boolean;
}

const testCases = new Set(['phpunit\\framework\\testcase', 'phpunit_framework_testcase']);

/**
 * `CartTest`, `KernelTestBase`, `WC_Unit_Test_Case`, Moodle's `cart_test` and `advanced_testcase`, but not `Contest`.
 */
function isNamedLikeTest(name: string): boolean {
  return /Test(?:Base)?$|(?:_|\b)test(?:_?base)?$/.test(name) || /test_?case(?:_|$)/i.test(name);
}

export class Classes {
  readonly #resolving = new Set<string>();

  constructor(
    readonly project: Project,
    readonly finder: ClassFinder,
    private readonly memo: Memo,
  ) {}

  /**
   * The project as the evaluator sees it. `known` is checked before any search, so a test always finds its own class.
   */
  programFor(known?: ResolvedClass): Program {
    const named = (name: string): ResolvedClass | undefined => this.namedNear(name, known);
    return {
      method: (className, name) => {
        const owner = named(className);
        const method = owner?.methods.get(foldCase(name));
        // A trait that was not found could override anything inherited.
        if (
          !method ||
          (!owner?.complete && !(owner && isMethodOf(owner.facts, method.facts)) && this.#lacksTrait(owner))
        )
          return undefined;
        return {
          callable: method.facts,
          file: method.file,
          self: method.self,
          isPrivate: method.visibility === 'private',
        };
      },
      constant: (className, name) => {
        const owner = named(className);
        return owner && this.#constantOf(owner, name, 0);
      },
      parentOf: (className) => named(className)?.facts.parent?.name,
      enumCases: (className) => {
        const found = named(className);
        if (found?.facts.kind !== 'enum' || !found.file.intact) return undefined;
        return found.facts.constants.filter(({ kind }) => kind === 'case').map(({ name }) => name);
      },
    };
  }

  /** A class by name, as code in `known` or in one of its parents would find it. */
  namedNear(name: string, known: ResolvedClass | undefined): ResolvedClass | undefined {
    let current = known;
    if (current?.ancestors.has(foldCase(name))) {
      while (current && foldCase(current.facts.name) !== foldCase(name)) current = this.#parentOf(current);
    }
    return current && foldCase(current.facts.name) === foldCase(name) ? current : this.named(name, known?.file);
  }

  #lacksTrait(owner: ResolvedClass | undefined): boolean {
    return owner !== undefined && (owner.traits.length < owner.facts.traits.length || !owner.file.intact);
  }

  #parentOf({ facts, file }: DeclaredClass): ResolvedClass | undefined {
    return facts.parent && !testCases.has(foldCase(facts.parent.name))
      ? this.named(facts.parent.name, file)
      : undefined;
  }

  /** Interfaces are read only here, since tests are never found through them. */
  #constantOf(owner: ResolvedClass, name: string, depth: number): ReturnType<Program['constant']> {
    const own = owner.constants.get(name);
    if (own || depth > limits.callDepth) return own;
    for (const above of [...owner.facts.interfaces, ...(owner.facts.parent ? [owner.facts.parent] : [])]) {
      const next = above === owner.facts.parent ? this.#parentOf(owner) : this.named(above.name, owner.file);
      const found = next && next.facts !== owner.facts ? this.#constantOf(next, name, depth + 1) : undefined;
      if (found) return found;
    }
    return undefined;
  }

  named(name: string, from?: FileFacts): ResolvedClass | undefined {
    const declared = this.finder.find(name, from);
    return declared && this.resolve(declared);
  }

  /** Undefined only inside a cycle of inheritance. */
  resolve(declared: DeclaredClass): ResolvedClass | undefined {
    const { path } = declared.file.source;
    const key = `class ${this.project.root} ${path} ${declared.facts.span.start}`;
    if (this.#resolving.has(key) || this.#resolving.size > limits.nesting) return undefined;
    return this.memo.get(key, () => {
      this.memo.read(path);
      this.#resolving.add(key);
      try {
        return this.#build(declared);
      } finally {
        this.#resolving.delete(key);
      }
    });
  }

  #build({ facts, file }: DeclaredClass): ResolvedClass {
    const self = facts.name;
    const parentName = facts.parent?.name;
    const parent = this.#parentOf({ facts, file });
    const traits = facts.traits.flatMap(({ name }) => this.named(name, file) ?? []);
    const above = parent ? [parent, ...traits] : traits;

    const methods = methodsOf({ facts, file }, traits, parent);
    const constants = new Map(parent?.constants);
    for (const trait of traits)
      for (const [name, constant] of trait.constants) constants.set(name, { ...constant, self });
    for (const constant of facts.constants) constants.set(constant.name, { constant, file, self });

    const extendsTestCase = parentName !== undefined && testCases.has(foldCase(parentName));
    const lostParent = parentName !== undefined && !extendsTestCase && !parent;
    let isTestCase: ResolvedClass['isTestCase'] = extendsTestCase
      ? 'yes'
      : lostParent
        ? 'unknown'
        : (parent?.isTestCase ?? 'no');
    if (isTestCase === 'unknown' && this.#looksLikeTest({ facts, file }, methods)) isTestCase = 'likely';
    // If a class is declared twice under different conditions, either may be the real one.
    const hasTwin = facts.conditional && file.classes.some((other) => other !== facts && other.name === self);
    return {
      facts,
      file,
      methods,
      constants,
      traits,
      ancestors: new Set(above.flatMap((from) => [foldCase(from.facts.name), ...from.ancestors])),
      isTestCase,
      complete:
        file.intact &&
        !hasTwin &&
        !lostParent &&
        traits.length === facts.traits.length &&
        above.every((from) => from.complete),
    };
  }

  /** For a class whose base class only a bootstrap can load, as with WordPress's test library. */
  #looksLikeTest({ facts, file }: DeclaredClass, methods: ReadonlyMap<string, Method>): boolean {
    if (isNamedLikeTest(facts.name) || isNamedLikeTest(facts.parent?.name ?? '')) return true;
    const hasTests =
      [...methods.values()].some(({ name, visibility }) => visibility === 'public' && name.startsWith('test')) ||
      /@test\b|#\[[\w\\]*\bTest\b/.test(file.source.slice(facts.span));
    return hasTests && this.finder.isInSuite(file.source.path);
  }
}

/**
 * A class's own methods, then those of its traits, then its parent's. A concrete method replaces an abstract one from a
 * trait.
 */
function methodsOf(
  { facts, file }: DeclaredClass,
  traits: ResolvedClass[],
  parent: ResolvedClass | undefined,
): Map<string, Method> {
  const methods = new Map<string, Method>();
  const add = (method: Method, key = foldCase(method.name)): void => {
    const before = methods.get(key);
    if (!before || (before.facts.isAbstract && !method.facts.isAbstract && !isMethodOf(facts, before.facts))) {
      methods.set(key, method);
    }
  };
  for (const method of facts.methods)
    add({ name: method.name, visibility: method.visibility, facts: method, file, self: facts.name });
  for (const trait of traits) for (const method of importedMethods({ facts, file }, trait)) add(method);
  parent?.methods.forEach(add);
  return methods;
}

/** A trait's methods as the class that uses it gets them, after `insteadof` and `as`. */
function importedMethods({ facts }: DeclaredClass, trait: ResolvedClass): Method[] {
  const isThisTrait = (name: string): boolean => foldCase(name) === foldCase(trait.facts.name);
  return [...trait.methods].flatMap(([key, original]) => {
    const method = { ...original, self: facts.name };
    const aliases: Method[] = [];
    let excluded = false;
    for (const rule of facts.traitRules) {
      if (foldCase(rule.method) !== key) continue;
      if (rule.kind === 'insteadof') excluded ||= rule.excluded.some(isThisTrait);
      else if (rule.trait !== undefined && !isThisTrait(rule.trait)) continue;
      else if (rule.alias)
        aliases.push({ ...method, name: rule.alias, visibility: rule.visibility ?? original.visibility });
      else method.visibility = rule.visibility ?? method.visibility;
    }
    return excluded ? aliases : [...aliases, method];
  });
}
