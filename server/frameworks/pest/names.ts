// The names of Pest tests in logs and for `--filter`. They are needed only when the reporter cannot be used.

import type { LogNames } from '../../model/job';
import type { Target } from '../../model/test';
import { fullName } from '../../model/test';
import { literalPattern } from '../../php/pattern';
import { phpunitLogNames, phpunitPattern } from '../phpunit/names';
import { methodPart } from './labels';
import { pestOf } from './project';
import type { PestTest } from './test';
import { isPestTest } from './test';

const methodPrefix = '__pest_evaluable_';

function generatesMethods({ project }: PestTest): boolean {
  return pestOf(project)?.rules.generatesMethods ?? true;
}

/** Pest 1 appends a data set with the word `with`, which may also be part of the title. */
function pest1Readings(name: string): ReturnType<LogNames['readingsOf']> {
  const joints = [...name.matchAll(/ with (?=\(|data set ")/g)].slice(0, 20);
  return [
    { base: name, dataSet: undefined },
    ...joints.map(({ index }) => ({ base: name.slice(0, index), dataSet: name.slice(index + ' with '.length) })),
  ];
}

/**
 * From Pest 2 on, PHPUnit puts Pest's name for a data set in quotes. A numbered data set is a placeholder for an error.
 */
function unquoted(name: string): ReturnType<LogNames['readingsOf']> {
  return phpunitLogNames
    .readingsOf(name)
    .map(({ base, dataSet }) => ({ base, dataSet: dataSet?.startsWith('"') ? dataSet.slice(1, -1) : undefined }));
}

export const pestLogNames: LogNames = {
  nameOf({ test, dataSet }) {
    if (!isPestTest(test)) return phpunitLogNames.nameOf({ test, dataSet });
    if (!generatesMethods(test))
      return `${test.className}::${test.name}${dataSet === undefined ? '' : ` with ${dataSet}`}`;
    return fullName(`${test.className}::${methodPrefix}${methodPart(test.name)}`, dataSet && `"${dataSet}"`);
  },
  readingsOf(name) {
    if (!name.startsWith('P\\')) return phpunitLogNames.readingsOf(name);
    return name.includes(`::${methodPrefix}`) ? unquoted(name) : pest1Readings(name);
  },
  junitNameOf: (test) => (isPestTest(test) ? `${test.className.slice('P\\'.length)}::${test.name}` : test.id),
  junitReadingsOf: (name) =>
    / with data set "(?:\(|dataset )/.test(name)
      ? unquoted(name)
      : [...pest1Readings(name), ...phpunitLogNames.readingsOf(name)],
};

/**
 * The `--filter` pattern for a target. It may match more tests: the folders in a class name depend on how the project's
 * path is spelled, and Pest 2 and 3 do not match a filter against data sets.
 */
export function pestPattern(target: Target, wholeClass: boolean): string {
  const { test, dataSet } = target;
  if (!isPestTest(test)) return phpunitPattern(target, wholeClass);
  const head = `.*${literalPattern(test.className.split('\\').at(-1) ?? '')}::`;
  if (wholeClass || test.title === undefined) return `${head}.*`;
  if (!generatesMethods(test) && dataSet !== undefined) return head + literalPattern(`${test.title} with ${dataSet}`);
  // Pest 4 trims the title.
  return `${head}${literalPattern(test.title.trimEnd())}\\s*${test.hasDataSets ? '(?: with .*)?' : ''}`;
}
