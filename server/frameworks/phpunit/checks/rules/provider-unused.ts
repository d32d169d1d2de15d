import type { Finding } from '../../../../model/finding';
import type { CheckContext } from '../context';
import { unusedProvidersIn } from '../unused-providers';
import { isMentionedElsewhere } from '../usage';

export function providerUnused(context: CheckContext): Finding[] {
  if (!context.searches) return [];
  // An interface can require a method that nothing in the file calls.
  return context.running
    .filter(({ complete, facts }) => complete && facts.interfaces.length === 0)
    .flatMap((holder) =>
      unusedProvidersIn(context)(holder).filter((method) => !isMentionedElsewhere(context, holder, method)),
    )
    .map(({ name, nameSpan }) => ({
      code: 'provider-unused',
      severity: 'hint',
      place: context.file.source.place(nameSpan),
      message: `No test uses the data provider "${name}".`,
    }));
}
