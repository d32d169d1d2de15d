import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startClient, until } from '../support/client.mjs';
import {
  cli,
  makeProject,
  passes,
  phpunitXml,
  provider,
  run,
  testClass,
  versions,
  withPcov,
  withXdebug,
  writeFiles,
} from '../support/project';
import { listening, sshWrapper } from '../support/sshd';

const cart = `<?php namespace App;
class Cart {
  function total($n) {
    if ($n < 0)
      return 0;
    return $n;
  }
  function name() {
    return 'cart';
  }
  function unused() {
    return Limits::MOST;
  }
}`;
const files = {
  'phpunit.xml': phpunitXml.replace('<phpunit', '<phpunit bootstrap="boot.php"'),
  'composer.json': '{"autoload": {"psr-4": {"App\\\\": "src"}}}',
  'boot.php': `<?php spl_autoload_register(function ($name) { if (is_file($f = __DIR__ . '/src/' . substr($name, 4) . '.php')) require $f; });`,
  'src/Cart.php': cart,
  'src/Limits.php': '<?php namespace App; class Limits { const MOST = 3; }',
  'tests/CartTest.php': testClass(
    'CartTest',
    `/** @testWith [1]
                   [2]
      */ #[\\PHPUnit\\Framework\\Attributes\\TestWith([1]), \\PHPUnit\\Framework\\Attributes\\TestWith([2])] function testTotal($n) { $this->assertSame($n, (new Cart)->total($n)); }
     function testName() { $this->assertSame('cart', (new Cart)->name()); }`,
  ),
  'tests/MostTest.php': testClass('MostTest', 'function testMost() { $this->assertSame(3, Limits::MOST); }'),
  'tests/AloneTest.php': testClass('AloneTest', `function testAlone() ${passes}`),
};
const project = (version, settings = { php: withPcov }, more = {}) =>
  makeProject(version, { ...files, '.phptest.json': JSON.stringify(settings), ...more });
const edit = (root, file, from, to) =>
  writeFiles(root, { [file]: readFileSync(join(root, file), 'utf8').replace(from, to) });
const affected = (root, ...args) =>
  [...new Set(Object.values(run(root, '--affected', ...args).by).map(({ id }) => id.split('::')[1]))].sort().join(' ');
const everything = 'testAlone testMost testName testTotal';

describe.each(versions)('PHPUnit %s', (version) => {
  test.each([
    ['PCOV', withPcov, []],
    ['Xdebug, on two workers', withXdebug, ['--parallel', '2']],
  ])('%s records what each test reaches, and the map stays current', (_, php, args) => {
    const root = project(version, { php });
    expect(cli(root, 'run', '--coverage', ...args).stdout).toContain(
      '  60%  src/Cart.php (3/5)\n  60%  Lines covered (3/5)\n',
    );
    expect(affected(root)).toBe('');
    edit(root, 'src/Cart.php', 'return $n;', '\n\n$this->name();\nreturn $n;');
    expect(affected(root)).toBe('testTotal');
    edit(root, 'src/Cart.php', "'cart'", "'basket'");
    expect(affected(root)).toBe('testName testTotal');
    expect(affected(root), 'a test that failed is still affected').toBe('testName');
  });
});

test('a list of sources that the runner no longer reads does not leave the coverage empty', () => {
  const outdated = files['phpunit.xml'].replace(
    '</phpunit>',
    '<filter><whitelist><directory>src</directory></whitelist></filter>$&',
  );
  expect(run(project('11.5', undefined, { 'phpunit.xml': outdated }), '--coverage').coverage).toHaveLength(1);
});

test('in doubt, more tests run', () => {
  const root = project('11.5');
  run(root, '--coverage');
  const after = (change) => {
    change();
    return affected(root);
  };
  expect(after(() => edit(root, 'src/Limits.php', '3', '1 + 2'))).toBe('testMost testName testTotal');
  expect(after(() => edit(root, 'tests/AloneTest.php', 'true', '1 === 1'))).toBe('testAlone');
  expect(
    after(() => writeFiles(root, { 'tests/NewTest.php': testClass('NewTest', `function testNew() ${passes}`) })),
  ).toBe('testNew');
  expect(after(() => rmSync(join(root, 'tests/NewTest.php')))).toBe('');
  expect(after(() => writeFiles(root, { 'README.md': 'words' }))).toBe('');
  for (const file of ['boot.php', 'phpunit.xml'])
    expect(
      after(() => edit(root, file, /$/, '\n')),
      file,
    ).toBe(everything);
  writeFiles(root, { 'tests/data.json': '{}' });
  expect(run(root, '--affected').summary).toMatchObject({
    counts: { passed: 5 },
    notices: ['tests/data.json changed, which can affect any test.'],
  });
});

test('a test whose coverage the runner narrows, or whose provider runs the code, is not missed', () => {
  const root = project('11.5', undefined, {
    'tests/NarrowTest.php': testClass(
      'NarrowTest',
      `/** @coversNothing */ function testNarrow() { $this->assertSame('cart', (new Cart)->name()); }`,
    ),
    'tests/RowsTest.php': testClass(
      'RowsTest',
      `static function rows() { return [[(new Cart)->name()]]; } ${provider('rows')} function testRows($n) { $this->assertSame('cart', $n); }`,
    ),
  });
  run(root, '--coverage');
  edit(root, 'src/Cart.php', "'cart'", "'basket'");
  expect(affected(root)).toBe('testName testNarrow testRows');
});

test('with no map it goes by git and names, and says so; with no driver it says how to get one', () => {
  const root = project('11.5', { php: ['php', '-n'] });
  expect(run(root, '--coverage')).toMatchObject({
    exit: 2,
    summary: { problems: [expect.stringContaining('apt install php-pcov')] },
  });
  writeFiles(root, { '.phptest.json': '{}' });
  expect(run(root, '--affected').summary).toMatchObject({
    counts: { passed: 5 },
    notices: [expect.stringContaining('no git history')],
  });
  spawnSync(
    'sh',
    [
      '-c',
      'git init -q && git add src tests *.* .phptest.json && git -c user.name=a -c user.email=a@example.test commit -qm a',
    ],
    { cwd: root },
  );
  edit(root, 'src/Cart.php', 'return 0', 'return -1');
  expect(run(root, '--affected').summary).toMatchObject({
    counts: { passed: 3 },
    notices: [expect.stringContaining('no coverage map')],
  });
});

test('the editor shows uncovered lines, lenses and hovers, and says when they are stale', async () => {
  const file = 'src/Cart.php';
  const client = await startClient(project('11.5'));
  onTestFinished(client.close);
  await client.open(file);
  const coverage = () => client.request('phptest/coverage', { textDocument: { uri: client.uri(file) } });
  const hinted = () =>
    client.diagnostics(file).map(({ code, severity, range }) => `${code} ${severity} ${range.start.line}`);
  const lenses = async () => (await client.ask('codeLens', file)).map(({ command }) => command);
  expect(await coverage()).toBeNull();
  await client.run({ command: 'phptest.runCoverage' });
  expect(client.all('window/showMessage').at(-1).message).toContain('60% of lines covered');
  expect(hinted()).toEqual(['line-not-covered 4 4', 'line-not-covered 4 11']);
  expect((await coverage()).lines.map(({ line, covered }) => [line, covered]).join(' ')).toBe(
    '3,true 4,false 5,true 8,true 11,false',
  );
  expect((await lenses()).flatMap(({ title }) => title.split(' · ▶ '))).toEqual([
    '66% covered',
    'run the 1 test that reaches this',
    '100% covered',
    'run the 1 test that reaches this',
    'No test reaches this',
    'run the affected tests',
  ]);
  expect(await client.run((await lenses())[0])).toMatchObject({ summary: '2 passed' });
  expect((await client.ask('hover', file, { position: { line: 7, character: 12 } })).contents.value).toContain(
    'App\\CartTest::testName',
  );

  await client.change(file, cart.replace('return $n;', '\nreturn $n + 0;'));
  await until(() => hinted().join() === 'line-not-covered 4 12');
  expect([(await lenses())[0].title, (await coverage()).stale]).toEqual([expect.stringContaining('stale'), true]);
  expect(await client.run({ command: 'phptest.runAffected' })).toMatchObject({ notices: ['No test is affected.'] });
  await client.notify('workspace/didChangeConfiguration', { settings: { phptest: { coverageHints: false } } });
  await until(() => hinted().length === 0);
});

test.each(['directly', 'through ssh'])('debugging %s opens a DBGp session on the configured port', async (way) => {
  let init = '';
  const listener = await listening((socket) =>
    socket.once('data', (packet) => {
      init = String(packet);
      socket.end('detach -i 1\0');
      socket.resume();
    }),
  );
  onTestFinished(listener.close);
  const root = project('11.5', {});
  const remote = way === 'directly' ? {} : { command: await sshWrapper(), paths: { '.': root } };
  const client = await startClient(root, {
    settings: { php: withXdebug, debugPort: listener.port, debugHost: '127.0.0.1', ...remote },
  });
  onTestFinished(client.close);
  const outcome = await client.run({ command: 'phptest.debug', arguments: [{ id: 'App\\AloneTest' }] });
  expect([outcome.summary, init]).toEqual([
    '1 passed',
    expect.stringMatching(/<init .*fileuri="file:.*phpunit".*language="PHP"/),
  ]);
  expect(await client.request('phptest/debugConfiguration', {})).toMatchObject({
    type: 'php',
    request: 'launch',
    port: listener.port,
    pathMappings: way === 'directly' ? {} : { [root]: root },
  });
});
