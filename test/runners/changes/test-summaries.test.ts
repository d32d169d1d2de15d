// A whole run reuses what the last one read of the tests. It must store the same as a run that reads them again.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import {
  autoloaded,
  cacheOf,
  cli,
  edit,
  makeProject,
  passes,
  provider,
  testClass,
  writeFiles,
} from '../../support/project';
import { pestProject } from '../pest/support';

const logged = { '.phptest.json': '{"log": "info"}' };
const files = {
  ...autoloaded,
  ...logged,
  'src/Cart.php': '<?php namespace App; class Cart { function size() { return 1; } }',
  'src/Rate.php': '<?php namespace App; class Rate { const VAT = 20; }',
  'src/Base.php': `<?php namespace App; abstract class Base extends \\PHPUnit\\Framework\\TestCase {
    function testInherited() ${passes} }`,
  'tests/ATest.php': `<?php namespace App; class ATest extends Base {
    function testCart() { $this->assertSame(1, (new Cart)->size()); }
    function testFails() {
      $this->fail('No');
    }
    function testSkips() { $this->markTestSkipped(); }
    ${provider('rates')} function testRates($n) ${passes}
    static function rates() { return [[[Rate::VAT]], 'none' => [0]]; } }`,
  'tests/BTest.php': `<?php namespace App; class BTest extends \\PHPUnit\\Framework\\TestCase {
    ${provider('sizes')} function testSizes($n) ${passes}
    static function sizes() { return [[[CTest::SIZE]], [[0]]]; } }`,
  'tests/CTest.php': testClass('CTest', `const SIZE = 1; function testC() ${passes}`),
};

function onlyFileIn(folder) {
  const [name, ...others] = readdirSync(folder);
  expect(others).toEqual([]);
  return JSON.parse(readFileSync(join(folder, name), 'utf8'));
}

/** Runs all tests, and returns what the run reported and stored, without its times. */
async function wholeRun(root) {
  // Nothing is stored about a file that was saved just before the run.
  await setTimeout(100);
  for (const store of ['history-v1', 'evidence-v2']) rmSync(join(cacheOf(root), store), { recursive: true });
  const { stdout, stderr } = cli(root, 'run', '--format', 'json');
  const history = Object.entries(onlyFileIn(join(cacheOf(root), 'history-v1')).tests);
  const [{ ownFiles, tests }] = onlyFileIn(join(cacheOf(root), 'evidence-v2')).runs;
  return {
    reusedFiles: Number(/not read again: (\d+) test file/.exec(stderr)?.[1] ?? 0),
    outcome: {
      results: JSON.parse(stdout).results.map(({ durationMs: _, ...result }) => result),
      history: history.map(([key, { rows }]) => [
        key,
        rows.map(([name, status, , , details]) => [name, status, details]),
      ]),
      ownFiles,
      tests,
    },
  };
}

/** Returns how many test files the next run reuses, after checking that it gives the same as one that cannot. */
async function nextRunReuses(root) {
  const next = await wholeRun(root);
  rmSync(join(cacheOf(root), 'tests-v1.txt'));
  const fresh = await wholeRun(root);
  expect(fresh.reusedFiles).toBe(0);
  expect(next.outcome).toEqual(fresh.outcome);
  return next.reusedFiles;
}

async function afterFirstRun(root) {
  await setTimeout(100);
  cli(root, 'run');
  return root;
}

const addTest = (name) => (root) =>
  writeFiles(root, { [`tests/${name}.php`]: testClass(basename(name), `function testNew() ${passes}`) });

test.each([
  ['nothing', 3, () => {}],
  ['source code that only PHP reads', 3, (root) => edit(root, 'src/Cart.php', '1', '2')],
  ['a test', 2, (root) => edit(root, 'tests/ATest.php', "fail('No')", "fail('Oh')")],
  ['a parent class', 2, (root) => edit(root, 'src/Base.php', 'function', '\nfunction')],
  ['a constant in a data set', 2, (root) => edit(root, 'src/Rate.php', '20', '21')],
  ["a constant in another test's data set", 1, (root) => edit(root, 'tests/CTest.php', 'SIZE = 1', 'SIZE = 2')],
  ['a deleted class', 2, (root) => rmSync(join(root, 'src/Rate.php'))],
  ['a deleted test', 2, (root) => rmSync(join(root, 'tests/BTest.php'))],
  ['a new test', 3, addTest('DTest')],
  ['a new folder', 0, addTest('more/DTest')],
  ['the autoload rules', 0, (root) => writeFiles(root, { 'composer.json': '{}' })],
  ['the settings', 0, (root) => writeFiles(root, { '.phptest.json': '{"log": "info", "timeout": 99}' })],
  ['the stored file', 0, (root) => edit(cacheOf(root), 'tests-v1.txt', '"line":2', '"line":3')],
])('after a change of %s, %d test files are reused, and the outcome is the same', async (_, reused, change) => {
  const root = await afterFirstRun(makeProject('11.5', files));
  change(root);
  expect(await nextRunReuses(root)).toBe(reused);
});

test('what is read again after one change is reused after the next, and still follows its own files', async () => {
  const root = await afterFirstRun(makeProject('11.5', files));
  edit(root, 'src/Rate.php', '20', '21');
  await afterFirstRun(root);
  edit(root, 'tests/BTest.php', '[[0]]', '[[2]]');
  expect((await wholeRun(root)).reusedFiles).toBe(2);
  edit(root, 'src/Rate.php', '21', '22');
  expect(await nextRunReuses(root)).toBe(2);
});

test.each([
  ['where Composer looks for it', 'src/Rate.php', 0],
  ['beside the tests', 'tests/Rate.php', 0],
  ['in a test file', 'tests/A0Test.php', 2],
])('a test is read again when a class that it lacked appears %s', async (_, path, reused) => {
  const { 'src/Rate.php': rate, ...others } = files;
  const root = await afterFirstRun(makeProject('11.5', others));
  writeFiles(root, { [path]: rate });
  expect(await nextRunReuses(root)).toBe(reused);
});

test('Pest tests are reused too, also those with a dataset or a computed title', async () => {
  const root = pestProject('3', {
    ...logged,
    'tests/ATest.php': `
      it('adds', fn ($n) => expect($n)->toBe(1))->with([1, 2]);
      foreach (range(1, (int) getenv('NONE') + 2) as $n) test("case $n", fn () => expect($n)->toBe(1));`,
  });
  expect(await nextRunReuses(await afterFirstRun(root))).toBe(1);
});

test('a test file that is saved during a run that reuses it is not stored as the code that ran', async () => {
  // The stored tests are compared with the disk while PHP starts, so the save must come later than that.
  const saves = `function testSaves() {
    if (is_file('save')) { sleep(2); file_put_contents(__FILE__, "\\n// Saved", FILE_APPEND); }
    $this->fail(); }`;
  const root = await afterFirstRun(makeProject('11.5', { ...logged, 'tests/ATest.php': testClass('ATest', saves) }));
  const ownHash = ({ outcome }) => outcome.history[0][1][0][2].basis.own;
  const before = await wholeRun(root);
  writeFiles(root, { save: '' });
  const during = await wholeRun(root);
  expect([before.reusedFiles, during.reusedFiles]).toEqual([1, 1]);
  expect(ownHash(during)).not.toBe(ownHash(before));
  expect(during.outcome.results).toEqual(before.outcome.results);
  expect((await wholeRun(root)).reusedFiles).toBe(0);
});
