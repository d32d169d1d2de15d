import { counted } from '../../../base/text/counted';
import type { Finding } from '../../../model/finding';
import { entriesOf, is } from '../../../php/evaluate/values';
import { requiredCount } from '../../../php/syntax/facts';
import type { PestCheckContext } from './context';

/**
 * Pest allows a data set to have too many values. If a data set is a single closure, its result gives the values, so
 * their number is unknown.
 */
export function pestDataSetArity({ tests, file }: PestCheckContext): Finding[] {
  return tests.flatMap((test) => {
    const needed = requiredCount(test.parameters);
    return (test.dataSets() ?? []).flatMap(({ name, value, place }): Finding[] => {
      const values = entriesOf(value);
      if (!values || values.length + test.extraArguments >= needed) return [];
      if (values.length === 1 && is(values[0]?.value, 'closure')) return [];
      const message = `The data set ${name} has ${counted(values.length, 'value')}, but the test needs ${needed - test.extraArguments}.`;
      return [
        {
          code: 'data-set-arity',
          severity: 'error',
          place: place?.source === file.source ? place : test.titlePlace,
          message,
        },
      ];
    });
  });
}
