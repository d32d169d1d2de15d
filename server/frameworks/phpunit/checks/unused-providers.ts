// The methods that look like data providers, and that no test of the file names.

import { memoize, memoizePerObject } from '../../../base/memoize';
import type { ResolvedClass } from '../../../index/classes';
import type { MethodFacts } from '../../../php/syntax/facts';
import type { CheckContext } from './context';
import { taggedDeclarationsIn } from './metadata-tags';
import { isMentionedNearby } from './usage';

function looksLikeProvider(
  { file: { source } }: CheckContext,
  { name, visibility, isStatic, parameters, body }: MethodFacts,
): boolean {
  const isNamedLikeOne = /provide/i.test(name);
  if (visibility !== 'public' || parameters.length > 0 || !body || (!isStatic && !isNamedLikeOne)) return false;
  const code = source.slice(body);
  const givesDataSets = /\breturn\s*(?:\[|array\s*\()\s*(?:[^;[\n]*=>\s*)?(?:\[|array\s*\()|\byield\b[^;]*\[/.test(
    code,
  );
  return givesDataSets || (isNamedLikeOne && isStatic && /\b(?:return\s*\[|yield\b)/.test(code));
}

/** Returns a function that lists them for a class in this file. Other files may still use them. */
export const unusedProvidersIn = memoizePerObject((context: CheckContext) => {
  const named = new Set<MethodFacts | undefined>();
  for (const test of context.testsWithProviders) for (const { method } of test.providers()) named.add(method?.facts);
  const isMarked = (method: MethodFacts): boolean =>
    taggedDeclarationsIn(context).some(({ facts }) => facts === method);
  return memoize((holder: ResolvedClass): MethodFacts[] =>
    holder.facts.methods
      .filter((method) => !named.has(method) && looksLikeProvider(context, method))
      .filter((method) => !isMarked(method) && !isMentionedNearby(context, holder, method)),
  );
});
