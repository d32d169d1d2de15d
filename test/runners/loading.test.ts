// A run of some tests loads the files that they need, and the whole suite only when those prove too little.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, makeProject, passes, run, testClass } from '../support/project';
import { ok, pestProject } from './pest/support';

const logs = (word) => `file_put_contents(__DIR__ . '/../log', '${word} ', FILE_APPEND);`;
const bystander = { 'tests/CTest.php': `${testClass('CTest', `function testA() ${passes}`)}${logs('suite')}` };

/** What was loaded since the last call. */
function logOf(root) {
  const path = join(root, 'log');
  const text = existsSync(path) ? readFileSync(path, 'utf8').trim() : '';
  rmSync(path, { force: true });
  return text;
}

test.each(['9.6', '11.5'])('PHPUnit %s: a file gets the one that declares its fake, and no other', (version) => {
  const root = makeProject(version, {
    'tests/ATest.php': testClass('ATest', 'function testA() { $this->assertNotNull(new Fake()); }'),
    'tests/BTest.php': `${testClass('BTest', `function testA() ${passes}`)}class Fake {}`,
    ...bystander,
  });
  expect([run(root, 'tests/ATest.php').statuses, logOf(root)]).toEqual([{ 'ATest::testA': 'passed' }, '']);
});

test('a name that only a run shows makes it load the suite, and the next run does so at once', () => {
  const root = makeProject('11.5', {
    'tests/ATest.php': `${testClass('ATest', "function testA() { $this->assertNotNull(new ('App\\\\Fa' . 'ke')); }")}${logs('own')}`,
    'tests/BTest.php': `${testClass('BTest', `function testA() ${passes}`)}class Fake {}`,
    ...bystander,
  });
  const { status, stdout, stderr } = cli(root, 'run', 'tests/ATest.php');
  expect([status, logOf(root)]).toEqual([0, 'own own suite']);
  expect(stdout + stderr).toContain('App\\Fake comes from another test file');
  expect(stdout + stderr).not.toContain('not found');
  expect([run(root, 'tests/ATest.php').exit, logOf(root)]).toEqual([0, 'own suite']);
});

test('a class that is not written yet is looked for in the suite only once', () => {
  const root = makeProject('11.5', {
    'tests/ATest.php': testClass('ATest', 'function testA() { new Unwritten(); }'),
    'tests/BTest.php': `${testClass('BTest', `function testA() ${passes}`)}spl_autoload_register(fn () => null);`,
    ...bystander,
  });
  const ran = () => [run(root, 'tests/ATest.php').statuses['ATest::testA'], logOf(root)];
  expect([ran(), ran()]).toEqual([
    ['errored', 'suite'],
    ['errored', ''],
  ]);
});

test('a Pest file gets the expectation and the hook that other test files set up', () => {
  const root = pestProject(3, {
    'tests/Shop/ATest.php': "it('is one', fn () => expect($this->one)->toBeOne());",
    'tests/BTest.php': `expect()->extend('toBeOne', fn () => $this->toBe(1)); it('b', ${ok});`,
    'tests/CTest.php': `dataset('own', [1]); it('c', ${ok}); ${logs('suite')}`,
    'tests/DTest.php': `uses()->beforeEach(fn () => $this->one = 1)->in('Shop'); it('d', ${ok});`,
  });
  const { statuses } = run(root, 'tests/Shop/ATest.php');
  expect([statuses, logOf(root)]).toEqual([{ 'tests/Shop/ATest.php::it is one': 'passed' }, '']);
});

test.each([1, 3])('Pest %s: a suite that takes every PHP file is not loaded for the sake of Pest.php', (version) => {
  const root = pestProject(version, {
    'phpunit.xml': `<phpunit cacheResult="false"><testsuites><testsuite name="all">
      <directory suffix=".php">tests</directory></testsuite></testsuites></phpunit>`,
    'tests/Pest.php': 'uses()->beforeEach(fn () => $this->one = one())->in(__DIR__);',
    'tests/Helpers.php': 'function one() { return 1; }',
    'tests/a.php': "it('is one', fn () => expect($this->one)->toBe(one()));",
    'tests/CTest.php': `it('c', ${ok}); ${logs('suite')}`,
  });
  expect([run(root, 'tests/a.php').statuses, logOf(root)]).toEqual([{ 'tests/a.php::it is one': 'passed' }, '']);
});
