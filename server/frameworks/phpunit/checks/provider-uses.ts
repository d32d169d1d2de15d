// Finds the providers whose problems are reported in the file being checked.

import { memoizePerObject } from '../../../base/memoize';
import { coversLine, type Place } from '../../../base/source';
import type { Method } from '../../../index/classes';
import type { Fix } from '../../../model/finding';
import { isMethodOf, type MethodFacts } from '../../../php/syntax/facts';
import { resolveReference } from '../discovery';
import { makeProviderPublic, type Provider } from '../fixes/modifiers';
import { usedProvidersIn } from '../navigation/provider-users';
import type { MethodTest, ResolvedProvider } from '../test';
import { type CheckContext, isForSomeVersions, isWrittenInOwner, mildestSeverity, placeFor } from './context';

export interface ProviderUse extends Provider {
  test: MethodTest;
  provided: ResolvedProvider;
  /** The provider's name on the test; for an inherited test, where the provider is declared. */
  place: Place;
}

/**
 * Whether the class that declares an inherited test resolves the same provider. If so, that class's file reports the
 * problems.
 */
function isFoundByAuthor(
  { classes }: CheckContext,
  { method: test }: MethodTest,
  { reference, method }: ResolvedProvider,
): boolean {
  const facts = test.file.classes.find((owner) => isMethodOf(owner, test.facts));
  const author = facts && classes.resolve({ facts, file: test.file });
  return !author || resolveReference(reference, author, classes).method?.facts === method?.facts;
}

function providerUses(context: CheckContext, test: MethodTest): ProviderUse[] {
  const uses: ProviderUse[] = [];
  for (const provided of isForSomeVersions(test) ? [] : test.providers()) {
    const { reference, owner, method } = provided;
    if (!owner || !method) continue;
    if (!isWrittenInOwner(test) && method.file !== context.file && isFoundByAuthor(context, test, provided)) continue;
    if (!context.classes.programFor(owner).method(owner.facts.name, method.name)) continue;
    const place = placeFor(context, test, reference.place, method.file.source.place(method.facts.nameSpan));
    uses.push({ test, provided, owner, method, place });
  }
  return uses;
}

/** Only the tests that have a provider are in it. */
export const providerUsesByTest = memoizePerObject(
  (context: CheckContext) => new Map(context.testsWithProviders.map((test) => [test, providerUses(context, test)])),
);

export const allProviderUses = memoizePerObject((context: CheckContext): ProviderUse[] =>
  [...providerUsesByTest(context).values()].flat(),
);

export function bodyOf({ facts, file }: Method): string {
  return facts.body ? file.source.slice(facts.body) : '';
}

/**
 * The fixes for a provider whose signature is on this line. The diagnostic itself is on its tests, which may be in
 * other files.
 */
export function providerFixesAt(context: CheckContext, line: number): Fix[] {
  const { workspace, file } = context;
  if (!mildestSeverity(context, (rules) => rules.irregularProvider)) return [];
  const isOnLine = ({ span, nameSpan }: MethodFacts): boolean =>
    coversLine(file.source.place({ start: span.start, end: nameSpan.end }), line);
  const declared = file.classes.flatMap(({ methods }) => methods).filter(isOnLine);
  if (declared.length === 0) return [];
  const tests = [...context.tests, ...usedProvidersIn(workspace, file.source.path).flatMap((used) => used.tests)];
  const named = tests.flatMap((test) => (isForSomeVersions(test) ? [] : test.providers()));
  return declared.flatMap((facts) => {
    const { owner, method } = named.find((provided) => provided.method?.facts === facts) ?? {};
    if (!owner || !method || (facts.isStatic && method.visibility === 'public')) return [];
    return makeProviderPublic(context, { owner, method });
  });
}
