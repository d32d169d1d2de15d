import type { Finding } from '../../model/finding';
import type { MethodFacts } from '../../php/syntax/facts';
import type { Subject } from '../subject';
import { isMentionedElsewhere, isMentionedNearby } from '../usage';
import { carriersIn } from '../written';

function looksLikeProvider(
  { file: { source } }: Subject,
  { name, visibility, isStatic, parameters, body }: MethodFacts,
): boolean {
  if (visibility !== 'public' || parameters.length > 0 || !body) return false;
  const code = source.slice(body);
  const givesRows = /\breturn\s*(?:\[|array\s*\()\s*(?:[^;[\n]*=>\s*)?(?:\[|array\s*\()|\byield\b[^;]*\[/.test(code);
  return /provide/i.test(name)
    ? givesRows || (isStatic && /\b(?:return\s*\[|yield\b)/.test(code))
    : givesRows && isStatic;
}

export function providerUnused(subject: Subject): Finding[] {
  if (!subject.searches) return [];
  const named = new Set(subject.tests.flatMap((test) => test.providers().map(({ method }) => method?.facts)));
  const marked = new Set(carriersIn(subject).map(({ facts }) => facts));
  // An interface can ask for a method that nothing here calls.
  return subject.running
    .filter(({ complete, facts }) => complete && facts.interfaces.length === 0)
    .flatMap((holder) =>
      holder.facts.methods
        .filter((method) => !named.has(method) && !marked.has(method) && looksLikeProvider(subject, method))
        .filter(
          (method) => !isMentionedNearby(subject, holder, method) && !isMentionedElsewhere(subject, holder, method),
        ),
    )
    .map(({ name, nameSpan }) => ({
      code: 'provider-unused',
      severity: 'hint',
      place: subject.file.source.place(nameSpan),
      message: `No test uses the data provider "${name}".`,
    }));
}
