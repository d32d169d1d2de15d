import type { Finding } from '../../model/finding';
import type { MethodFacts } from '../../php/syntax/facts';
import type { CheckContext } from '../context';
import { carriersIn } from '../metadata-tags';
import { isMentionedElsewhere, isMentionedNearby } from '../usage';

function looksLikeProvider(
  { file: { source } }: CheckContext,
  { name, visibility, isStatic, parameters, body }: MethodFacts,
): boolean {
  if (visibility !== 'public' || parameters.length > 0 || !body) return false;
  const code = source.slice(body);
  const givesDataSets = /\breturn\s*(?:\[|array\s*\()\s*(?:[^;[\n]*=>\s*)?(?:\[|array\s*\()|\byield\b[^;]*\[/.test(
    code,
  );
  return /provide/i.test(name)
    ? givesDataSets || (isStatic && /\b(?:return\s*\[|yield\b)/.test(code))
    : givesDataSets && isStatic;
}

export function providerUnused(context: CheckContext): Finding[] {
  if (!context.searches) return [];
  const named = new Set(context.tests.flatMap((test) => test.providers().map(({ method }) => method?.facts)));
  const marked = new Set(carriersIn(context).map(({ facts }) => facts));
  // An interface can ask for a method that nothing here calls.
  return context.running
    .filter(({ complete, facts }) => complete && facts.interfaces.length === 0)
    .flatMap((holder) =>
      holder.facts.methods
        .filter((method) => !named.has(method) && !marked.has(method) && looksLikeProvider(context, method))
        .filter(
          (method) => !isMentionedNearby(context, holder, method) && !isMentionedElsewhere(context, holder, method),
        ),
    )
    .map(({ name, nameSpan }) => ({
      code: 'provider-unused',
      severity: 'hint',
      place: context.file.source.place(nameSpan),
      message: `No test uses the data provider "${name}".`,
    }));
}
