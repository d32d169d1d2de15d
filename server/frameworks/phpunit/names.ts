// What PHPUnit calls a test in its logs and for `--filter`. Both serve only where the reporter cannot do the work.

import { basename } from 'node:path';
import type { LogNames } from '../../model/job';
import { partOf } from '../../model/job';
import type { Target } from '../../model/test';
import { fullName } from '../../model/test';

const dataSetJoint = ' with data set ';

function readingsOf(name: string): ReturnType<LogNames['readingsOf']> {
  const at = name.indexOf(dataSetJoint);
  return [
    at < 0
      ? { base: name, dataSet: undefined }
      : { base: name.slice(0, at), dataSet: name.slice(at + dataSetJoint.length) },
  ];
}

export const phpunitLogNames: LogNames = {
  nameOf: ({ test, dataSet }) =>
    test.kind === 'phpt' ? test.project.mapping.toRemote(test.file) : fullName(test.id, dataSet),
  readingsOf,
  junitNameOf: (test) => test.id,
  junitReadingsOf: readingsOf,
};

/** Spells text in ASCII for PCRE. A name that was read from Latin-1 bytes must match those too. */
export function literalPattern(text: string): string {
  const hex = (byte: number): string => `\\x${byte.toString(16).padStart(2, '0')}`;
  return text.replace(/[^\w]/gu, (character) => {
    const utf8 = [...Buffer.from(character)].map(hex).join('');
    const code = character.codePointAt(0) ?? 0;
    return code > 0x7f && code <= 0xff ? `(?:${utf8}|${hex(code)})` : utf8;
  });
}

/** With `wholeClass`, the pattern also takes the tests of the class that only a run can tell. */
export function phpunitPattern({ test, dataSet }: Target, wholeClass: boolean): string {
  if (test.kind === 'phpt') return `.*${literalPattern(basename(test.file))}`;
  if (wholeClass) return `${literalPattern(partOf({ test }).className ?? '')}::.*`;
  return dataSet === undefined
    ? `${literalPattern(test.id)}(?: with data set .*| is invalid.*)?`
    : literalPattern(fullName(test.id, dataSet));
}

/** A `--filter` that takes exactly what the patterns do. */
export function filterOf(patterns: Iterable<string>): string {
  // PHPUnit 9 matches a test with a broken or empty provider by its stand-in's message or name.
  const standIn = '(?:The data provider specified for |PHPUnit.Framework.\\w+TestCase::)?';
  return `/^${standIn}(?:${[...patterns].join('|')})$/sD`;
}
