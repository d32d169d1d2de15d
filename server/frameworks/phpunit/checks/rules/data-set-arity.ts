import { counted } from '../../../../base/text/counted';
import type { Finding } from '../../../../model/finding';
import type { Parameter } from '../../../../php/syntax/code';
import { requiredCount } from '../../../../php/syntax/facts';
import { possibleRulesOf } from '../../detection';
import { dependencyCount, parameterFor } from '../arguments';
import { type CheckContext, mildestSeverity } from '../context';
import { callsIn, nameAndPlaceOf, type TestCall } from '../data-sets';

/** The required parameters that get no value. A key that matches no parameter is reported by another check. */
function unfilled({ list: { test }, values, hasKeys }: TestCall, byName: boolean): Parameter[] {
  const { parameters } = test;
  const required = parameters.slice(0, requiredCount(parameters));
  if (!byName || !hasKeys) return required.slice(values.length + dependencyCount(test));
  const filled = values.map((value, position) => parameterFor(parameters, value, position, true));
  return filled.includes(undefined) || dependencyCount(test) > 0 ? [] : required.filter((one) => !filled.includes(one));
}

export function dataSetArity(context: CheckContext): Finding[] {
  const surplus = mildestSeverity(context, (rules) => rules.surplusValues);
  const modes = [...new Set(possibleRulesOf(context.project).map((rules) => rules.namedArguments))];
  const doubtful = callsIn(context).filter(
    ({ list, values, hasKeys }) => hasKeys || values.length !== list.test.parameters.length,
  );
  return doubtful.flatMap((call): Finding[] => {
    const { list, dataSet, values } = call;
    const { name: test, parameters, metadata } = list.test;
    const lacking = modes.map((byName) => unfilled(call, byName));
    if (lacking.every((some) => some.length > 0)) {
      const { name, place } = nameAndPlaceOf(context, list, dataSet);
      const message = `${name} has no value for ${lacking[0]?.map((one) => `$${one.name}`).join(', ')} of ${test}.`;
      return [{ code: 'data-set-arity', severity: 'error', place, message }];
    }
    if (!surplus || values.length <= parameters.length || parameters.some(({ variadic }) => variadic)) return [];
    if (list.use?.provided.reference.allowsSurplus || metadata.providerClosures.length > 0) return [];
    const { name, place } = nameAndPlaceOf(context, list, dataSet);
    const message = `${name} has ${counted(values.length, 'value')}, but ${test} takes ${parameters.length}.`;
    return [{ code: 'data-set-arity', severity: surplus, place, message }];
  });
}
