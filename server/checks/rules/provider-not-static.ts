import type { Finding } from '../../model/finding';
import { allProviderUses, bodyOf, makePublicStatic } from '../provider-uses';
import { mildest, type Subject } from '../subject';

export function providerNotStatic(subject: Subject): Finding[] {
  const severity = mildest(subject, (rules) => rules.irregularProvider);
  if (!severity) return [];
  return allProviderUses(subject)
    .filter(({ method }) => !method.facts.isStatic)
    .map(({ method, place }) => ({
      code: 'provider-not-static',
      severity,
      place,
      message: `The data provider "${method.name}" is not static. PHPUnit 10 deprecates that, and 11 refuses it.`,
      fixes: () => (/\$this\b/.test(bodyOf(method)) ? [] : makePublicStatic(method)),
    }));
}
