import { cpSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { startClient, until } from '../../support/client.mjs';
import { makeProject, phpunitXml, writeFiles } from '../../support/project';

const testClass = (
  name,
  body = 'function testIt() { $this->assertTrue(true); }',
  parent = '\\PHPUnit\\Framework\\TestCase',
) => {
  const [namespace, short] = name.split('/');
  return `<?php namespace ${namespace};\nclass ${short} extends ${parent} {\n${body}\n}`;
};
const leaves = (nodes) => nodes.flatMap((node) => (node.children.length > 0 ? leaves(node.children) : node.id));

async function started(root, options?) {
  const client = await startClient(root, options);
  onTestFinished(client.close);
  const ran = async (argument) => {
    const before = client.all('phptest/testResult').length;
    await client.run({ command: 'phptest.run', arguments: [argument] });
    const results = client
      .all('phptest/testResult')
      .slice(before)
      .flatMap((batch) => batch.results);
    return [...new Set(results.map(({ id, status }) => `${id} ${status}`))].sort();
  };
  const lists = (...ids) => until(async () => `${leaves(await client.request('phptest/tests')).sort()}` === `${ids}`);
  return { client, ran, lists };
}

test('nested projects and several folders each keep their own runner and working directory', async () => {
  const checks = (name, major) =>
    testClass(
      name,
      `function testIt() { $this->assertSame([dirname(__DIR__), ${major}], [getcwd(), (int) \\PHPUnit\\Runner\\Version::id()]); }`,
    );
  const root = makeProject('11.5', { 'tests/OuterTest.php': checks('A/OuterTest', 11) });
  cpSync(makeProject('9.6', { 'tests/InnerTest.php': checks('A/InnerTest', 9) }), join(root, 'inner'), {
    recursive: true,
  });
  const second = makeProject('10.5', { 'tests/SecondTest.php': checks('B/SecondTest', 10) });
  const { client, ran } = await started(root);
  const added = [{ uri: pathToFileURL(second).href, name: 'second' }];
  await client.notify('workspace/didChangeWorkspaceFolders', { event: { added, removed: [] } });
  expect(await ran({})).toEqual([
    'A\\InnerTest::testIt passed',
    'A\\OuterTest::testIt passed',
    'B\\SecondTest::testIt passed',
  ]);
});

test('runs by suite, group and namespace', async () => {
  const root = makeProject('11.5', {
    'phpunit.xml': phpunitXml.replace('</testsuites>', '<testsuite name="b"><directory>more</directory></testsuite>$&'),
    'tests/OneTest.php': testClass('A/OneTest'),
    'tests/TwoTest.php': testClass('AB/TwoTest', '/** @group g */ function testIt() { $this->assertTrue(true); }'),
    'more/ThreeTest.php': testClass('C/ThreeTest'),
  });
  const { client, ran } = await started(root);
  expect(await ran({ suite: 'b' })).toEqual(['C\\ThreeTest::testIt passed']);
  expect(await ran({ group: 'g' })).toEqual(['AB\\TwoTest::testIt passed']);
  expect(await ran({ namespace: 'A' })).toEqual(['A\\OneTest::testIt passed']);
  expect(await client.request('phptest/names')).toEqual({ suites: ['b', 'unit'], groups: ['g'] });
});

test('the index follows renames, replaced folders, phpunit.xml and Composer files', async () => {
  const root = makeProject('11.5', {
    'composer.json': '{"autoload": {"psr-4": {"Lib\\\\": "old"}}}',
    'old/Base.php': testClass('Lib/Base', 'function testOld() {}'),
    'new/Base.php': testClass('Lib/Base', 'function testNew() {}'),
    'tests/deep/OneTest.php': testClass('A/OneTest', '', '\\Lib\\Base'),
    'more/TwoTest.php': testClass('A/TwoTest'),
  });
  const { lists } = await started(root);
  await lists('A\\OneTest::testOld');
  writeFiles(root, { 'composer.json': '{"autoload": {"psr-4": {"Lib\\\\": "new"}}}' });
  await lists('A\\OneTest::testNew');
  writeFiles(root, { 'new/Base.php': testClass('Lib/Base', 'function testNewer() {}') });
  await lists('A\\OneTest::testNewer');
  renameSync(join(root, 'more'), join(root, 'tests/moved'));
  await lists('A\\OneTest::testNewer', 'A\\TwoTest::testIt');
  // As a branch switch does it: the folder goes, and another comes under its name.
  rmSync(join(root, 'tests'), { recursive: true });
  writeFiles(root, {
    'tests/deep/ThreeTest.php': testClass('A/ThreeTest'),
    'other/FourTest.php': testClass('A/FourTest'),
  });
  await lists('A\\ThreeTest::testIt');
  writeFiles(root, { 'tests/deep/ThreeTest.php': testClass('A/ThreeTest', 'function testLater() {}') });
  await lists('A\\ThreeTest::testLater');
  writeFiles(root, { 'phpunit.xml': phpunitXml.replace('>tests<', '>other<') });
  await lists('A\\FourTest::testIt');
});

test("a trait's lens runs its test in each class, and a class's lens covers what it inherits", async () => {
  const uses = (name) => `${testClass(name, 'use Shared;').replace('\n', " require_once __DIR__ . '/Shared.php';\n")}`;
  const root = makeProject('11.5', {
    'tests/Shared.php': '<?php namespace A;\ntrait Shared {\nfunction testIt() { $this->assertTrue(true); }\n}',
    'tests/OneTest.php': uses('A/OneTest'),
    'tests/TwoTest.php': uses('A/TwoTest'),
  });
  const { client, ran } = await started(root);
  const lens = async (file) => (await client.ask('codeLens', file)).at(-1).command.arguments[0];
  expect(await ran(await lens('tests/Shared.php'))).toEqual(['A\\OneTest::testIt passed', 'A\\TwoTest::testIt passed']);
  expect(await ran(await lens('tests/TwoTest.php'))).toEqual(['A\\TwoTest::testIt passed']);
});

test('a row has a lens by setting and its failure on its own line; unknown rows are learned from a run', async () => {
  const file = 'tests/OneTest.php';
  const root = makeProject('11.5', {
    [file]: testClass(
      'A/OneTest',
      `static function rows() { return [\n[1],\n[2],\n]; }
      /** @dataProvider rows */ function testRows($n) { $this->assertSame(1, $n); }
      static function late() { return [md5('') => [1]]; }
      /** @dataProvider late */ function testLate($n) { $this->assertSame(1, $n); }`,
    ),
  });
  const { client, ran } = await started(root, { settings: { rowLenses: true } });
  await client.open(file, readFileSync(join(root, file), 'utf8'));
  const lens = (await client.ask('codeLens', file)).find(({ range }) => range.start.line === 4);
  expect(await ran(lens.command.arguments[0])).toEqual(['A\\OneTest::testRows failed']);
  const failures = client.diagnostics(file).filter(({ code }) => code === 'test-failed');
  expect(failures.map(({ range }) => range.start.line).sort()).toEqual([4, 6]);
  expect(await client.ask('inlayHint', file, { range: { start: { line: 0 }, end: { line: 9 } } })).toHaveLength(4);
  expect(leaves(await client.request('phptest/tests'))).toContain('A\\OneTest::testLate');
  await ran({ id: 'A\\OneTest::testLate' });
  expect(leaves(await client.request('phptest/tests'))).toContain(
    'A\\OneTest::testLate with data set "d41d8cd98f00b204e9800998ecf8427e"',
  );
});
