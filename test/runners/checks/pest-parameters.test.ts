import { expect, test } from 'vitest';
import { cli, writeFiles } from '../../support/project';
import { pest, pestProject } from '../pest/support';

const file = 'tests/ATest.php';
const passing = (parameters) => `function (${parameters}) { expect(1)->toBe(1); }`;
const types = [
  'int',
  'float',
  'string',
  'bool',
  'array',
  '?int',
  'int|array',
  'false|array',
  'iterable',
  'object',
  'Countable',
  'mixed',
];
const values = ['1', '2.0', "'1'", "' 1e3'", "'one'", "''", 'true', 'null', '[1]'];

test.each([1, 5])(
  'Pest %i fails exactly the data sets whose type is refused, and stops at a missing one',
  (version) => {
    const pairs = types.flatMap((type) => values.map((value) => [type, value]));
    const root = pestProject(version, {
      [file]: pairs
        .map(([type, value], at) => `test('line${at + 2}', ${passing(`${type} $a`)})->with([[${value}]]);`)
        .join('\n'),
    });
    const found = () => JSON.parse(cli(root, 'check', '--format', 'json').stdout).diagnostics;
    const failed = [...pest(root).stdout.matchAll(/^ +⨯ \S*line(\d+)/gm)].map(
      ([, line]) => `${pairs[line - 2]} data-set-type`,
    );
    expect(failed.length).toBeGreaterThan(pairs.length / 3);
    expect(found().map(({ line, code }) => `${pairs[line - 2]} ${code}`)).toEqual(failed);

    writeFiles(root, { [file]: `<?php test('a', ${passing('$a = 1')})->skip();` });
    expect(pest(root).stdout).toMatch(/no dataset|DatasetMissing/);
    expect(found()).toMatchObject([{ code: 'provider-missing', severity: 'error' }]);
  },
);
