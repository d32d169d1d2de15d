import type { Finding } from '../../model/finding';
import { allProviderUses, makePublicStatic } from '../provider-uses';
import { mildest, type Subject } from '../subject';

export function providerNotPublic(subject: Subject): Finding[] {
  const severity = mildest(subject, (rules) => rules.irregularProvider);
  if (!severity) return [];
  // A subclass can implement an abstract method as a public one.
  return allProviderUses(subject)
    .filter(({ method }) => method.visibility !== 'public' && !method.facts.isAbstract)
    .map(({ method, place }) => ({
      code: 'provider-not-public',
      severity,
      place,
      message: `The data provider "${method.name}" is ${method.visibility}. PHPUnit 10 deprecates that, and 11 refuses it.`,
      fixes: () => makePublicStatic(method),
    }));
}
