// The code that V8 compiled in one start serves the next, and never stands in for another bundle.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  edit,
  optionsFor,
  passes,
  projectWithOneClass,
  repository,
  scratchFolder,
  writeFiles,
} from '../support/project';

function installation({ hasCache = true } = {}) {
  const dist = scratchFolder();
  cpSync(join(repository, 'dist'), dist, { recursive: true });
  const root = projectWithOneClass('11.5', `function testA() ${passes}`);
  const cache = join(root, '.cache/phptest-ls');
  if (hasCache) mkdirSync(cache, { recursive: true });
  const folder = join(cache, '.compiled');
  return {
    dist,
    folder,
    start: (...args) => spawnSync(process.execPath, [join(dist, 'phptest-ls.cjs'), ...args], optionsFor(root)).stdout,
    stored: () => join(folder, readdirSync(folder)[0]),
  };
}

test.each(['list', 'check', 'run'])('%s stores its code once, and again when that is damaged', (command) => {
  const { dist, start, stored } = installation();
  const installed = readdirSync(dist);
  const answer = () => start(command).replace(/[\d.]+ m?s\b/g, '');
  const first = answer();
  const { ino } = statSync(stored());
  expect([answer(), statSync(stored()).ino]).toEqual([first, ino]);
  writeFileSync(stored(), readFileSync(stored()).fill(0xff, 1000, 200_000));
  expect(answer()).toBe(first);
  expect(statSync(stored()).ino).not.toBe(ino);
  expect(readdirSync(dist)).toEqual(installed);
});

test('a new bundle of the same length is not run with the old code', () => {
  const { dist, start } = installation();
  expect(start('--help')).toContain('list the tests');
  edit(dist, 'program.cjs', 'list the tests', 'LIST THE TESTS');
  expect(start('--help')).toContain('LIST THE TESTS');
});

test('a start without a cache folder, as in CI, stores no code', () => {
  const { start, folder } = installation({ hasCache: false });
  expect(start('run')).toContain('1 passed');
  expect(existsSync(folder)).toBe(false);
});

test('the code of old installations is removed', () => {
  const { start, folder } = installation();
  writeFiles(folder, Object.fromEntries(Array.from({ length: 25 }, (_, n) => [`old-${n}.bin`, ''])));
  start('list');
  expect(readdirSync(folder)).toHaveLength(20);
  expect(readdirSync(folder)).toContainEqual(expect.stringMatching(/^list-/));
});

test('where the code cannot be stored, nothing is said', () => {
  const { start, folder } = installation();
  writeFileSync(folder, '');
  expect([start('list'), start('list')]).toEqual(Array(2).fill('App\\ATest::testA\n'));
});
