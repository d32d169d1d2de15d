import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startClient } from '../../support/client.mjs';
import {
  cli,
  makeProject,
  passes,
  phpunit,
  phpunitXml,
  run,
  scratchFolder,
  testClass,
  versions,
  writeFiles,
} from '../../support/project';

const testFiles = (...paths) =>
  Object.fromEntries(
    paths.map((path) => [`${path}.php`, testClass(path.split('/').at(-1), `function testIt() ${passes}`)]),
  );
const withSuite = (entries, attributes = '') =>
  `<phpunit ${attributes}><testsuites><testsuite name="all">${entries}</testsuite></testsuites></phpunit>`;
const composerJson = (name, constraint) => JSON.stringify({ 'require-dev': { [name]: constraint } });

function uninstalled(files) {
  const root = scratchFolder();
  writeFiles(root, files);
  return root;
}

test.each(versions)('suites hold the files that they do for PHPUnit %s', (version) => {
  const root = makeProject(version, {
    'phpunit.xml': `<phpunit xmlns:xi="http://www.w3.org/2001/XInclude"><testsuites>
      <testsuite name="excludes">
        <directory>tests</directory><exclude>tests/Old</exclude><exclude>tests/Slow/</exclude><exclude>tests/Gone</exclude>
      </testsuite>
      <testsuite name="wildcards"><directory>modules/**/Unit</directory></testsuite>
      <testsuite name="versions">
        <directory phpVersion="7.0" phpVersionOperator="lt">ancient</directory>
        <directory phpVersion="99">future</directory>
        <file phpVersion="7.0">present/PresentTest.php</file>
      </testsuite>
      <xi:include href="parts/one.xml"/>
      <xi:include href="parts/several.xml" xpointer="xpointer(/testsuites/testsuite[@name='chosen'])"/>
    </testsuites></phpunit>`,
    'parts/one.xml': '<testsuite name="included"><directory>included</directory></testsuite>',
    'parts/several.xml': `<testsuites><testsuite name="chosen"><directory>chosen</directory></testsuite>
      <testsuite name="other"><directory>other</directory></testsuite></testsuites>`,
    ...testFiles(
      'tests/Old/InOldTest',
      'tests/OlderTest',
      'tests/Slow/InSlowTest',
      'tests/SlowerTest',
      'tests/GoneTest',
    ),
    ...testFiles('modules/Unit/NoneTest', 'modules/a/Unit/OneTest', 'modules/a/b/Unit/TwoTest'),
    ...testFiles('ancient/AncientTest', 'future/FutureTest', 'present/PresentTest'),
    ...testFiles('included/IncludedTest', 'chosen/ChosenTest', 'other/OtherTest'),
  });
  const real = [...phpunit(root, '--list-tests').stdout.matchAll(/^ - (.*)$/gm)].map(([, name]) => name);
  expect(real).toContain('App\\PresentTest::testIt');
  expect(cli(root, 'list').stdout.trim().split('\n').sort()).toEqual(real.sort());
});

test('a file runs with the configuration of a sibling folder, whose bootstrap loads its base class', () => {
  const file = 'modules/shop/tests/price_test.php';
  const root = makeProject('9.6', {
    'core/phpunit.xml.dist': withSuite(
      '<directory suffix="_test.php">../modules/*/tests</directory>',
      'bootstrap="start.php"',
    ),
    'core/start.php': "<?php eval('abstract class host_testcase extends PHPUnit\\Framework\\TestCase {}');",
    [file]: `<?php class price_test extends host_testcase { function test_net() ${passes} }`,
  });
  expect(run(root, file).statuses).toEqual({ 'price_test::test_net': 'passed' });
});

test('"run all" takes nested projects and no ignored copy, in the editor as in the terminal', async () => {
  const root = makeProject('11.5', {
    '.gitignore': '/site',
    'inner/phpunit.xml': phpunitXml,
    'site/copy/phpunit.xml': phpunitXml,
    ...testFiles('tests/OuterTest', 'inner/tests/InnerTest', 'site/copy/tests/CopyTest'),
  });
  const client = await startClient(root);
  onTestFinished(client.close);
  await client.run({ command: 'phptest.run', arguments: [] });
  const inEditor = client.all('phptest/testResult').flatMap(({ results }) => results.map(({ id }) => id));
  expect([...new Set(inEditor)].sort()).toEqual(['App\\InnerTest::testIt', 'App\\OuterTest::testIt']);
  expect(run(root).statuses).toEqual({ 'InnerTest::testIt': 'passed', 'OuterTest::testIt': 'passed' });
});

test.each([
  [/No PHPUnit configuration was found[\s\S]*\*Test\.php .* which has cart_test\.php/, testFiles('tests/cart_test')],
  [
    /tests\/All\.php builds its suite in suite\(\)/,
    {
      'phpunit.xml': withSuite('<file>tests/All.php</file>'),
      'tests/All.php': '<?php class All { static function suite() {} }',
    },
  ],
  [
    /defaultTestSuite .* "gone"/,
    { 'phpunit.xml': withSuite('<directory>tests</directory>', 'defaultTestSuite="gone"') },
  ],
  [/uses Codeception/, { 'codeception.yml': '', 'tests/LoginCest.php': '<?php class LoginCest {}' }],
])('an empty list says %s', (reason, files) => {
  const { stdout, stderr, status } = cli(uninstalled(files), 'list', '--format', 'json');
  expect({ listed: JSON.parse(stdout), status }).toEqual({ listed: { tests: [] }, status: 0 });
  expect(stderr).toMatch(reason);
});

test("doctor asks PHP about itself, and runs none of the project's code", () => {
  const root = makeProject('11.5', {
    'phpunit.xml': withSuite('<directory>tests</directory>', 'bootstrap="start.php"'),
    'start.php': '<?php touch(__DIR__ . "/loaded");',
    'behat.yml': '',
    ...testFiles('tests/ATest'),
  });
  const { stdout, status } = cli(root, 'doctor');
  expect(stdout).toMatch(/PHP: +8\.\d[\s\S]*Driver: .*"extension=pcov"[\s\S]*uses Behat[\s\S]*Missing: +nothing/);
  expect({ status, loaded: existsSync(join(root, 'loaded')) }).toEqual({ status: 0, loaded: false });
});

test('doctor names everything that would stop a run, each with what mends it', () => {
  const root = uninstalled({
    'composer.json': composerJson('phpunit/phpunit', '^13'),
    'bin/phpunit': '<?php',
    'phpunit.xml': withSuite('<directory>gone</directory>', 'bootstrap="start.php"'),
    '.phptest.json': '{"php": ["php", "-n"]}',
  });
  const { stdout, status } = cli(root, 'doctor');
  expect(stdout.match(/(?<=^Missing: +)\S.*/gm)).toEqual([
    expect.stringContaining('Run "composer install"'),
    expect.stringMatching(/gone, which does not exist\. Create it/),
    expect.stringMatching(/start\.php does not exist\. Correct "bootstrap"/),
    expect.stringMatching(/needs PHP 8\.4\.0 or newer.*"php" setting/),
    expect.stringMatching(/extensions: dom, .*mbstring.*Install them/),
  ]);
  expect(status).toBe(2);
});

test.each([
  [{ php: 'no-such-php' }, /"no-such-php" was not found on PATH/],
  [
    { command: ['sh', '-c', 'echo "service is down" >&2; exit 1', '--'] },
    /PHP did not start \(exit code 1: service is down\)/,
  ],
])('doctor says why PHP does not start with %j', (settings, cause) => {
  const root = makeProject('11.5', { '.phptest.json': JSON.stringify(settings), ...testFiles('tests/ATest') });
  expect(cli(root, 'doctor')).toMatchObject({ status: 2, stdout: expect.stringMatching(cause) });
});
