// A result is about the code that it ran.
import { mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startClient, until } from '../../support/client.mjs';
import {
  autoloaded,
  edit,
  makeProject,
  passes,
  provider,
  run,
  testClass,
  withPcov,
  writeFiles,
} from '../../support/project';
import { ok, pestProject } from '../pest/support';

const file = 'tests/ATest.php';

async function editor(root, settings?) {
  const client = await startClient(root, { settings });
  onTestFinished(client.close);
  await client.open(file);
  /** The statuses of one kind, in the order of their lines. */
  const statuses = async (kind = 'test') =>
    (await client.request('phptest/statuses', { textDocument: { uri: client.uri(file) } }))
      .filter((entry) => entry.kind === kind)
      .map(({ status, isOutdated, outdated }) =>
        isOutdated || outdated || status === 'outdated' ? 'outdated' : status,
      )
      .join(' ');
  /** Types a change into a file, looks, and undoes it. */
  const whileTyping = async (name, from, to) => {
    const text = readFileSync(join(root, name), 'utf8');
    await client.open(name);
    await client.change(name, text.replace(from, to));
    const seen = await statuses();
    await client.change(name, text);
    return seen;
  };
  return { ...client, statuses, whileTyping };
}

test('a pass is outdated by its own code, its provider, what it inherits and what it reaches, and by nothing else', async () => {
  const root = makeProject('11.5', {
    ...autoloaded,
    'src/Cart.php':
      '<?php namespace App; class Cart {\nfunction size() { return 1; }\nfunction other() { return 2; }\n}',
    'src/Base.php':
      '<?php namespace App; abstract class Base extends \\PHPUnit\\Framework\\TestCase { protected $locale = "en"; }',
    [file]: `<?php namespace App; class ATest extends Base {
      function testCart() { $this->assertSame(1, (new Cart)->size()); }
      ${provider('rows')} function testRows($n) { $this->assertIsInt($n); }
      static function rows() { return [[5]]; } }`,
  });
  const client = await editor(root, { php: withPcov });
  await client.run({ command: 'phptest.runCoverage' });
  const changes = [
    [file, 'assertSame', 'assertEquals', 'outdated passed'],
    [file, '[[5]]', '[[6]]', 'passed outdated'],
    [file, 'function testCart', '// A comment.\n\nfunction  testCart', 'passed passed'],
    [file, 'Base {', 'Base { function setUp(): void {}', 'outdated outdated'],
    ['src/Base.php', '"en"', '"de"', 'outdated outdated'],
    ['src/Cart.php', 'return 1', 'return 3', 'outdated outdated'],
    ['src/Cart.php', 'return 1', '/* One. */ return 1', 'passed passed'],
    ['src/Cart.php', 'return 2', 'return 3', 'outdated outdated'],
  ];
  for (const [name, from, to, statuses] of changes) expect(await client.whileTyping(name, from, to), to).toBe(statuses);
  expect(await client.statuses()).toBe('passed passed');
});

test('a run of the saved file says nothing of unsaved text, until that is undone', async () => {
  const text = testClass('ATest', `function testA() ${passes}`);
  const client = await editor(makeProject('11.5', { [file]: text }));
  await client.change(file, text.replace('true)', 'false)'));
  await client.run({ command: 'phptest.run' });
  expect(await client.statuses()).toBe('outdated');
  await client.change(file, text);
  expect(await client.statuses()).toBe('passed');
});

test("a Pest test is outdated by Pest.php and its file's hooks, and not by its neighbour", async () => {
  const root = pestProject(3, {
    'tests/Pest.php': 'function one() { return 1; }',
    [file]: `beforeEach(fn () => 1);\nit('a', ${ok});\nit('b', fn () => expect(2)->toBe(2));`,
  });
  const client = await editor(root);
  await client.run({ command: 'phptest.run' });
  expect(await client.whileTyping(file, 'toBe(2)', 'toBe(3)')).toBe('passed outdated');
  expect(await client.whileTyping(file, '=> 1', '=> 2')).toBe('outdated outdated');
  expect(await client.whileTyping('tests/Pest.php', 'return 1', 'return 2')).toBe('outdated outdated');
});

const money = {
  ...autoloaded,
  'src/Money.php': '<?php namespace App; class Money { static function sum() { return 5; } }',
  'src/Other.php': '<?php namespace App; class Other {}',
  [file]: testClass('ATest', 'function testA() {\n$this->assertSame(5, Money::sum()); }'),
};

test.each(['closed', 'open'])(
  'with no driver, a result is outdated while a %s file that its run loaded differs on disk',
  async (state) => {
    const root = makeProject('11.5', money);
    const client = await editor(root);
    if (state === 'open') await client.open('src/Money.php');
    await client.run({ command: 'phptest.run' });
    expect(await client.whileTyping('src/Other.php', '{}', '{ const A = 1; }')).toBe('passed');
    edit(root, 'src/Money.php', '5', '6');
    await until(async () => (await client.statuses()) === 'outdated');
    edit(root, 'src/Money.php', '6', '2 + 3');
    await client.run({ command: 'phptest.run' });
    expect(await client.statuses()).toBe('passed');
  },
);

test('a checkout of the test file outdates its results, though the editor still shows the old text', async () => {
  const root = makeProject('11.5', money);
  const client = await editor(root);
  await client.run({ command: 'phptest.run' });
  edit(root, file, '5', '6');
  await until(async () => (await client.statuses()) === 'outdated');
  edit(root, file, '6', '5');
  await until(async () => (await client.statuses()) === 'passed');
});

test('a new file outdates nothing while it is unsaved or empty', async () => {
  const root = makeProject('11.5', money);
  const client = await editor(root);
  await client.run({ command: 'phptest.run' });
  await client.open('tests/NewTest.php', '<?ph');
  expect(await client.statuses()).toBe('passed');
  await client.change('tests/NewTest.php', '');
  writeFiles(root, { 'tests/NewTest.php': '' });
  await client.notify('workspace/didChangeWatchedFiles', {
    changes: [{ uri: client.uri('tests/NewTest.php'), type: 1 }],
  });
  expect(await client.statuses()).toBe('passed');
});

test('punctuation in the strings of a test with data sets counts', async () => {
  const client = await editor(
    pestProject(3, { [file]: `it('a', fn ($n) => expect("a, b")->toBe('a, b'))->with([1, 2]);` }),
  );
  await client.run({ command: 'phptest.run' });
  expect(await client.whileTyping(file, '"a, b"', '"a b"')).toBe('outdated');
});

test("a terminal's result is shown in full after a restart, and as outdated if the code has changed meanwhile", async () => {
  const root = makeProject('11.5', {
    ...money,
    [file]: testClass(
      'ATest',
      "function testA() { Money::sum();\n$this->assertSame('apples', 'pears'); }\nfunction testB() { $this->assertSame(5, Money::sum()); }",
    ),
  });
  run(root);
  const first = await editor(root);
  await until(() => first.diagnostics(file).length > 0);
  expect([await first.statuses(), first.diagnostics(file)]).toMatchObject([
    'failed passed',
    [{ range: { start: { line: 4 } }, message: expect.stringMatching(/apples.*pears/s) }],
  ]);
  first.close();
  edit(root, 'src/Money.php', '5', '6');
  expect(await (await editor(root)).statuses()).toBe('outdated outdated');
});

test('a newer result from a terminal wins', async () => {
  const root = makeProject('11.5', {
    [file]: testClass('ATest', "function testA() {\n$this->assertFileDoesNotExist('broken'); }"),
  });
  const client = await editor(root);
  await client.run({ command: 'phptest.run' });
  writeFiles(root, { broken: '' });
  run(root);
  await until(() => client.diagnostics(file).length > 0);
  expect([await client.statuses(), client.diagnostics(file)]).toMatchObject([
    'failed',
    [{ range: { start: { line: 4 } }, message: expect.stringContaining('"broken"') }],
  ]);
});

const withRows = (...rows) =>
  testClass(
    'ATest',
    `${provider('rows')} function testA($n) { $this->assertGreaterThan(0, $n); }\nstatic function rows() { return [\n${rows.map((row) => `[${row}],\n`).join('')}]; }`,
  );

test('a numbered data set is known by its content, in the editor and for --failed', async () => {
  const root = makeProject('11.5', { [file]: withRows(1, -1, 2) });
  const client = await editor(root);
  await client.run({ command: 'phptest.run' });
  await client.change(file, withRows(-1, 2));
  expect([await client.statuses('row'), await client.statuses()]).toEqual(['failed passed', 'failed']);
  writeFiles(root, { [file]: withRows(3, 1, -1, 2) });
  expect(run(root, '--failed').statuses).toEqual({ 'ATest::testA #2': 'failed' });
  writeFiles(root, { [file]: withRows(-2, 1) });
  expect(run(root, '--failed').statuses).toEqual({ 'ATest::testA #0': 'failed', 'ATest::testA #1': 'passed' });
});

test('--failed keeps a failure through a move, a rename, a skip and a narrowed run', () => {
  const root = makeProject('11.5', { [file]: withRows(1, -1) });
  const failed = () => Object.entries(run(root, '--failed').statuses).join(' ');
  run(root);
  run(root, '--', '--filter', 'testA#0');
  mkdirSync(join(root, 'tests/Unit'));
  const moved = 'tests/Unit/ATest.php';
  renameSync(join(root, file), join(root, moved));
  expect(failed()).toBe('ATest::testA #1,failed');
  edit(root, moved, 'testA($n) {', 'testB($n) { if (is_file("skip")) $this->markTestSkipped();');
  expect(failed()).toBe('ATest::testB #0,passed ATest::testB #1,failed');
  writeFiles(root, { skip: '' });
  expect([failed(), failed()]).toEqual(Array(2).fill('ATest::testB #1,skipped'));
});
