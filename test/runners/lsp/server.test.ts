import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { copyDemo, startClient, until } from '../../support/client.mjs';
import { annotationVersions, makeProject, scratchFolder, writeFiles } from '../../support/project';

const cart = 'tests/CartTest.php';
const file = 'tests/ATest.php';
const testClass = (body, parent = '\\PHPUnit\\Framework\\TestCase') =>
  `<?php\nclass ATest extends ${parent}\n{\n${body}\n}\n`;
const lines = (items) => items.map(({ range }) => range.start.line);
const onLine = (line) => ({
  range: { start: { line, character: 0 }, end: { line, character: 0 } },
  context: { diagnostics: [] },
});

async function opened(root, path, settings?) {
  const client = await startClient(root, { settings });
  onTestFinished(client.close);
  await client.open(path);
  return client;
}

test.each(annotationVersions)(
  "PHPUnit %s: a helper's failure sits in the test, follows edits, and goes",
  async (version) => {
    const text = testClass(
      `    function testA() {\n        $this->check('b');\n    }\n    function check($v) { $this->assertSame('a', $v); }`,
    );
    const root = makeProject(version, { [file]: text });
    const client = await opened(root, file);
    const [, lens] = await client.ask('codeLens', file);
    expect(await client.run(lens.command)).toMatchObject({ status: 'failed' });
    const [failure] = client.diagnostics(file);
    expect(failure).toMatchObject({
      code: 'test-failed',
      source: 'phptest',
      range: { start: { line: 4, character: 8 } },
    });
    expect(failure.message).toContain("Expected: 'a'\nActual:   'b'");
    expect(failure.relatedInformation.map(({ location }) => location.range.start.line)).toEqual([6, 4]);
    expect((await client.ask('codeLens', file))[1].command.title).toMatch(/^✗ failed · \d+ ms · ▶ Run test$/);
    expect(client.all('$/progress').map(({ value }) => value.kind)).toContain('begin');

    await client.change(file, text.replace('class', '\n\nclass').replace('testA() {', 'testA() {\n$x = 1;'));
    await until(() => lines(client.diagnostics(file))[0] === 7);
    await client.change(file, text.replace('testA', 'gone'));
    await until(() => client.diagnostics(file).length === 0);
    await client.change(file, text);
    await until(() => client.diagnostics(file).length === 1);
    writeFiles(root, { [file]: text.replace("'b'", "'a'") });
    await client.change(file, text.replace("'b'", "'a'"));
    expect(await client.run({ command: 'phptest.runFailed' })).toMatchObject({ status: 'passed' });
    expect(client.diagnostics(file)).toEqual([]);
  },
);

test('an unsaved, half-typed buffer keeps its lenses', async () => {
  const root = copyDemo(scratchFolder());
  const client = await opened(root, cart);
  const text = readFileSync(join(root, cart), 'utf8');
  const edits = [
    ...['if ($a) {', "$x = 'open", 'foo(1, [', '$this->'].map((typed) =>
      text.replace("$this->assertEquals('6'", `${typed} //`),
    ),
    ...['public function ', "#[DataProvider('", 'pub'].map((typed) =>
      text.replace('    }\n\n', `    }\n    ${typed}\n`),
    ),
    text.trimEnd().slice(0, -1),
  ];
  for (const edit of edits) {
    await client.change(cart, edit);
    expect(lines(await client.ask('codeLens', cart)), edit).toEqual([6, 8, 14, 20, 25]);
  }
  await client.change(cart, text.replace('    }\n\n', '    }\n    function testNew() {}\n'));
  expect(lines(await client.ask('codeLens', cart))).toEqual([6, 8, 12, 14, 20, 25]);
});

test('code actions run a test, its class or one row, and fix a broken name', async () => {
  const client = await opened(copyDemo(scratchFolder()), cart);
  expect((await client.ask('codeAction', cart, onLine(10))).map(({ title }) => title)).toEqual([
    'Run test testTotal',
    'Run class CartTest',
    'Debug test testTotal',
    'Record the coverage of test testTotal',
  ]);
  await client.run((await client.ask('codeAction', cart, onLine(28)))[0].command);
  expect(client.all('phptest/testResult').flatMap(({ results }) => results)).toMatchObject([
    { dataSet: '"free"', status: 'passed' },
  ]);
  const [fix] = await client.ask('codeAction', cart, onLine(19));
  expect(fix.edit.changes[client.uri(cart)]).toMatchObject([
    { newText: 'testTotal', range: { start: { line: 19, character: 17 }, end: { character: 25 } } },
  ]);
  const hints = await client.ask('inlayHint', cart, {
    range: { start: { line: 0, character: 0 }, end: { line: 40, character: 0 } },
  });
  expect(hints.map(({ label }) => label)).toEqual(['price:', '#0', 'price:']);
  expect((await client.ask('documentSymbol', cart)).map(({ name }) => name)).toEqual([
    'CartTest',
    'testTotal',
    'testOneItem',
    'testEmpty',
  ]);
});

test('definition finds inherited and external providers and dependencies, and nothing elsewhere', async () => {
  const A = '\\PHPUnit\\Framework\\Attributes\\';
  const text = testClass(
    `/** @dataProvider rows */ function testA() {}\n#[${A}DataProviderExternal(Data::class, 'more')] function testB() {}\n#[${A}Depends('testBase')] function testC() {}`,
    'Base',
  );
  const root = makeProject('11.5', {
    [file]: text,
    'tests/Base.php':
      '<?php abstract class Base extends PHPUnit\\Framework\\TestCase {\nstatic function rows() {}\nfunction testBase() {} }',
    'tests/Data.php': '<?php class Data {\n\n\nstatic function more() {} }',
  });
  const client = await opened(root, file);
  const definition = (line, word) =>
    client.ask('definition', file, { position: { line, character: text.split('\n')[line].indexOf(word) + 1 } });
  const at = (path, line) => [{ uri: client.uri(path), range: { start: { line } } }];
  expect(await definition(3, 'rows')).toMatchObject(at('tests/Base.php', 1));
  expect(await definition(4, 'more')).toMatchObject(at('tests/Data.php', 3));
  expect(await definition(5, 'testBase')).toMatchObject(at('tests/Base.php', 2));
  expect(await definition(5, 'testC')).toBeNull();
});

test('the index follows the disk though the client watches nothing', async () => {
  const root = copyDemo(scratchFolder());
  const client = await opened(root, cart);
  const classes = async () => JSON.stringify(await client.request('phptest/tests'));
  expect(await classes()).toContain('testOneItem with data set #0');
  await until(async () => {
    writeFiles(root, { [file]: testClass('function testFresh() {}') });
    return (await classes()).includes('ATest::testFresh');
  });
  expect(await client.request('workspace/symbol', { query: 'fresh' })).toMatchObject([{ name: 'testFresh' }]);
  rmSync(join(root, file));
  await until(async () => !(await classes()).includes('testFresh'));
});

test('a command is answered while its run goes on, and stop ends the whole process tree', async () => {
  const root = makeProject('11.5', {
    [file]: testClass("function testA() { exec('echo $$ > tmp; mv tmp pid; exec sleep 100'); }"),
  });
  const client = await opened(root, file);
  await client.execute('phptest.run', []);
  await until(() => existsSync(join(root, 'pid')));
  const pid = Number(readFileSync(join(root, 'pid'), 'utf8'));
  expect(await client.run({ command: 'phptest.stop' })).toMatchObject({
    status: 'aborted',
    problems: ['The run was stopped.'],
  });
  await until(() => {
    try {
      return !process.kill(pid, 0);
    } catch {
      return true;
    }
  });
});

test.each([
  ['no PHP', { php: 'no-such-php' }, {}, /"no-such-php" was not found/],
  ['no runner', { phpunit: 'bin/absent' }, {}, /runner .*absent does not exist/],
  [
    'a malformed phpunit.xml',
    {},
    { 'phpunit.xml': '<phpunit>\n<testsuites></phpunit>' },
    /phpunit\.xml, line 2: Not valid XML/,
  ],
  ['exit(0)', {}, { [file]: testClass('function testA() { exit(0); }') }, /PHP ended during ATest::testA/],
  ['a syntax error', {}, { [file]: testClass('function testA() { 1 1; }') }, /syntax error/],
])('%s gives a message with the cause, never a pass, and the server goes on', async (_, settings, files, cause) => {
  const client = await opened(
    makeProject('11.5', { [file]: testClass('function testA() {}'), ...files }),
    file,
    settings,
  );
  expect(await client.run((await client.ask('codeLens', file))[1].command)).toMatchObject({ status: 'aborted' });
  expect(client.all('window/showMessage').at(-1)).toMatchObject({ type: 1, message: expect.stringMatching(cause) });
  expect((await client.ask('codeLens', file))[1].command.title).not.toContain('passed');
});

test('a run goes on though the client never answers the request for progress', async () => {
  const client = await startClient(copyDemo(scratchFolder()), { answer: () => new Promise(() => {}) });
  onTestFinished(client.close);
  expect(await client.run({ command: 'phptest.run' })).toMatchObject({ status: 'failed' });
});

test('a pass does not stand for a later run that could not start', async () => {
  const root = makeProject('11.5', { [file]: testClass('function testA() { $this->assertTrue(true); }') });
  const client = await opened(root, file);
  const lens = async () => (await client.ask('codeLens', file))[1].command;
  await client.run(await lens());
  expect((await lens()).title).toContain('passed');
  await client.notify('workspace/didChangeConfiguration', {
    settings: { phptest: { phpunit: 'bin/absent', symbols: false } },
  });
  await client.run(await lens());
  expect([(await lens()).title, await client.ask('documentSymbol', file)]).toEqual(['▶ Run test', []]);
});
