// biome-ignore-all lint/suspicious/noTemplateCurlyInString: `${workspaceFolder}` is the text that users write.
import { join, relative } from 'node:path';
import { parse } from 'shell-quote';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { frameworks } from '../../../server/frameworks/all';
import { filesAt, projectsAt, wholeRun } from '../../../server/index/listing';
import { Workspace } from '../../../server/index/workspace';
import { describeConfigError } from '../../../server/project/project';
import type { Settings } from '../../../server/project/settings';
import { scratchFolder, testClass, writeFiles } from '../../support/project';
import '../../support/settings-schema';

const suite = (entries, attributes = '') =>
  `<phpunit ${attributes}><testsuites><testsuite name="all">${entries}</testsuite></testsuites></phpunit>`;
const config = (...folders) => suite(folders.map((folder) => `<directory>${folder}</directory>`).join(''));
const aTest = testClass('ATest', 'function testIt() {}');
const projectIn = (folder) => ({
  [`${folder}/phpunit.xml.dist`]: config('tests'),
  [`${folder}/tests/ATest.php`]: aTest,
});

/** A workspace on these files, whose answers have paths from its folder. */
function opened(files, settings: Settings = {}, folder = '.') {
  const root = scratchFolder();
  writeFiles(root, { 'composer.json': '{}', ...files });
  const open = join(root, folder);
  const workspace = new Workspace(frameworks, [open], settings);
  const short = (path) => path && (relative(root, path) || '.');
  const projectOf = (file) => workspace.projects.of(join(root, file));
  return {
    root,
    workspace,
    short,
    projectOf,
    placeOf(file) {
      const project = projectOf(file);
      return { root: short(project.root), cwd: short(project.cwd), config: short(project.config?.path) };
    },
    runAll() {
      expect(workspace.allProjects()).toEqual(projectsAt(workspace, open));
      return wholeRun(workspace, workspace.allProjects())
        .map(({ project }) => short(project.root))
        .sort();
    },
    testsIn: (file) => workspace.testsIn(join(root, file)).tests.map(({ name }) => name),
  };
}

describe('the project of a file', () => {
  test.each([
    ['Drupal', 'core', '../modules/*/**/tests/src/Unit', 'modules/custom/shop/tests/src/Unit/Cart/ATest.php'],
    ['Magento', 'dev/tests/unit', '../../../app/code/*/*/Test/Unit', 'app/code/Shop/Cart/Test/Unit/ATest.php'],
    ['build/', 'build', '../tests', 'tests/ATest.php'],
  ])('is the one whose suite reaches it: %s', (_, folder, reach, file) => {
    const { placeOf, runAll, workspace, root, short } = opened({
      [`${folder}/phpunit.xml.dist`]: config(reach),
      'app/code/Shop/Cart/composer.json': '{}',
      [file]: aTest,
    });
    const place = { root: folder, cwd: '.', config: `${folder}/phpunit.xml.dist` };
    expect([placeOf(file), placeOf('src/Cart.php')]).toEqual([place, place]);
    expect(runAll()).toEqual([folder]);
    expect(filesAt(workspace, join(root, file, '..')).map(short)).toEqual([file]);
  });

  test('is found from a subfolder, and in an ignored folder that "run all" leaves alone', () => {
    const files = {
      '.gitignore': '/web/core',
      'web/core/composer.json': '{}',
      'web/core/phpunit.xml.dist': config('../modules/*/tests'),
      'web/modules/shop/tests/ATest.php': aTest,
    };
    const file = 'web/modules/shop/tests/ATest.php';
    expect(opened(files, {}, 'web/modules/shop').placeOf(file)).toMatchObject({ root: 'web/core', cwd: 'web/core' });
    expect(opened(files).placeOf(file).root).toBe('web/core');
    expect(opened(files).runAll()).not.toContain('web/core');
  });

  test('is a second configuration where the nearest does not reach it', () => {
    const { placeOf } = opened({
      'phpunit.xml': config('tests/Unit'),
      'build/slow/phpunit.xml': config('../../tests/Slow'),
    });
    const files = ['tests/Unit/ATest.php', 'tests/Slow/ATest.php', 'tests/Other/ATest.php'];
    expect(files.map((file) => placeOf(file).root)).toEqual(['.', 'build/slow', '.']);
  });

  test('is the outer of two that reach it, unless the inner has its own runner or is what was opened', () => {
    const files = { 'phpunit.xml': config('packages/*/tests'), ...projectIn('packages/a') };
    const file = 'packages/a/tests/ATest.php';
    expect(opened(files).placeOf(file).root).toBe('.');
    expect(opened(files, {}, 'packages/a').placeOf(file).root).toBe('packages/a');
    const installed = { ...files, 'packages/a/composer.json': '{}', 'packages/a/vendor/bin/phpunit': '' };
    expect(opened(installed).placeOf(file).root).toBe('packages/a');
  });
});

describe('settings', () => {
  const inFolder = { 'tests/phpunit.xml': config('.'), 'tests/ATest.php': aTest };
  const namings: Settings[] = [
    { configuration: 'tests/phpunit.xml' },
    { configuration: 'tests' },
    { configuration: '${workspaceFolder}/tests/' },
    { args: ['-c', 'tests/phpunit.xml'] },
    { args: ['--configuration=tests'], configuration: 'other.xml' },
  ];
  test.each(namings)('%j makes one project, in a file as in the editor', (settings) => {
    for (const { placeOf, runAll, projectOf } of [
      opened(inFolder, settings),
      opened({ ...inFolder, '.phptest.json': JSON.stringify(settings) }),
      opened({ ...inFolder, '.phptest.json': JSON.stringify(settings) }, {}, 'tests'),
    ]) {
      expect(placeOf('tests/ATest.php')).toEqual({ root: '.', cwd: '.', config: 'tests/phpunit.xml' });
      expect(projectOf('tests/ATest.php').settings.args ?? []).toEqual([]);
      expect(runAll()).toEqual(['.']);
    }
  });

  test('an argument names the configuration as PHP sees it beyond a wrapper', () => {
    const files = { ...inFolder, '.phptest.json': '{"command": "wrapper", "paths": {".": "/app"}}' };
    const mapped = opened(files, { args: ['-c', '/app/tests/phpunit.xml'] });
    expect(mapped.placeOf('tests/ATest.php')).toEqual({ root: '.', cwd: '.', config: 'tests/phpunit.xml' });
    const args = ['-c', '/only/there.xml'];
    const project = opened(files, { args }).projectOf('tests/ATest.php');
    expect(project).toMatchObject({ config: undefined, problems: [], settings: { args } });
  });

  test('--no-configuration leaves a project without one', () => {
    expect(opened(projectIn('.'), { args: ['--no-configuration'] }).placeOf('tests/ATest.php').config).toBeUndefined();
  });

  test('a nested project keeps its own configuration and working directory', () => {
    const files = { 'ci.xml': config('tests'), 'app/index.php': '', ...projectIn('inner') };
    const { placeOf } = opened(files, { configuration: 'ci.xml', cwd: 'app' });
    expect(placeOf('tests/ATest.php')).toEqual({ root: '.', cwd: 'app', config: 'ci.xml' });
    expect(placeOf('inner/tests/ATest.php')).toEqual({ root: 'inner', cwd: 'inner', config: 'inner/phpunit.xml.dist' });
  });

  test.each([
    ['{\n"cwd": "gone"}', /\.phptest\.json, line 2: The "cwd" setting names .*gone, which is not a folder/],
    ['{"configuration": "src"}', /phpunit\.xml, line 1: .*does not exist/],
  ])('%j is an error', (settings, message) => {
    const { projectOf } = opened({ ...projectIn('.'), 'src/Cart.php': '', '.phptest.json': settings });
    expect(describeConfigError(projectOf('tests/ATest.php'))).toMatch(message);
  });

  test('${workspaceFolder} stays one word of a command line', () => {
    const folder = `it's "a" $& folder`;
    const command = `run \${workspaceFolder}/a "\${workspaceFolder}:/app" '\${workspaceFolder}'`;
    const written = { command, php: ['${workspaceFolder}/php'], paths: { '${workspaceFolder}': '/app' } };
    const { root, projectOf } = opened(projectIn(folder), written, folder);
    const { settings } = projectOf(`${folder}/tests/ATest.php`);
    const path = join(root, folder);
    expect(parse(String(settings.command))).toEqual(['run', `${path}/a`, `${path}:/app`, path]);
    expect(settings).toMatchObject({ php: [`${path}/php`], paths: { [path]: '/app' } });
  });
});

describe('run all', () => {
  const installed = (path, type = 'zip') => ({ name: path, dist: { type }, 'install-path': `../../${path}` });
  test.each<[string, string, object]>([
    ['.gitignore', 'site/a', { '.gitignore': '/site/a\n' }],
    ['a .gitignore with CRLF, a comment and spaces', 'site/a', { '.gitignore': '# *\r\nsite/a/  \r\n' }],
    ['a nested .gitignore', 'site/a', { 'site/.gitignore': '*\n!mine\n' }],
    ["git's own exclude file", 'site/a', { '.git/info/exclude': 'a/' }],
    ['vendor-dir', 'libs/a/b', { 'composer.json': '{"config": {"vendor-dir": "libs"}}' }],
    ['an undeclared vendor folder', 'libs/a/b', { 'libs/autoload.php': '', 'libs/composer/installed.json': '[]' }],
    [
      'an installer path',
      'site/a',
      {
        'composer.json': '{"extra": {"installer-paths": {}}}',
        'vendor/composer/installed.json': JSON.stringify([installed('site/a'), installed('site/mine', 'path')]),
      },
    ],
    ['the exclude setting', 'site/a', { '.phptest.json': '{"exclude": ["**/a"]}' }],
    ['exclude from the workspace folder', 'site/a', { '.phptest.json': '{"exclude": ["${workspaceFolder}/site/a/"]}' }],
    ['a fixture', 'tests/Fixtures/a', {}],
  ])('takes nested projects, but none that %s leaves out', (_, folder, files) => {
    const all = { ...projectIn('.'), ...projectIn('site/mine'), ...projectIn(folder), ...files };
    expect(opened(all).runAll()).toEqual(['.', 'site/mine']);
  });

  test('takes a package that is only named like test data', () => {
    expect(opened(projectIn('packages/fixtures')).runAll()).toEqual(['packages/fixtures']);
  });

  test('works inside an ignored folder that was opened', () => {
    const files = { '.git/HEAD': '', '.gitignore': '*', ...projectIn('site/a') };
    expect(opened(files, {}, 'site').runAll()).toEqual(['site/a']);
  });

  test('gives each file to one project, and drops none', () => {
    const { workspace, short } = opened({
      'phpunit.xml': config('a/tests', 'b/tests/Unit'),
      ...projectIn('a'),
      ...projectIn('b'),
      'b/tests/Unit/ATest.php': aTest,
    });
    const parts = wholeRun(workspace, workspace.allProjects());
    expect(
      parts.map(({ project, files, repeated }) => [short(project.root), files.map(short), repeated.map(short)]),
    ).toEqual([
      ['.', ['a/tests/ATest.php', 'b/tests/Unit/ATest.php'], []],
      ['b', ['b/tests/ATest.php'], ['b/tests/Unit/ATest.php']],
    ]);
  });

  test('keeps the tests of a folder without a configuration', () => {
    expect(opened({ 'tests/ATest.php': aTest, ...projectIn('inner') }).runAll()).toEqual(['.', 'inner']);
  });
});

describe('classes that only a bootstrap loads', () => {
  const booted = (folder, suffix = '.php') => ({
    'composer.json': '{"autoload": {"psr-4": {"App\\\\": "src"}}}',
    'phpunit.xml': suite(`<directory suffix="${suffix}">${folder}</directory>`, 'bootstrap="boot/start.php"'),
    'boot/start.php': '<?php',
  });

  test.each([
    ['tests', 'class Tests_Cart extends WP_UnitTestCase { function test_it() {} }', ['test_it']],
    ['other', 'class Cart extends WC_Unit_Test_Case { function test_it() {} }', ['test_it']],
    ['other', 'class cart extends \\advanced_testcase { function test_it() {} }', ['test_it']],
    ['tests', 'class Cart extends Host_Base { function test_it() {} }', ['test_it']],
    ['tests', 'class Cart extends Host_Base { /** @test */ function it() {} }', ['it']],
    ['other', 'class Contest extends Host_Widget { function test_connection() {} }', []],
  ])('in %s: %s', (folder, code, names) => {
    const { testsIn } = opened({ ...booted('tests'), [`${folder}/class-cart.php`]: `<?php ${code}` });
    expect(testsIn(`${folder}/class-cart.php`)).toEqual(names);
  });

  test.each([
    ['Site\\Tests\\shop\\Traits', 'modules/shop/tests/src/Traits/Checks.php'],
    ['Site\\Tests\\user\\Traits', 'modules/user/tests/src/Traits/Checks.php'],
    ['', 'modules/shop/tests/shared/trait-checks.php'],
  ])('a trait of the namespace "%s" in %s', (namespace, path) => {
    const file = 'modules/shop/tests/src/Unit/ATest.php';
    const { testsIn } = opened({
      ...booted('modules/*/tests/src/Unit', 'Test.php'),
      [path]: `<?php ${namespace && `namespace ${namespace};`} trait Checks { function testShared() {} }`,
      [file]: `<?php namespace Site\\Tests\\shop\\Unit;
        class ATest extends \\PHPUnit\\Framework\\TestCase { use ${namespace && `\\${namespace}`}\\Checks; }`,
    });
    expect(testsIn(file)).toEqual(['testShared']);
  });
});

test.each([
  ['<xi:include href="phpunit.xml"/>', /includes itself/],
  ['<xi:include href="broken.xml"/>', /broken\.xml, line 1/],
])('the configuration with %s is an error', (element, message) => {
  const { projectOf } = opened({
    'phpunit.xml': `<phpunit xmlns:xi="http://www.w3.org/2001/XInclude">${element}</phpunit>`,
    'broken.xml': '<a>',
  });
  expect(describeConfigError(projectOf('tests/ATest.php'))).toMatch(message);
});

test('a stray file in the temporary folder is a project with its neighbours, and no folder below is searched', () => {
  const [open, temporary] = [scratchFolder(), scratchFolder()];
  writeFiles(temporary, { 'ATest.php': aTest, 'below/ATest.php': aTest });
  vi.stubEnv('TMPDIR', temporary);
  onTestFinished(() => void vi.unstubAllEnvs());
  const workspace = new Workspace(frameworks, [open]);
  const stray = join(temporary, 'ATest.php');
  expect(workspace.suiteFiles(workspace.projects.of(stray))).toEqual([stray]);
});

test('a configuration in an unknown encoding is reported as broken', () => {
  const { projectOf } = opened({
    'phpunit.xml': '<?xml version="1.0" encoding="no-such"?><phpunit/>',
    'tests/ATest.php': aTest,
  });
  expect(describeConfigError(projectOf('tests/ATest.php'))).toMatch(
    'its encoding, no-such, is not one that can be read',
  );
});
