// What a runner calls a test: in what it reports, and for `--filter`. PHPUnit and Pest differ only here.

import { methodPart } from '../frameworks/pest/labels';
import { pestOf } from '../frameworks/pest/project';
import type { PestTest } from '../frameworks/pest/test';
import { isPestTest } from '../frameworks/pest/test';
import { isMethodTest } from '../frameworks/phpunit/test';
import type { Target } from '../model/test';
import { fullName, type Test } from '../model/test';

export const pestMethodPrefix = '__pest_evaluable_';

function generatesMethods({ project }: PestTest): boolean {
  return pestOf(project)?.rules.generatesMethods ?? true;
}

export function classNameOf(test: Test): string | undefined {
  return isMethodTest(test) ? test.owner.facts.name : isPestTest(test) ? test.className : undefined;
}

/** The name in the runner's logs. */
export function reportedName({ test, dataSet }: Target): string {
  if (test.kind === 'phpt') return test.project.mapping.toRemote(test.file);
  if (isMethodTest(test)) return fullName(test.id, dataSet);
  if (!isPestTest(test)) return test.id;
  if (!generatesMethods(test))
    return `${test.className}::${test.name}${dataSet === undefined ? '' : ` with ${dataSet}`}`;
  return fullName(`${test.className}::${pestMethodPrefix}${methodPart(test.name)}`, dataSet && `"${dataSet}"`);
}

/** The ways to read a reported name as a test and its row, likeliest first. */
export function readingsOf(name: string): { base: string; dataSet: string | undefined }[] {
  const whole = { base: name, dataSet: undefined };
  const method = name.slice(name.indexOf('::') + 2);
  if (name.startsWith('P\\') && !method.startsWith(pestMethodPrefix)) {
    const rows = [...name.matchAll(/ with (?=\(|data set ")/g)].slice(0, 20);
    return [whole, ...rows.map(({ index }) => ({ base: name.slice(0, index), dataSet: name.slice(index + 6) }))];
  }
  const at = name.indexOf(' with data set ');
  if (at < 0) return [whole];
  const dataSet = name.slice(at + ' with data set '.length);
  // Pest 4 gives a test whose dataset is broken one made-up row, with a number.
  const unquoted = dataSet.startsWith('"') ? dataSet.slice(1, -1) : undefined;
  return [{ base: name.slice(0, at), dataSet: method.startsWith(pestMethodPrefix) ? unquoted : dataSet }];
}

/** Spells text in ASCII for PCRE. A name that was read from Latin-1 bytes must match those too. */
function literal(text: string): string {
  const hex = (byte: number): string => `\\x${byte.toString(16).padStart(2, '0')}`;
  return text.replace(/[^\w]/gu, (character) => {
    const utf8 = [...Buffer.from(character)].map(hex).join('');
    const code = character.codePointAt(0) ?? 0;
    return code > 0x7f && code <= 0xff ? `(?:${utf8}|${hex(code)})` : utf8;
  });
}

/** Takes every test of the test's class, also those that only a run can tell. */
export function classPatternOf(test: Test): string {
  const name = classNameOf(test) ?? '';
  return `${literal(isPestTest(test) && generatesMethods(test) ? name.slice('P\\'.length) : name)}::.*`;
}

export function patternOf({ test, dataSet }: Target): string {
  if (!isPestTest(test))
    return dataSet === undefined
      ? `${literal(test.id)}(?: with data set .*| is invalid.*)?`
      : literal(fullName(test.id, dataSet));
  if (test.title === undefined) return classPatternOf(test);
  const head = classPatternOf(test).slice(0, -'.*'.length);
  if (!generatesMethods(test)) {
    const row = dataSet !== undefined ? literal(` with ${dataSet}`) : test.hasRows ? ' with (?:\\(|data set ").*' : '';
    return head + literal(test.title) + row;
  }
  if (dataSet !== undefined) return head + literal(fullName(test.title, `"${dataSet}"`));
  // Pest 4 trims the name.
  const space = test.title.slice(test.title.trimEnd().length);
  return `${head}${literal(test.title.trimEnd())}${space && `(?:${literal(space)})?`}${test.hasRows ? '(?: with data set .*)?' : ''}`;
}

/** A `--filter` that takes exactly what the patterns do. */
export function filterOf(patterns: Iterable<string>): string {
  // PHPUnit 9 matches a test with a broken or empty provider by its stand-in's message or name.
  const standIn = '(?:The data provider specified for |PHPUnit.Framework.\\w+TestCase::)?';
  return `/^${standIn}(?:${[...patterns].join('|')})$/sD`;
}
