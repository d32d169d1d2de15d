import type { Finding } from '../../../../model/finding';
import { requiredCount } from '../../../../php/syntax/facts';
import { type CheckContext, mildestSeverity } from '../context';
import { allProviderUses } from '../provider-uses';

export function providerHasParameters(context: CheckContext): Finding[] {
  const withParameters = allProviderUses(context).filter(({ method }) => method.facts.parameters.length > 0);
  return withParameters.flatMap(({ method: { name, facts }, place }): Finding[] => {
    // PHPUnit 9 and 10 pass one argument, a name.
    const needsMore = requiredCount(facts.parameters) > 1;
    const severity = mildestSeverity(context, (rules) => (needsMore ? 'error' : rules.irregularProvider));
    const message = needsMore
      ? `The data provider "${name}" needs arguments that PHPUnit does not pass.`
      : `The data provider "${name}" has parameters. PHPUnit 10 deprecates that, and 11 refuses it.`;
    return severity ? [{ code: 'provider-has-parameters', severity, place, message }] : [];
  });
}
