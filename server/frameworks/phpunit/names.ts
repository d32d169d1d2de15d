// The names of PHPUnit tests in logs and for `--filter`. They are needed only when the reporter cannot be used.

import { basename } from 'node:path';
import type { LogNames } from '../../model/job';
import { selectorOf } from '../../model/job';
import type { Target } from '../../model/test';
import { fullName } from '../../model/test';
import { literalPattern } from '../../php/pattern';

const dataSetSeparator = ' with data set ';

function readingsOf(name: string): ReturnType<LogNames['readingsOf']> {
  const at = name.indexOf(dataSetSeparator);
  return [
    at < 0
      ? { base: name, dataSet: undefined }
      : { base: name.slice(0, at), dataSet: name.slice(at + dataSetSeparator.length) },
  ];
}

export const phpunitLogNames: LogNames = {
  nameOf: ({ test, dataSet }) =>
    test.kind === 'phpt' ? test.project.mapping.toRemote(test.file) : fullName(test.id, dataSet),
  readingsOf,
  junitNameOf: (test) => test.id,
  junitReadingsOf: readingsOf,
};

/** With `wholeClass`, the pattern also matches tests of the class that are known only at run time. */
export function phpunitPattern({ test, dataSet }: Target, wholeClass: boolean): string {
  if (test.kind === 'phpt') return `.*${literalPattern(basename(test.file))}`;
  if (wholeClass) return `${literalPattern(selectorOf({ test }).className ?? '')}::.*`;
  if (dataSet === undefined) return `${literalPattern(test.id)}(?: with data set .*| is invalid.*)?`;
  // From 12.3.0 to 12.4.0, an @ follows the opening quote.
  const label = dataSet.startsWith('"') ? `\\x22@?${literalPattern(dataSet.slice(1))}` : literalPattern(dataSet);
  return literalPattern(test.id + dataSetSeparator) + label;
}

/** A `--filter` value that matches exactly the tests that the patterns match. */
export function filterOf(patterns: Iterable<string>): string {
  // PHPUnit 9 replaces a test whose provider is broken or empty with a placeholder, and filters on its message or name.
  const placeholder = '(?:The data provider specified for |PHPUnit.Framework.\\w+TestCase::)?';
  return `/^${placeholder}(?:${[...patterns].join('|')})$/sD`;
}
