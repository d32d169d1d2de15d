// Whether PHP accepts a value for a parameter. If that cannot be determined, the value counts as accepted.

import { memoizePerObject } from '../../base/memoize';
import { foldCase } from '../names';
import type { Parameter } from '../syntax/code';
import { is, typeOf, type Value } from './values';

/** The members of its type as written, with `null` for a `?` or a default of null. Empty when it has no type. */
export function typesOf({ type, default: initial }: Parameter): string[] {
  if (type === undefined) return [];
  const members = type.split(/[^\w\\\x80-\uffff]+/).filter(Boolean);
  const defaultsToNull =
    initial?.kind === 'literal' ? initial.value === null : initial?.kind === 'constant' && /^null$/i.test(initial.name);
  return type.startsWith('?') || defaultsToNull ? [...members, 'null'] : members;
}

const foldedTypesOf = memoizePerObject((parameter: Parameter): string[] => typesOf(parameter).map(foldCase));

const holdingNoObject = new Set(['null', 'bool', 'true', 'false', 'int', 'float', 'string', 'array']);

/** Whether a value has a type as it is, without coercion. An object's class is not compared. */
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

/** Whether PHP turns the value into this type, for a caller without `strict_types`. */
function coerces(value: Value, type: string): boolean {
  // An object may have `__toString`, which an enum can't.
  if (is(value, 'object')) return type === 'string' && !value.enumCase;
  const isScalar = is(value, 'float') || (value !== null && typeof value !== 'object');
  if (!isScalar) return false;
  if (type === 'int' || type === 'float') return typeof value !== 'string' || /^\s*[-+]?\.?\d/.test(value);
  return type === 'string' || type === 'bool';
}

/** For a caller that declares `strict_types`. */
export function acceptsStrictly(parameter: Parameter, value: Value): boolean {
  if (parameter.type === undefined || parameter.type === typeOf(value)) return true;
  return foldedTypesOf(parameter).some((type) => fits(value, type));
}

export function acceptsCoerced(parameter: Parameter, value: Value): boolean {
  return acceptsStrictly(parameter, value) || foldedTypesOf(parameter).some((type) => coerces(value, type));
}
