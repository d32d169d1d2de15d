import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startClient, until } from '../../support/client.mjs';
import {
  autoloaded,
  cli,
  edit,
  makeProject,
  passes,
  run,
  sshWrapper,
  testClass,
  versions,
  withPcov,
  withXdebug,
} from '../../support/project';
import { listening } from '../../support/tools/sshd.mjs';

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
  ...autoloaded,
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
const affected = (root, ...args) =>
  [...new Set(Object.values(run(root, '--affected', ...args).by).map(({ id }) => id.split('::')[1]))].sort().join(' ');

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
    expect(affected(root)).toBe('testName testTotal');
    edit(root, 'src/Cart.php', "'cart'", "'basket'");
    expect(affected(root)).toBe('testName testTotal');
    expect(affected(root), 'a test that failed is still affected').toBe('testName');
  });
});

test("the runner's own parsing for a coverage report is not taken for the last test's", () => {
  const root = project('11.5', { php: withXdebug, timeout: 1e7 });
  expect(cli(root, 'run', '--coverage', 'tests/AloneTest.php').status).toBe(0);
  edit(root, 'src/Cart.php', "'cart'", "'basket'");
  expect(affected(root)).toBe('testMost testName testTotal');
});

test('a list of sources that the runner no longer reads does not leave the coverage empty', () => {
  const outdated = files['phpunit.xml'].replace(
    '</phpunit>',
    '<filter><whitelist><directory>src</directory></whitelist></filter>$&',
  );
  expect(run(project('11.5', undefined, { 'phpunit.xml': outdated }), '--coverage').coverage).toHaveLength(1);
});

test.each([
  ['9.6', {}],
  ['13.4', {}],
  ['11.5', { command: ['sh', '-c'] }],
])(
  "PHPUnit %s with %j: the user's own reports are written beside ours, and not by a partial run",
  (version, settings) => {
    const reports =
      '<coverage><report><clover outputFile="out/clover.xml"/><text outputFile="text.txt"/></report></coverage>';
    const root = project(
      version,
      { php: withPcov, ...settings },
      { 'phpunit.xml': files['phpunit.xml'].replace('</phpunit>', `${reports}$&`) },
    );
    const written = () =>
      ['given.xml', 'xml/index.xml', 'out/clover.xml', 'text.txt'].filter((name) => existsSync(join(root, name)));
    const partial = run(
      root,
      '--coverage',
      'tests/CartTest.php',
      '--',
      '--coverage-clover',
      'given.xml',
      '--coverage-xml=xml',
    );
    expect([partial.exit, partial.coverage[0].covered, written()]).toEqual([0, 3, ['given.xml', 'xml/index.xml']]);
    expect([run(root, '--coverage').exit, written().length]).toEqual([0, 4]);
    expect(readFileSync(join(root, 'out/clover.xml'), 'utf8')).toContain('coveredstatements="3"');
  },
);

test.each([
  ['installed', ['-n'], '"php": ["php","-n","-d","extension=pcov"]'],
  ['not installed', ['-n', '-d', 'extension_dir=/nowhere'], 'apt install php-pcov'],
])('with no driver loaded and PCOV %s, it says how to get it', (_, options, advice) => {
  expect(run(project('11.5', { php: ['php', ...options] }), '--coverage')).toMatchObject({
    exit: 2,
    summary: { problems: [expect.stringContaining(advice)] },
  });
});

test.each([
  [
    'it lies in tests/',
    {
      'phpunit.xml': undefined,
      'tests/phpunit.xml':
        '<phpunit bootstrap="../boot.php"><testsuites><testsuite name="all"><directory>.</directory></testsuite></testsuites><source><include><directory>../src</directory></include></source></phpunit>',
    },
    [],
  ],
  [
    'its <source> names no folder',
    { 'phpunit.xml': files['phpunit.xml'].replace('</phpunit>', '<source ignoreIndirectDeprecations="true"/>$&') },
    [],
  ],
  [
    'it asks for paths, and both drivers are loaded',
    { 'phpunit.xml': files['phpunit.xml'].replace('</phpunit>', '<coverage pathCoverage="true"/>$&') },
    ['-d', 'zend_extension=xdebug'],
  ],
])('coverage finds the source of a configuration when %s', (_, more, options) => {
  const root = project('11.5', { php: [...withPcov, ...options] }, more);
  expect(run(root, '--coverage').coverage).toMatchObject([{ covered: 3, lines: 5 }]);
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

test("debugging through a wrapper keeps the container's own Xdebug settings", async () => {
  let connections = 0;
  const listener = await listening((socket) => socket.destroy() && connections++);
  onTestFinished(listener.close);
  const command = ['env', `XDEBUG_CONFIG=client_host=127.0.0.1 client_port=${listener.port}`];
  const client = await startClient(project('11.5', { php: withXdebug, command }));
  onTestFinished(client.close);
  await client.run({ command: 'phptest.debug', arguments: [{ id: 'App\\AloneTest' }] });
  expect(connections).toBe(1);
});
