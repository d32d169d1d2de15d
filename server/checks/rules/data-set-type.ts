import { possibleRulesOf } from '../../frameworks/phpunit/detection';
import type { Finding } from '../../model/finding';
import { is, typeOf, type Value } from '../../php/evaluate/values';
import { fold } from '../../php/names';
import type { Parameter } from '../../php/syntax/code';
import { parameterFor, typesOf } from '../arguments';
import { type CheckContext, onEveryVersion } from '../context';
import { callsIn, locate } from '../rows';

const holdingNoObject = new Set(['null', 'bool', 'true', 'false', 'int', 'float', 'string', 'array']);

/** Under `strict_types`. Any object may fit any class. */
function fits(value: Value, type: string): boolean {
  const given = typeOf(value);
  if (type === 'mixed' || type === given) return true;
  switch (given) {
    case 'unknown':
      return true;
    case 'null':
      return false;
    case 'bool':
      return type === String(value);
    case 'int':
      return type === 'float';
    case 'float':
      // An integer past JavaScript's precision is held as a float.
      return type === 'int' && is(value, 'float') && Math.abs(value.value) > Number.MAX_SAFE_INTEGER;
    case 'string':
      return type === 'callable';
    case 'array':
      return type === 'iterable' || type === 'callable';
    default:
      return !holdingNoObject.has(type);
  }
}

export function dataSetType(context: CheckContext): Finding[] {
  if (!onEveryVersion(context, (rules) => rules.strictArguments)) return [];
  const modes = [...new Set(possibleRulesOf(context.project).map((rules) => rules.namedArguments))];
  const known = new Map<Parameter, string[]>();
  const refuses = (parameter: Parameter | undefined, value: Value): boolean => {
    if (parameter?.type === undefined) return false;
    const types = known.get(parameter) ?? typesOf(parameter).map(fold);
    known.set(parameter, types);
    return !types.some((type) => fits(value, type));
  };
  return callsIn(context).flatMap(({ list, row, values }) =>
    values.flatMap((value, position): Finding[] => {
      const targets = modes.map((byName) => parameterFor(list.test.parameters, value, position, byName));
      const [parameter] = targets;
      if (!parameter || !targets.every((target) => refuses(target, value.value))) return [];
      const { name, place } = locate(context, list, row, value);
      const message = `${name} passes ${typeOf(value.value)} to "${parameter.type} $${parameter.name}" of ${list.test.name}.`;
      return [{ code: 'data-set-type', severity: 'error', place, message }];
    }),
  );
}
