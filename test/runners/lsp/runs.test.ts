import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { until } from '../../support/client.mjs';
import { makeProject, passes, provider, testClass, writeFiles } from '../../support/project';
import { ok, pest, pestProject } from '../pest/support';
import { editing, file, withEvents } from './support';

const other = 'tests/BTest.php';
const waiting = `function testA() ${passes}
  function testWaits() { while (is_file('hold')) usleep(20000); $this->assertTrue(true); }
  function testC() { $this->fail('no'); }`;
const project = () =>
  makeProject('11.5', {
    [file]: testClass('ATest', waiting),
    [other]: testClass('BTest', `function testB() ${passes}`),
  });

test('tests show as queued and running, and a stop leaves those that it did not reach as they were', async () => {
  const root = project();
  const client = await editing(root, [file], withEvents);
  await client.runAll();
  expect(await client.lenses()).toEqual([
    '✗ 1 failed, 2 passed · ▶ Run class',
    '✓ passed · ▶ Run test',
    '✓ passed · ▶ Run test',
    '✗ failed · ▶ Run test',
  ]);

  writeFiles(root, { hold: '' });
  const run = (path) => client.execute('phptest.run', [{ uri: client.uri(path) }]);
  expect([await run(file), await run(other)]).toEqual([{ runId: 2 }, { runId: 3 }]);
  const named = (method, id) =>
    client.all(method).flatMap(({ runId, tests }) => (runId === id ? tests.map(({ nodeId }) => nodeId) : []));
  await until(() => named('phptest/testsStarted', 2).includes('App\\ATest::testWaits'));
  expect(await client.lenses()).toEqual(['● running', '✓ passed · ▶ Run test', '● running', '◌ queued']);
  expect(await client.statuses(other)).toEqual(['queued', 'queued']);
  expect(named('phptest/testsQueued', 3)).toEqual(['App\\BTest::testB']);

  expect(await client.run({ command: 'phptest.stop' })).toMatchObject({ runId: 2, isStopped: true });
  expect(client.diagnostics(file).map(({ code, severity }) => `${code} ${severity}`)).toEqual([
    'test-aborted 4',
    'test-failed 1',
  ]);
  expect(client.all('phptest/runDropped')).toEqual([{ runId: 3 }]);
  expect([(await client.statuses()).slice(1), await client.statuses(other)]).toEqual([
    ['passed', 'aborted', 'failed'],
    ['passed', 'passed'],
  ]);
  expect(client.all('window/showMessage').at(-1).message).toBe('phptest: stopped after 1 passed');
});

test('the closing message is the last thing sent, and a plugin can take it over', async () => {
  const root = project();
  const client = await editing(root, [], { capabilities: { workspace: { codeLens: { refreshSupport: true } } } });
  await client.open(file, `${testClass('ATest', waiting)}// typed`);
  await until(() => client.all('workspace/codeLens/refresh').length > 0);
  await client.runAll();
  expect(client.received.at(-1).params).toEqual({
    type: 2,
    message: 'phptest: 1 failed, 3 passed. ATest.php is unsaved',
  });
  expect(client.all('$/progress').at(-1).value.kind).toBe('end');
  expect(client.all('phptest/testsStarted')).toEqual([]);

  const plugin = await editing(root, [], { capabilities: { experimental: { phptest: { messages: true } } } });
  await plugin.runAll();
  expect([plugin.all('window/showMessage'), plugin.all('phptest/message')]).toEqual([
    [],
    [{ type: 2, text: '1 failed, 3 passed', runId: 1 }],
  ]);
});

test('an argument that names nothing known is refused with its cause, and nothing runs', async () => {
  const client = await editing(project());
  const uri = client.uri(file);
  const refused = [
    ['phptest.run', { url: uri }, 'Did you mean "uri"'],
    ['phptest.run', { uri, lien: 3 }, 'Unknown key "lien"'],
    ['phptest.run', { uri, line: '3' }, '"line" must be a whole number'],
    ['phptest.run', { line: 3 }, '"uri" must be'],
    ['phptest.run', { uri: uri.replace('file:', 'git:') }, '"uri" must be'],
    ['phptest.run', { uri: `${uri}x` }, 'does not exist'],
    ['phptest.run', { uri: null }, 'is null'],
    ['phptest.run', { uri, suite: 'unit' }, 'cannot be given together'],
    ['phptest.run', { id: 'App\\ATest::testZ' }, 'No test has the id'],
    ['phptest.run', { id: 'App\\ATest::testA with data set #0' }, 'No test has the id'],
    ['phptest.run', { ids: [] }, '"ids" must be'],
    ['phptest.run', { suite: 'nuit' }, 'There are: unit'],
    ['phptest.run', { suite: 5 }, '"suite" must be'],
    ['phptest.run', { group: [] }, '"group" must be'],
    ['phptest.run', { namespace: 'Other' }, 'No test is in the namespace'],
    ['phptest.debug', 7, 'must be an object'],
    ['phptest.runCoverage', [uri], 'must be an object'],
    ['phptest.runFailed', { uri }, 'takes none'],
    ['phptest.updateSnapshots', { uri }, 'Pest 2 or later'],
    ['phptest.importResults', {}, '"paths" must be'],
    ['phptest.showTestOutput', { uri }, 'run it first'],
  ];
  for (const [command, argument, cause] of refused)
    await expect(client.execute(command, [argument]), JSON.stringify(argument)).rejects.toMatchObject({
      code: -32602,
      message: expect.stringContaining(cause),
    });
  expect(await client.run({ command: 'phptest.run', arguments: [{ uri, line: null }] })).toMatchObject({ runId: 1 });
});

const nodesOf = (nodes) => nodes.flatMap((node) => [node, ...nodesOf(node.children)]);

test("each node's id runs the tests below it", async () => {
  const root = pestProject(3, {
    [file]: `describe('sums', function () { it('adds', fn ($n) => expect($n)->toBe(1))->with(['one' => 1, 'two' => 2]); });
      it('is loose', ${ok});`,
    [other]: `namespace App; class BTest extends \\PHPUnit\\Framework\\TestCase { function testB() ${passes} }`,
  });
  const client = await editing(root);
  const nodes = nodesOf(await client.request('phptest/tests'));
  const ran = {};
  for (const { kind, id } of new Map(nodes.toReversed().map((node) => [node.kind, node])).values())
    ran[kind] ??= (await client.run({ command: 'phptest.run', arguments: [{ id }] })).summary;
  expect(ran).toEqual({
    suite: '1 failed, 3 passed',
    namespace: '1 passed',
    class: '1 passed',
    test: '1 passed',
    file: '1 failed, 2 passed',
    describe: '1 failed, 1 passed',
    row: '1 passed',
  });
  expect(client.marks(file)[0]).toBe('1 Dataset "two": Failed asserting that 2 is identical to 1.');
});

test("a file's tree has whole ranges and statuses, and a change to it is announced", async () => {
  const text = testClass(
    'ATest',
    `${provider('rows')}\nfunction testA($n) {\n$this->assertSame(1, $n);\n}\nstatic function rows() { return [\n[1],\n[2]]; }`,
  );
  const root = makeProject('11.5', { [file]: text });
  const client = await editing(root, [file], withEvents);
  await client.runAll();
  const shown = ({ kind, range, status, headline }) => [kind, range.start.line, range.end.line, status, headline];
  expect(nodesOf([await client.about('phptest/fileTests', file)]).map(shown)).toEqual([
    ['file', 0, 11, 'failed', undefined],
    ['class', 2, 10, 'failed', undefined],
    ['test', 3, 6, 'failed', undefined],
    ['row', 8, 8, 'passed', undefined],
    ['row', 9, 9, 'failed', 'Failed asserting that 2 is identical to 1.'],
  ]);
  expect(await client.about('phptest/fileTests', 'composer.json')).toBeNull();

  await client.request('phptest/tests');
  async function announced(path, change) {
    const notice = client.next(
      ({ method, params }) => method === 'phptest/testsChanged' && params.uris.includes(client.uri(path)),
    );
    await change();
    await notice;
    return (await client.about('phptest/fileTests', path))?.children[0].children.map(({ name }) => name);
  }
  expect(await announced(file, () => client.change(file, text.replace('testA', 'testZ')))).toEqual(['testZ']);
  const written = { [other]: testClass('BTest', 'function testB() {}') };
  expect(await announced(other, () => writeFiles(root, written))).toEqual(['testB']);
  expect(await announced(other, () => rmSync(join(root, other)))).toBeUndefined();
});

test('an outdated pass is no pass in the lens, the statuses, the tree or the hover, until the edit is undone', async () => {
  const text = testClass('ATest', `function testA() ${passes}\nfunction testB() { $this->fail('no'); }`);
  const capabilities = { workspace: { codeLens: { refreshSupport: true } } };
  const client = await editing(makeProject('11.5', { [file]: text }), [file], { capabilities });
  await client.runAll();
  const refreshes = client.all('workspace/codeLens/refresh').length;
  await client.change(file, text.replace('true', 'false').replace("'no'", "'never'"));
  await until(() => client.all('workspace/codeLens/refresh').length > refreshes);
  expect((await client.lenses()).slice(1)).toEqual(['○ outdated · ▶ Run test', '✗ failed · outdated · ▶ Run test']);
  const standings = [
    { status: 'outdated', isOutdated: true },
    { status: 'failed', isOutdated: true },
  ];
  expect((await client.about('phptest/statuses', file)).slice(1)).toMatchObject(standings);
  expect((await client.about('phptest/fileTests', file)).children[0].children).toMatchObject(standings);
  expect((await client.ask('hover', file, { position: { line: 3, character: 11 } })).contents.value).toMatch(
    /^\*\*○ outdated/,
  );
  await client.change(file, text);
  expect(await client.statuses()).toEqual(['failed', 'passed', 'failed']);
});

test.each([3, 4])("Pest %i updates one test's snapshot, and keeps those of the others", async (version) => {
  const tests = (value) =>
    `it('a', fn () => expect('a ${value}')->toMatchSnapshot());\nit('b', fn () => expect('b ${value}')->toMatchSnapshot());`;
  const root = pestProject(version, { [file]: tests('old') });
  pest(root);
  writeFiles(root, { [file]: `<?php\n${tests('new')}` });
  const settings = version > 3 ? { php: join(import.meta.dirname, '../../../fixtures/php-8.4/bin/php') } : {};
  const client = await editing(root, [file], { settings });
  const { command } = (await client.actions(file, 1)).find(({ title }) => title === 'Update snapshots of test it a');
  expect((await client.run(command)).problems).toEqual([]);
  const folder = join(root, 'tests/.pest/snapshots/ATest');
  await until(() => existsSync(join(folder, 'it_b.snap')));
  expect(readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual(['a new', 'b old']);
});
