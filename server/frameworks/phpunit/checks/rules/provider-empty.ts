import type { Finding } from '../../../../model/finding';
import { is, typeOf } from '../../../../php/evaluate/values';
import type { ResolvedProvider } from '../../test';
import { type CheckContext, placeFor, runsInOwnClass } from '../context';
import { bodyOf } from '../provider-uses';

/** Describes what a provider returns, if it is certain that this holds no data sets. */
function emptiness({ value, method, reference }: ResolvedProvider): string | undefined {
  const given = value();
  const isScalar = given === null || typeof given !== 'object';
  const isEmpty = is(given, 'array') ? given.isEmpty : is(given, 'generator') && given.entries.length === 0;
  if ((!isScalar && !isEmpty) || !method || reference.allowsEmpty) return undefined;
  if (/markTest(?:Skipped|Incomplete)|\bthrow\b/.test(bodyOf(method))) return undefined;
  return isScalar ? `returns ${typeOf(given)}, not data sets` : 'gives no data sets';
}

/** An empty provider in a base class is meant to be overridden, so only the classes that run are checked. */
export function providerEmpty(context: CheckContext): Finding[] {
  return context.testsWithProviders.flatMap((test): Finding[] => {
    const providers =
      runsInOwnClass(context, test) && test.metadata.providerClosures.length === 0 ? test.providers() : [];
    const [first] = providers;
    if (!first?.method || !providers.every(emptiness)) return [];
    const { name, file, facts } = first.method;
    return [
      {
        code: 'provider-empty',
        severity: 'error',
        place: placeFor(context, test, first.reference.place, file.source.place(facts.nameSpan)),
        message: `The data provider "${name}" ${emptiness(first)}, so ${test.name} never runs.`,
      },
    ];
  });
}
