import type { Finding } from '../../../../model/finding';
import { acceptsStrictly } from '../../../../php/evaluate/parameter-types';
import { typeOf } from '../../../../php/evaluate/values';
import { possibleRulesOf } from '../../detection';
import { parameterFor } from '../arguments';
import { type CheckContext, onEveryVersion } from '../context';
import { callsIn, nameAndPlaceOf } from '../data-sets';

export function dataSetType(context: CheckContext): Finding[] {
  if (!onEveryVersion(context, (rules) => rules.strictArguments)) return [];
  const modes = [...new Set(possibleRulesOf(context.project).map((rules) => rules.namedArguments))];
  const findings: Finding[] = [];
  for (const { list, dataSet, values } of callsIn(context)) {
    const { parameters, name: test } = list.test;
    if (parameters.every(({ type }) => type === undefined)) continue;
    values.forEach((value, position) => {
      const isRefused = (byName: boolean): boolean => {
        const target = parameterFor(parameters, value, position, byName);
        return target !== undefined && !acceptsStrictly(target, value.value);
      };
      const parameter = modes.every(isRefused) && parameterFor(parameters, value, position, modes[0] === true);
      if (!parameter) return;
      const { name, place } = nameAndPlaceOf(context, list, dataSet, value);
      const message = `${name} passes ${typeOf(value.value)} to "${parameter.type} $${parameter.name}" of ${test}.`;
      findings.push({ code: 'data-set-type', severity: 'error', place, message });
    });
  }
  return findings;
}
