import type { Finding } from '../../../model/finding';
import { acceptsCoerced, acceptsStrictly } from '../../../php/evaluate/parameter-types';
import { type ArrayEntry, entriesOf, is, typeOf } from '../../../php/evaluate/values';
import type { Parameter } from '../../../php/syntax/code';
import type { PestTest } from '../test';
import type { PestCheckContext } from './context';

/**
 * Some versions pass a value that has a key by name, and others by position. It is checked only if both give the same
 * parameter.
 */
const changesCall = /^(?:skip|only[A-Z]|todo|throws|fails|repeat)/;

/** Some versions pass a value with a key by name and others by position, so it counts only where the two agree. */
function parameterFor({ parameters }: PestTest, { key }: ArrayEntry, position: number): Parameter | undefined {
  const parameter = parameters[position] ?? parameters.find(({ variadic }) => variadic);
  return typeof key === 'number' || key === parameter?.name ? parameter : undefined;
}

/** A closure among the values is called, and the test gets its result. */
export function pestDataSetType({ tests, file, rules }: PestCheckContext): Finding[] {
  const accepts = rules.strictArguments ? acceptsStrictly : acceptsCoerced;
  const checked = tests.filter(
    ({ chain, parameters }) => parameters.some(({ type }) => type) && chain?.every((name) => !changesCall.test(name)),
  );
  return checked.flatMap((test) =>
    (test.dataSets() ?? []).flatMap((dataSet) =>
      (entriesOf(dataSet.value) ?? []).flatMap((entry, position): Finding[] => {
        const parameter = parameterFor(test, entry, position);
        if (!parameter || is(entry.value, 'closure') || accepts(parameter, entry.value)) return [];
        const place = [entry.place, dataSet.place].find((one) => one?.source === file.source) ?? test.titlePlace;
        const message = `The data set ${dataSet.name} passes ${typeOf(entry.value)} to "${parameter.type} $${parameter.name}".`;
        return [{ code: 'data-set-type', severity: 'error', place, message }];
      }),
    ),
  );
}
