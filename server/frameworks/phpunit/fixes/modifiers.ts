// Makes a method public or static, together with every declaration that PHP requires to agree with it.

import type { Method, ResolvedClass } from '../../../index/classes';
import { declarationIn, type Hierarchy, hierarchyOf } from '../../../index/hierarchy';
import type { Fix } from '../../../model/finding';
import { foldCase } from '../../../php/names';
import type { FileFacts, MethodFacts } from '../../../php/syntax/facts';
import { bareCodeOf } from '../../../php/syntax/scanning/bare-code';
import { type Edit, replacing } from '../../../php/writing';
import type { CheckContext } from '../checks/context';
import { rulesOf } from '../detection';
import { isTestMethod } from '../discovery';
import { type OwnCall, ownCallsIn } from './static-body';

interface Change {
  file: FileFacts;
  toPublic?: boolean;
  toStatic?: boolean;
}

function signatureOf({ file, facts }: Method): string {
  return file.source.text.slice(facts.nameSpan.end, facts.body?.start ?? facts.span.end).replace(/\s/g, '');
}

function modifiersEdit({ modifiers }: MethodFacts, { file: { source }, toPublic, toStatic }: Change): Edit {
  const written = source.slice(modifiers);
  const visible = toPublic ? written.replace(/\b(?:private|protected)\b/i, 'public') : written;
  const text = written === '' ? 'public static ' : toStatic ? `${visible} static` : visible;
  return replacing(source.place(modifiers), text);
}

/** Collects the edits. Each `make` method returns false if its change cannot be made completely. */
class SignatureChange {
  readonly #declarations = new Map<MethodFacts, Change>();
  readonly #calls: Edit[] = [];
  readonly #staticFamilies = new Set<object>();

  constructor(private readonly hierarchy: Hierarchy) {}

  edits(): Edit[] {
    return [...[...this.#declarations].map(([facts, change]) => modifiersEdit(facts, change)), ...this.#calls];
  }

  #note(facts: MethodFacts, change: Change): void {
    this.#declarations.set(facts, { ...this.#declarations.get(facts), ...change });
  }

  /**
   * PHP requires a method and its overrides to be all static or all non-static. A trait's alias follows its original.
   */
  makeStatic(owner: ResolvedClass, name: string): boolean {
    const family = this.hierarchy.familyOf(owner, name);
    if (this.#staticFamilies.has(family)) return true;
    this.#staticFamilies.add(family);
    if (family.obstacle) return false;
    return family.authors.every((member) => {
      const otherNames = member.facts.traitRules.flatMap((rule) => {
        const names = rule.kind === 'as' && rule.alias ? [rule.method, rule.alias] : [];
        return names.some((one) => foldCase(one) === foldCase(name)) ? names : [];
      });
      const declared = declarationIn(member, name);
      return (
        otherNames.every((other) => this.makeStatic(member, other)) &&
        (!declared || declared.isStatic || this.#makeDeclarationStatic(member, declared))
      );
    });
  }

  #makeDeclarationStatic(owner: ResolvedClass, facts: MethodFacts): boolean {
    this.#note(facts, { file: owner.file, toStatic: true });
    const calls = facts.body ? ownCallsIn(this.hierarchy, owner, facts.body) : [];
    return calls?.every((call) => this.#makeCallStatic(owner, call)) ?? false;
  }

  #makeCallStatic(caller: ResolvedClass, { name, from, receiver }: OwnCall): boolean {
    const { hierarchy } = this;
    const key = foldCase(name);
    const method = from?.methods.get(key);
    const isOfTestCase = !method && caller.isTestCase !== 'no' && hierarchy.testCaseMethod(name) !== undefined;
    // A trait or an abstract class can call a method that exists only in the classes that use or extend it.
    const takers =
      method || !from || isOfTestCase
        ? []
        : hierarchy.descendantsOf(from).filter(({ facts }) => facts.kind === 'class' && !facts.isAbstract);
    const isStaticIn = (holder: ResolvedClass | undefined): boolean => {
      const found = holder?.methods.get(key);
      if (holder && found) return found.facts.isStatic || this.makeStatic(holder, name);
      return (holder ?? caller).isTestCase !== 'no' && hierarchy.testCaseMethod(name)?.isStatic === true;
    };
    if (receiver) {
      const { source } = caller.file;
      const isFinal = /\bfinal\b/i.test(
        bareCodeOf(caller.file).text.slice(caller.facts.span.start, caller.facts.nameSpan.start),
      );
      const isPrivate = [method, ...takers.map(({ methods }) => methods.get(key))].some(
        (one) => one?.visibility === 'private',
      );
      this.#calls.push(replacing(source.place(receiver), isFinal || isPrivate ? 'self::' : 'static::'));
    }
    return (takers.length > 0 ? takers : [from]).every(isStaticIn);
  }

  /** A method that overrides a public one must be public too. */
  makePublic(method: Method): boolean {
    const { hierarchy } = this;
    const { facts, file, name } = method;
    if (method.visibility === 'public') return true;
    const isSetByTraitRule = method.visibility !== facts.visibility || name !== facts.name;
    if (isSetByTraitRule) return false;
    if (this.#declarations.get(facts)?.toPublic) return true;
    this.#note(facts, { file, toPublic: true });
    const owner = hierarchy.classAround(file, facts.nameSpan.start);
    return (owner ? hierarchy.descendantsOf(owner) : [undefined]).every((below) => {
      if (!below || hierarchy.whyUnsafeToChange(below, name)) return false;
      // An alias that sets no visibility has that of its original.
      const aliases = [...below.methods.values()].filter((other) => other.facts === facts && other.name !== name);
      const own = below.methods.get(foldCase(name));
      if (aliases.some((alias) => alias.visibility !== 'public') || !own) return false;
      return (own.facts === facts || this.#mayOverride(own, method)) && this.makePublic(own);
    });
  }

  /** A subclass's method of the same name does not override a private method, but will once that is made public. */
  #mayOverride(below: Method, above: Method): boolean {
    if (above.visibility !== 'private') return true;
    const callsLate = new RegExp(`(?:\\$this\\s*\\??->|\\bstatic\\s*::)\\s*${above.name}\\b`, 'i');
    return (
      below.facts.isStatic === above.facts.isStatic &&
      signatureOf(below) === signatureOf(above) &&
      !callsLate.test(bareCodeOf(above.file).text)
    );
  }
}

/** A provider, with the class that a test looks it up in. */
export interface Provider {
  owner: ResolvedClass;
  method: Method;
}

function wouldBecomeTest({ project, classes }: CheckContext, method: Method): boolean {
  return (
    method.visibility !== 'public' &&
    isTestMethod({ ...method, visibility: 'public' }, rulesOf(project), classes.programFor())
  );
}

export function makePublic({ workspace, project }: CheckContext, method: Method): Fix[] {
  const change = new SignatureChange(hierarchyOf(workspace, project));
  return change.makePublic(method) ? [{ title: `Make ${method.name} public`, edits: change.edits() }] : [];
}

export function makeProviderStatic(context: CheckContext, { owner, method }: Provider): Fix[] {
  if (wouldBecomeTest(context, method)) return [];
  const change = new SignatureChange(hierarchyOf(context.workspace, context.project));
  const isWhole = change.makePublic(method) && (method.facts.isStatic || change.makeStatic(owner, method.name));
  return isWhole ? [{ title: `Make ${method.name} public static`, edits: change.edits() }] : [];
}

/** Makes a provider public, and also static where that is possible. */
export function makeProviderPublic(context: CheckContext, provider: Provider): Fix[] {
  const withStatic = makeProviderStatic(context, provider);
  const { method } = provider;
  const isDone = withStatic.length > 0 || method.visibility === 'public' || wouldBecomeTest(context, method);
  return isDone ? withStatic : makePublic(context, method);
}
