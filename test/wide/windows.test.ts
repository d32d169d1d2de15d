// Windows Node under wine. PHP stays on Linux, behind a `docker.cmd` that cmd.exe starts. Wine enforces neither the limit
// of a command line nor the lock on a watched folder, so characters are counted here and watchers in test/fast/.
import { spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, cpSync, openSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import {
  bin,
  makeProjectAround,
  passes,
  provider,
  repository,
  scratchFolder,
  testClass,
  writeFiles,
} from '../support/project';
import { windowsNode } from '../support/tools/conda-forge.mjs';
import { winePrefix } from '../support/tools/debian';

const onWindows = (path) => `Z:${path.replaceAll('/', '\\')}`;
const script = onWindows(join(repository, 'test/support/under-wine.cjs'));

afterAll(() => spawnSync('wineserver', ['--kill'], { env: { ...process.env, WINEPREFIX: winePrefix() } }));

/** Runs on Linux what `docker.cmd` is given. */
async function startRelay() {
  const [key, calls] = [randomUUID(), []];
  const server = createServer((socket) => {
    let child = null;
    const send = (message) => socket.write(`${JSON.stringify(message)}\n`);
    socket.on('error', () => {}).on('close', () => child?.stdin.end());
    createInterface({ input: socket })
      .on('error', () => {})
      .on('line', (line) => {
        const { input, args, ...rest } = JSON.parse(line);
        if (child) return input === undefined ? child.stdin.end() : child.stdin.write(input, 'latin1');
        if (rest.key !== key) return socket.destroy();
        calls.push(args);
        child = spawn('php', args.slice(args.indexOf('php') + 1));
        child.stdin.on('error', () => {});
        for (const stream of ['stdout', 'stderr'])
          child[stream].on('data', (data) => send({ stream, text: data.toString('latin1') }));
        child.on('close', (code) => send({ code }));
      });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return { calls, env: { RELAY_PORT: String(server.address().port), RELAY_KEY: key } };
}

async function setUp(files = {}) {
  const top = scratchFolder();
  const root = join(top, 'my app');
  const members = `function testA() ${passes}\nfunction testB() { $this->assertSame(1, 2); }`;
  const all = { 'tests/Unit/ATest.php': testClass('ATest', members).replaceAll('\n', '\r\n'), ...files };
  cpSync(makeProjectAround('phpunit-11.5', all), root, { recursive: true });
  writeFiles(root, { 'compose.yaml': `services:\r\n  app: { image: 'php:8.2-fpm', volumes: ['.:${root}'] }\r\n` });
  writeFiles(top, { 'bin/docker.cmd': `@"${onWindows(windowsNode())}" "${script}" docker %*\r\n` });
  const relay = await startRelay();
  const env = {
    ...process.env,
    ...relay.env,
    WINEPREFIX: winePrefix(),
    WINEDEBUG: '-all',
    WINEPATH: onWindows(join(top, 'bin')),
  };
  const node = async (...args) => {
    const output = openSync(join(top, 'output'), 'w');
    const child = spawn('wine', [windowsNode(), ...args], { cwd: root, env, stdio: ['ignore', output, output] });
    const [status] = await once(child, 'exit');
    closeSync(output);
    return { status, text: readFileSync(join(top, 'output'), 'utf8') };
  };
  return { root, node, calls: relay.calls, cli: (...args) => node(onWindows(bin), ...args) };
}

test('list and check read a project with CRLF and a space in its path', async () => {
  const { cli } = await setUp({ 'tests/BTest.php': testClass('BTest', `${provider('none')} function testA($a) {}`) });
  expect(await cli('list')).toEqual({ status: 0, text: 'App\\BTest::testA\nApp\\ATest::testA\nApp\\ATest::testB\n' });
  expect(await cli('check')).toEqual({
    status: 1,
    text: expect.stringMatching(/tests\/BTest.php:4.*provider-not-found/),
  });
});

test('a Compose service is detected, and runs through a .cmd file with short command lines', async () => {
  const { cli, calls } = await setUp();
  expect(await cli('doctor')).toEqual({ status: 0, text: expect.stringMatching(/Path: +Z:\\.*my app -> \/.*my app/) });
  const { status, text } = await cli('run', '--format', 'json', 'tests\\Unit\\ATest.php');
  expect([status, JSON.parse(text).results]).toMatchObject([
    1,
    [{ status: 'passed' }, { status: 'failed', file: 'tests/Unit/ATest.php', line: 5 }],
  ]);
  expect(calls.map((args) => args.join(' ').length < 2000)).toEqual([true, true]);
});

test('the server runs a lens, spells URIs as the client does, and sees changes on disk', async () => {
  const { root, node } = await setUp();
  const rootUri = `file:///Z:${encodeURI(root)}`;
  const { text } = await node(script, 'editor', onWindows(bin), rootUri);
  const counts = { passed: 1, failed: 1 };
  expect(JSON.parse(text)).toEqual({
    counts: [counts, counts],
    diagnosed: { [`${rootUri}/tests/Unit/ATest.php`]: ['test-failed 4'] },
    seesChanges: true,
  });
});

test('`before` keeps its quotes', async () => {
  const node = onWindows(windowsNode());
  const before = `"${node}" -e "fs.writeFileSync('worker ' + process.argv[1], 'ready')" %TEST_TOKEN%`;
  const { root, cli } = await setUp({
    'tests/BTest.php': testClass('BTest', `function testA() ${passes}`),
    '.phptest.json': JSON.stringify({ php: [node, '-e', '0'], before }),
  });
  await cli('run', '--parallel', '2');
  expect(readFileSync(join(root, 'worker 2'), 'utf8')).toBe('ready');
});
