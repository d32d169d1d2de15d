// What a runner would be started with. No PHP is needed: the version comes from a made-up vendor folder.
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { frameworks, runningFramework } from '../../server/frameworks/all';
import { Workspace } from '../../server/index/workspace';
import { TempFolder } from '../../server/run/exec/temp-folder';
import { locatorsAt, selectionsFor } from '../../server/run/plan/request';
import { assignmentOfShard, workerJobs } from '../../server/run/plan/sharding';
import { depends, group, passes, phpunitXml, scratchFolder, testClass, writeFiles } from '../support/project';

// The PHP files lie beside the bundle, which these tests do not use.
vi.mock('../../server/base/php-library', () => ({ phpLibrary: '/php', phpFileNames: () => [], phpSource: () => '' }));

const plain = (name, more = '') => testClass(name, `function testA() ${passes}\n${more}`);

function planned(files, place?, userArguments = []) {
  const root = scratchFolder();
  writeFiles(root, {
    'phpunit.xml': phpunitXml,
    'composer.json': '{}',
    'vendor/bin/phpunit': '<?php',
    'vendor/composer/installed.json': JSON.stringify([{ name: 'phpunit/phpunit', version: '11.5.0' }]),
    'tests/ATest.php': plain('ATest'),
    'tests/BTest.php': plain('BTest'),
    ...files,
  });
  const workspace = new Workspace(frameworks, [root]);
  const request = place
    ? { kind: 'wanted', wanted: locatorsAt(workspace, join(root, place[0]), place[1]) }
    : { kind: 'suites', suites: [], groups: [], excludedGroups: [] };
  const [selection] = selectionsFor(workspace, request, () => workspace.allProjects());
  const folder = new TempFolder(true);
  const runner = runningFramework(workspace, selection.project).likelyRunner(workspace, selection.project);
  const { args } = runner.invoke(
    { ...selection, shares: [] },
    { folder, userArguments, moreArguments: [], usesReporter: true, locatesPrints: false },
  );
  const shown = args.map((word) => word.replaceAll(`${root}/`, '').replace(`${folder.folder}/`, ''));
  return { selection, args: shown, plan: JSON.parse(folder.files['plan.json']) };
}

const configured = (from, to) => ({ 'phpunit.xml': phpunitXml.replace(from, to) });
const both = ['tests/ATest.php', 'tests/BTest.php'];
const using = (code) => ({ 'tests/ATest.php': plain('ATest', `function testB() { return ${code}; }`) });
const requiring = (file, name = 'BTest') => `${plain(name)}require_once __DIR__ . '/${file}';`;
const bootstrap = '--bootstrap=bootstrap.php';

test("a whole run gets one option, and the user's own bootstrap goes into the plan", () => {
  expect(planned({}).args).toEqual([bootstrap]);
  expect(planned({}, undefined, ['--bootstrap', 'mine.php', '--testdox'])).toMatchObject({
    args: ['--testdox', bootstrap],
    plan: { bootstrap: 'mine.php' },
  });
});

test.each([
  ['an ordinary project', {}, ['tests/ATest.php']],
  [
    'a test that depends on another file',
    { 'tests/ATest.php': testClass('ATest', `${depends('App\\BTest::testA')} function testA() ${passes}`) },
    ['tests/ATest.php', 'tests/BTest.php'],
  ],
  ['a suite that loads every file', configured('<directory>', '<directory suffix=".php">'), ['tests/ATest.php']],
  ['a suite for some versions of PHP', configured('<directory>', '<directory phpVersion="7.0">'), ['tests/ATest.php']],
  ['a suite that gives groups', configured('<directory>', '<directory groups="slow">'), []],
  ['a suite with a bootstrap', configured('name="unit"', 'name="unit" bootstrap="a.php"'), []],
  [
    'a function that another test file declares',
    {
      'tests/ATest.php': plain('ATest', 'function testB() { shared(); }'),
      'tests/BTest.php': `${plain('BTest')}function shared() {}`,
    },
    both,
  ],
  ['another test file that requires something', { 'tests/BTest.php': requiring('gone.php') }, ['tests/ATest.php']],
  [
    'a constant from a file that another requires',
    {
      ...using('LIMIT'),
      'tests/BTest.php': requiring('more.php'),
      'tests/more.php': "<?php if (true) { define('LIMIT', 1); }",
    },
    both,
  ],
  [
    'an environment that a required file sets',
    { 'tests/BTest.php': requiring('more.php'), 'tests/more.php': "<?php putenv('A=1');" },
    both,
  ],
  [
    'a file that both require',
    {
      'tests/ATest.php': requiring('more.php', 'ATest'),
      'tests/BTest.php': requiring('more.php'),
      'tests/more.php': "<?php putenv('A=1');",
    },
    ['tests/ATest.php'],
  ],
  [
    'a fake that needs a third file',
    {
      ...using('new Fake'),
      'tests/BTest.php': `${plain('BTest')}class Fake extends Base {}`,
      'tests/CTest.php': `${plain('CTest')}class Base {}`,
    },
    [...both, 'tests/CTest.php'],
  ],
  ['a class named in a string', { ...using("'App\\Fake'"), 'tests/BTest.php': `${plain('BTest')}class Fake {}` }, both],
  [
    'a namesake in another namespace',
    { ...using('new \\Lib\\Fake'), 'tests/BTest.php': `${plain('BTest')}class Fake {}` },
    ['tests/ATest.php'],
  ],
  [
    'a test class that Composer loads',
    { ...using('BTest::class'), 'composer.json': '{"autoload-dev": {"psr-4": {"App\\\\": "tests"}}}' },
    ['tests/ATest.php'],
  ],
  [
    'sample code in a string',
    { ...using('total()'), 'tests/BTest.php': plain('BTest', "const CODE = '\nfunction total() {}\nrequire 1;';") },
    ['tests/ATest.php'],
  ],
  [
    'a helper file that cannot be named',
    {
      ...configured('<directory>', '<directory suffix=".php">'),
      ...using('new \\Fake'),
      'tests/fake.php': '<?php class Fake {}',
    },
    [],
  ],
])('for one test in %s, the files that are named', (_, files, named) => {
  expect(planned(files, ['tests/ATest.php', 3]).args).toEqual([bootstrap, ...named]);
});

test('a folder is named unless the configuration leaves a part of it out, and a suite that is not a default one is asked for', () => {
  expect(planned({}, ['tests']).args).toEqual([bootstrap, 'tests']);
  const excluding = planned(configured('</testsuite>', '<exclude>tests/BTest.php</exclude>$&'), ['tests']);
  expect([excluding.args, excluding.plan.selectors.length]).toEqual([[bootstrap], 1]);
  const live = phpunitXml
    .replace('<phpunit', '<phpunit defaultTestSuite="unit"')
    .replace('</testsuites>', '<testsuite name="live"><directory groups="slow">live</directory></testsuite>$&');
  expect(planned({ 'phpunit.xml': live, 'live/CTest.php': plain('CTest') }, ['live/CTest.php']).args).toEqual([
    bootstrap,
    '--testsuite=live',
  ]);
});

test("a chosen test overrides the configuration's groups and a file does not, nor anything the user's own", () => {
  const files = {
    ...configured('</phpunit>', '<groups><exclude><group>slow</group></exclude></groups>$&'),
    'tests/ATest.php': plain('ATest', `${group('slow')} function testB() ${passes}`),
  };
  const overrides = (...args) => planned(files, ...args).plan.liftsGroupFilters;
  expect([
    overrides(['tests/ATest.php', 4]),
    overrides(['tests/ATest.php']),
    overrides(['tests/ATest.php', 4], ['--group=db']),
  ]).toEqual([true, false, false]);
});

test('a run of some tests spares the configured logs, and a whole one writes them', () => {
  const files = configured('</phpunit>', '<logging><junit outputFile="junit.xml"/></logging>$&');
  expect([
    planned(files, ['tests/ATest.php']).args.includes('--no-logging'),
    planned(files).args.includes('--no-logging'),
  ]).toEqual([true, false]);
});

test('shards go by the number of tests, and workers take the longest files first', () => {
  const { selection } = planned({ 'tests/CTest.php': plain('CTest', `function testB() ${passes}`) });
  expect(assignmentOfShard(selection, { index: 1, count: 2 }).owners).toEqual({
    'tests/CTest.php': 1,
    'tests/ATest.php': 2,
    'tests/BTest.php': 2,
  });
  const [job] = workerJobs({ ...selection, shares: [] }, 2, ({ id }) => (id.includes('BTest') ? 900 : 5), '/claims');
  expect(job.first.map((path) => path.at(-9))).toEqual(['B', 'C', 'A']);
});
