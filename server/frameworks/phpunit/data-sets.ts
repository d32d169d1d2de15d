import type { DataSet } from '../../model/test';
import { type ArrayEntry, is, type Key, toKey } from '../../php/evaluate/values';
import { limits } from '../../php/limits';
import type { Rules } from './versions';

const controlCharacter = /(?![\t\n]|\r\n)\p{Cc}|[\u202a-\u202e\u2066-\u2069]/gu;

function escaped(character: string): string {
  return `\\u{${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}}`;
}

function dataSetName(key: Key, rules: Rules): string {
  if (typeof key === 'number') return `#${key}`;
  return `"${rules.escapesDataSetNames ? key.replace(controlCharacter, escaped) : key}"`;
}

/** Names data sets as PHPUnit does: integer keys are renumbered. Null if the runner would refuse a key. */
export function dataSetsOf(given: readonly ArrayEntry[], rules: Rules, mergesProviders: boolean): DataSet[] | null {
  if (given.length === 0) return [];
  if (given.length > limits.dataSets) return null;
  const sets = new Map<Key, DataSet>();
  let next = 0;
  for (const { key: written, value, place, valueStart } of given) {
    // A generator can yield '7' as a string. It becomes 7 in PHPUnit's array, and the numbering goes on from there.
    const key = typeof written === 'number' ? next : toKey(written);
    if (key === undefined || (sets.has(key) && !mergesProviders)) return null;
    if (typeof key === 'number') next = Math.max(next, key + 1);
    sets.set(key, {
      name: dataSetName(key, rules),
      key,
      value,
      place,
      valueStart,
      isNameless: is(value, 'array') && value.isEmpty,
    });
  }
  if (!mergesProviders) return [...sets.values()];
  // PHPUnit 9 passes everything through array_merge, which renumbers once more.
  let index = 0;
  for (const set of sets.values()) {
    if (typeof set.key !== 'number') continue;
    set.key = index++;
    set.name = dataSetName(set.key, rules);
  }
  return [...sets.values()];
}
