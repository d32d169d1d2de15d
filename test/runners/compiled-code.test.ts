// The code that V8 compiled in one start serves the next, and never stands in for another bundle.
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { edit, optionsFor, passes, projectWithOneClass, repository, scratchFolder } from '../support/project';

function installation() {
  const dist = scratchFolder();
  cpSync(join(repository, 'dist'), dist, { recursive: true, filter: (path) => !path.endsWith('compiled') });
  const root = projectWithOneClass('11.5', `function testA() ${passes}`);
  return {
    dist,
    start: (...args) => spawnSync(process.execPath, [join(dist, 'phptest-ls.cjs'), ...args], optionsFor(root)).stdout,
    stored: () => join(dist, 'compiled', readdirSync(join(dist, 'compiled'))[0]),
  };
}

test.each(['list', 'check', 'run'])('%s stores its code once, and again when that is damaged', (command) => {
  const { start, stored } = installation();
  const answer = () => start(command).replace(/[\d.]+ m?s\b/g, '');
  const first = answer();
  const { ino } = statSync(stored());
  expect([answer(), statSync(stored()).ino]).toEqual([first, ino]);
  writeFileSync(stored(), readFileSync(stored()).fill(0xff, 1000, 200_000));
  expect(answer()).toBe(first);
  expect(statSync(stored()).ino).not.toBe(ino);
});

test('a new bundle of the same length is not run with the old code', () => {
  const { dist, start } = installation();
  expect(start('--help')).toContain('list the tests');
  edit(dist, 'program.cjs', 'list the tests', 'LIST THE TESTS');
  expect(start('--help')).toContain('LIST THE TESTS');
});

test('where the code cannot be stored, nothing is said', () => {
  const { dist, start } = installation();
  writeFileSync(join(dist, 'compiled'), '');
  expect([start('list'), start('list')]).toEqual(Array(2).fill('App\\ATest::testA\n'));
});
