import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Source } from '../../../server/base/source';
import { repository } from '../../support/project';
import { needs } from '../../support/tools/needs.mjs';
import { isReadQuickly, wholeParse, withShortcuts } from '../../support/whole-parse';

const sortedKeys = (value) =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** EVERY_FILE=1 takes every file of every runner. */
test("the shortcuts agree with a whole parse on the installed runners' own source", { timeout: 600_000 }, () => {
  needs('phpunit-9.6', 'phpunit-13.4', 'pest-4');
  const folders = process.env.EVERY_FILE
    ? ['.']
    : [
        'phpunit-9.6/vendor/phpunit/phpunit/src',
        'phpunit-13.4/vendor/phpunit/phpunit/src',
        'pest-4/vendor/pestphp/pest/src',
      ];
  const paths = folders
    .map((folder) => join(repository, 'fixtures/runners', folder))
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true })
        .sort()
        .map((name) => join(folder, name)),
    )
    .filter((path) => path.endsWith('.php'))
    .filter((_, at) => process.env.EVERY_FILE || at % 4 === 0);
  const sources = paths.map((path) => new Source(path, readFileSync(path, 'utf8'))).filter(isReadQuickly);
  expect(sources.length).toBeGreaterThan(paths.length / 2);
  const asText = (read) =>
    JSON.stringify(read, (_, value) => (value instanceof Source ? undefined : sortedKeys(value)));
  for (const source of sources) {
    const whole = wholeParse(source);
    // Comparing the texts is much quicker; `toEqual` is there to show the difference.
    if (whole && asText(withShortcuts(source)) !== asText(whole))
      expect.soft(withShortcuts(source), source.path).toEqual(whole);
  }
});
