// Checks across files, versions and settings.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { codes } from '../../../server/project/codes';
import { until } from '../../support/client.mjs';
import { cli, makeProject, phpunitXml, repository, scratchFolder, writeFiles } from '../../support/project';
import { composerJson, editor } from './editing';

const file = 'tests/ATest.php';
const testCase = '\\PHPUnit\\Framework\\TestCase';
const testClass = (members, head = `class ATest extends ${testCase}`) =>
  `<?php use PHPUnit\\Framework\\Attributes as A;\n${head} {\n${members}\n}`;
const usesRows = "#[A\\DataProvider('rows')] function testA($a) {}";
const rows = 'static function rows() { return [[1]]; }';

function check(root, ...args) {
  const { diagnostics } = JSON.parse(cli(root, 'check', '--format', 'json', ...args).stdout);
  return diagnostics.map(({ file, severity, code }) => `${file} ${severity} ${code}`);
}

/** A project whose packages are not installed. */
function uninstalled(constraint, files) {
  const root = scratchFolder();
  const composer = JSON.stringify({ 'require-dev': { 'phpunit/phpunit': constraint } });
  writeFiles(root, { 'phpunit.xml': phpunitXml, 'composer.json': composer, ...files });
  return root;
}

test('what is unknown, or left to other files, raises nothing', () => {
  const root = makeProject('11.5', {
    'tests/ParentTest.php': testClass(`${usesRows} function testB($b) {}`, 'class ParentTest extends Absent\\TestCase'),
    'tests/TraitTest.php': testClass(`use Absent; ${usesRows}`, `class TraitTest extends ${testCase}`),
    'tests/ConstantTest.php': testClass(
      '#[A\\DataProvider(Absent::NAME)] function testA($a) {}',
      `class ConstantTest extends ${testCase}`,
    ),
    'tests/DynamicTest.php': testClass(
      `${usesRows.replace('$a', 'int $a')} static function rows() { return [[getenv('A')], getenv(), [...getenv()]]; }`,
      `class DynamicTest extends ${testCase}`,
    ),
    'tests/OlderTest.php': testClass(
      `#[A\\RequiresPhpunit('^10')] ${usesRows} function rows() { return [[1]]; }`,
      `class OlderTest extends ${testCase}`,
    ),
    'tests/ThrowingTest.php': testClass(
      `${usesRows} static function rows() { throw new Exception(); }`,
      `class ThrowingTest extends ${testCase}`,
    ),
    'fixtures/Sample.php': testClass('function testA() {}', `class SampleTest extends ${testCase}`),
    'tests/Base.php': testClass(usesRows, `abstract class Base extends ${testCase}`),
    'tests/ChildTest.php': testClass(rows, 'class ChildTest extends Base'),
    'tests/Concrete.php': testClass(usesRows, `class Concrete extends ${testCase}`),
    'tests/HeirTest.php': testClass(rows, 'class HeirTest extends Concrete'),
    'tests/Blank.php': testClass(
      `${usesRows} static function rows() { return []; }`,
      `abstract class Blank extends ${testCase}`,
    ),
    'tests/FilledTest.php': testClass(rows, 'class FilledTest extends Blank'),
    'tests/LenderTest.php': testClass(`${rows} function testA() {}`, `class LenderTest extends ${testCase}`),
    'tests/BorrowerTest.php': testClass(
      "#[A\\DataProviderExternal(LenderTest::class, 'rows')] function testA($a) {}",
      `class BorrowerTest extends ${testCase}`,
    ),
    'tests/PairTest.php': testClass(
      `${usesRows} } class PairTest extends First { ${rows}`,
      `class First extends ${testCase}`,
    ),
    'src/Pings.php': '<?php trait Pings { /** @uses Nothing */ function testConnection($dsn) {} }',
  });
  expect(check(root)).toEqual([]);
  expect(check(root, 'src/Pings.php', 'fixtures/Sample.php', 'tests/Concrete.php', 'tests/LenderTest.php')).toEqual([]);
});

test('a class that an uninstalled package or a bootstrap file may bring is not called missing', () => {
  const files = { [file]: testClass("#[A\\DataProviderExternal(Lib\\Data::class, 'rows')] function testA($a) {}") };
  const booted = {
    'phpunit.xml': phpunitXml.replace('<phpunit', '<phpunit bootstrap="boot.php"'),
    'boot.php': '<?php',
  };
  expect(check(uninstalled('^11', files))).toEqual([]);
  expect(check(makeProject('11.5', { ...files, ...booted }))).toEqual([]);
  expect(check(makeProject('11.5', files))).toEqual([`${file} error provider-not-found`]);
});

test.each([
  ['^9 || ^11', []],
  ['^11 || ^10', [`${file} warning provider-not-static`]],
  ['^11 || ^12', [`${file} error provider-not-static`]],
])('with the constraint %s, the mildest version decides', (constraint, expected) => {
  expect(
    check(uninstalled(constraint, { [file]: testClass(`${usesRows} function rows() { return [[1]]; }`) })),
  ).toEqual(expected);
});

test("a file is checked under the project whose suite holds it, and a base class's own fault is reported once", () => {
  const root = makeProject('11.5', {
    'tests/lib/phpunit.xml': phpunitXml,
    'tests/lib/.phptest.json': '{"phpunitVersion": "9.6"}',
    'tests/lib/Base.php': testClass(
      `${usesRows} function rows() { return [[1]]; }`,
      `abstract class Base extends ${testCase}`,
    ),
    'tests/lib/ATest.php': testClass('', 'class ATest extends Base'),
    'tests/lib/BTest.php': testClass('', 'class BTest extends Base'),
  });
  expect(check(root)).toEqual(['tests/lib/Base.php error provider-not-static']);
});

test('a test class in a file that no suite takes never runs', () => {
  const root = makeProject('11.5', {
    'tests/ATests.php': testClass('function testA() {}', `class ATests extends ${testCase}`),
  });
  expect(check(root, 'tests/ATests.php')).toEqual(['tests/ATests.php error test-never-runs']);
});

test('an empty provider is fine where PHPUnit 13 is told to skip', () => {
  const source = testClass(
    "#[A\\DataProvider('rows', skipWhenEmpty: true)] function testA($a) {} static function rows() { return []; }",
  );
  expect(check(makeProject('13.4', { [file]: source }))).toEqual([]);
});

test('check sets its exit code by severity, follows the settings, and prints for GitHub', () => {
  const root = makeProject('11.5', { [file]: testClass(usesRows) });
  const message = 'The data provider "rows" does not exist in ATest.';
  expect(cli(root, 'check')).toMatchObject({
    status: 1,
    stdout: `${file}:3:19: error: ${message} [provider-not-found]\n`,
  });
  writeFiles(root, { '.phptest.json': '{"checks": {"provider-not-found": "warning"}}' });
  expect(cli(root, 'check', '--format', 'github')).toMatchObject({
    status: 0,
    stdout: `::warning file=${file},line=3,col=19,title=provider-not-found::${message}\n`,
  });
  writeFiles(root, { '.phptest.json': '{"checks": {"provider-not-found": "off"}}' });
  expect(cli(root, 'check')).toMatchObject({ status: 0, stdout: '' });
});

test('check names a file that it could not read, and does not pass', () => {
  const root = makeProject('11.5', { [file]: Buffer.from('\ufeff<?php', 'utf16le') });
  expect(cli(root, 'check')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/ATest\.php was not read: .*UTF-16/),
  });
});

test('config-invalid points into phpunit.xml and .phptest.json', () => {
  const root = makeProject('11.5', {
    'phpunit.xml': '<phpunit>\n<testsuites></phpunit>',
    '.phptest.json': '{\n  "timeout": "x",\n  "cheks": 2\n}',
  });
  const { stdout, status } = cli(root, 'check');
  expect(status).toBe(1);
  expect(stdout.trimEnd().split('\n')).toEqual([
    expect.stringMatching(/^\.phptest\.json:2:3: error: The setting "timeout" must be .* \[config-invalid]$/),
    expect.stringMatching(/^\.phptest\.json:3:3: warning: .*Did you mean "checks"\? \[config-invalid]$/),
    expect.stringMatching(/^phpunit\.xml:2:\d+: error: Not valid XML.* \[config-invalid]$/),
  ]);
});

test('editing one file updates the diagnostics of those that depend on it', async () => {
  const data = (members) => `<?php namespace App; class Data { ${members} }`;
  const root = makeProject('11.5', {
    'composer.json': composerJson,
    'src/Data.php': data(rows),
    [file]: testClass("#[A\\DataProviderExternal(App\\Data::class, 'rows')] function testA(int $a) {}"),
  });
  const client = await editor(root, [file, 'src/Data.php']);
  const shows = (expected) =>
    until(
      () =>
        client
          .diagnostics(file)
          .map(({ code }) => code)
          .join() === expected,
    );
  await client.change('src/Data.php', data(''));
  await shows('provider-not-found');
  await client.change('src/Data.php', data(rows.replace('1', "'1'")));
  await shows('data-set-type');
  const [{ message, codeDescription }] = client.diagnostics(file);
  expect(message).toBe('The data set at Data.php:1 passes string to "int $a" of testA.');
  expect(fileURLToPath(codeDescription.href)).toBe(join(repository, 'docs/diagnostics.md'));
  expect(new URL(codeDescription.href).hash).toBe('#data-set-type');
  await client.change('src/Data.php', data(rows));
  await shows('');
});

test('each code has its section in the docs', () => {
  const manual = readFileSync(join(repository, 'docs/diagnostics.md'), 'utf8');
  expect(codes.filter((code) => !manual.includes(`# ${code}\n`))).toEqual([]);
});

test('a class that two other files declare is not called missing', () => {
  const data = '<?php namespace App; class Rows { static function rows() { return [[1]]; } }';
  const root = makeProject('10.5', {
    'tests/one.php': data,
    'tests/two.php': data,
    'tests/ATest.php': `<?php namespace App; class ATest extends \\PHPUnit\\Framework\\TestCase {
      /** @dataProvider App\\Rows::rows */ function testA($a) {} }`,
  });
  expect(cli(root, 'check')).toMatchObject({ status: 0, stdout: '' });
});
