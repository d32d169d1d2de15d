// A warm run cannot be told from a cold one.
import { spawnSync } from 'node:child_process';
import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { startClient, until } from '../../support/client.mjs';
import {
  autoloaded,
  cli,
  hangingProcesses,
  hangs,
  isAlive,
  makeProject,
  makeProjectAround,
  passes,
  run,
  scratchFolder,
  sshWrapper,
  testClass,
  writeFiles,
} from '../../support/project';
import { samplesOf } from '../../support/seeded';
import { needs } from '../../support/tools/needs.mjs';

const describesItself = `function testSelf() {
  $server = array_diff_key($_SERVER, array_flip(['REQUEST_TIME', 'REQUEST_TIME_FLOAT', 'SSH_CLIENT', 'SSH_CONNECTION']));
  $ini = array_filter(ini_get_all(null, false), fn ($name) => !preg_match('/^(opcache|auto_prepend_file|disable_functions)/', $name), ARRAY_FILTER_USE_KEY);
  $env = array_diff_key(getenv(), ['SSH_CLIENT' => 0, 'SSH_CONNECTION' => 0]);
  ksort($server); ksort($env);
  file_put_contents('self.json', json_encode([
    'same' => [$server, $env, $_ENV, $ini, getcwd(), $GLOBALS['argv'], get_included_files()[0], fread(STDIN, 1), class_exists('Leak', false)],
    'isWarm' => (bool) ini_get('opcache.enable_cli'), 'parent' => posix_getppid(),
    'random' => [mt_rand(), rand(), lcg_value()], 'age' => microtime(true) - $_SERVER['REQUEST_TIME_FLOAT'], 'began' => $_SERVER['REQUEST_TIME_FLOAT'],
  ]));
  eval('class Leak {}');
  $this->assertTrue(true); }`;

async function editor(root, settings = {}) {
  const client = await startClient(root, { settings });
  onTestFinished(client.close);
  const runAll = async () => {
    const { status } = await client.run({ command: 'phptest.run' });
    const text = readFileSync(join(root, 'self.json'), 'utf8').replace(/phptest[0-9a-f]{16}/g, 'token');
    return { status, ...JSON.parse(text) };
  };
  return { ...client, runAll };
}

const project = (more = '', files = {}) =>
  makeProject('11.5', { 'tests/ATest.php': testClass('ATest', `${describesItself} ${more}`), ...files });

test.each([
  ['directly', () => ({})],
  ['through ssh', async (root) => ({ command: await sshWrapper(), paths: { '.': root } })],
])(
  '%s, a rerun is forked, and sees what a new process sees; the parent ends with the server',
  async (_, settingsFor) => {
    const root = project(`/** @preserveGlobalState enabled\n* @runInSeparateProcess */ function testApart() ${passes}`);
    const client = await editor(root, { env: { MINE: "it's" }, ...(await settingsFor(root)) });
    const cold = await client.runAll();
    const warm = await until(async () => [await client.runAll()].find(({ isWarm }) => isWarm));
    const again = await client.runAll();
    expect([cold.isWarm, again.isWarm, again.status, again.parent]).toEqual([false, true, 'passed', warm.parent]);
    expect(again.same).toEqual(cold.same);
    expect(again.began).toBeGreaterThan(warm.began + warm.age);
    expect(again.random.filter((value, index) => value === warm.random[index])).toEqual([]);
    const waitingFork = await until(() => String(spawnSync('pgrep', ['-P', String(warm.parent)]).stdout).trim());
    process.kill(client.pid, 'SIGKILL');
    await until(() => !isAlive(warm.parent) && !isAlive(waitingFork));
  },
);

test('a parent that dies, loses its fork, or whose packages or settings change, is replaced', async () => {
  needs('procps');
  const root = makeProjectAround('phpunit-11.5', { 'tests/ATest.php': testClass('ATest', describesItself) });
  const client = await editor(root);
  const warmParent = async () => (await until(async () => [await client.runAll()].find(({ isWarm }) => isWarm))).parent;
  const installed = 'vendor/composer/installed.php';
  const endings = [
    (parent) => process.kill(parent, 'SIGKILL'),
    // The fork that waits for the next run.
    (parent) => until(() => spawnSync('pkill', ['-9', '-P', String(parent)]).status === 0).then(() => setTimeout(100)),
    // The file is a hard link into the fixtures, so it is replaced and not written to.
    () => spawnSync('sh', ['-c', `(cat ${installed}; echo '// more') > new && mv new ${installed}`], { cwd: root }),
    () => client.notify('workspace/didChangeConfiguration', { settings: { phptest: { env: { A: '1' } } } }),
  ];
  for (const end of endings) {
    const parent = await warmParent();
    await end(parent);
    expect(await client.runAll()).toMatchObject({ status: 'passed', isWarm: false });
    await until(() => !isAlive(parent));
  }
});

test.each([
  ['by default', {}],
  ['where the user has set it', { env: { USE_ZEND_ALLOC_HUGE_PAGES: '0' } }],
])('%s, tests do not see the variable that asks for huge pages as we set it, cold or warm', async (_, settings) => {
  const root = project();
  const client = await editor(root, settings);
  const runs = [await client.runAll(), await until(async () => [await client.runAll()].find(({ isWarm }) => isWarm))];
  const tuning = (variables) => Object.entries(variables).filter(([name]) => /ZEND_/.test(name));
  for (const {
    status,
    same: [server, env],
  } of runs) {
    expect(status).toBe('passed');
    for (const seen of [server, env])
      expect(tuning(seen).sort()).toEqual(tuning({ ...process.env, ...settings.env }).sort());
  }
});

test("a stop ends a warm run's processes", async () => {
  const root = project(`function testHangs() { if (is_file('hang')) ${hangs} $this->assertTrue(true); }`);
  const client = await editor(root);
  await client.runAll();
  writeFiles(root, { hang: '' });
  const running = client.runAll();
  const pids = await hangingProcesses(root);
  await client.execute('phptest.stop');
  expect(await running).toMatchObject({ status: 'aborted', isWarm: true });
  await until(() => !pids.some(isAlive));
});

test.each([
  ['the "warm" setting is off', { warm: false }],
  ['PHP lacks pcntl', { php: ['php', '-d', 'disable_functions=pcntl_fork'] }],
  ['Xdebug is active', { php: ['php', '-d', 'zend_extension=xdebug', '-d', 'xdebug.mode=debug'] }],
  ['the wrapper passes standard input on', { command: ['sh', '-c', '{command} < /dev/null'] }],
])('runs stay cold, with no error, and doctor says "%s"', async (reason, settings) => {
  const root = project('', { '.phptest.json': JSON.stringify(settings) });
  const client = await editor(root);
  for (const _ of [1, 2, 3]) expect(await client.runAll()).toMatchObject({ status: 'passed', isWarm: false });
  expect(/^Reruns:.*/m.exec(cli(root, 'doctor').stdout)[0]).toContain(reason);
});

const places = [
  'src/value.php',
  'vendor/acme/installed/value.php',
  'vendor/acme/linked/value.php',
  'tests/ValueTest.php',
];
const step = fc.record({
  place: fc.constantFrom(...places),
  value: fc.integer({ min: 0, max: 9 }),
  keepsTime: fc.boolean(),
});

test.each(samplesOf(fc.record({ steps: fc.array(step, { minLength: 8, maxLength: 8 }) }), 1))(
  'after random edits, warm results are the cold ones (%#)',
  async ({ steps }) => {
    const textOf = (place, value) =>
      place.startsWith('tests')
        ? testClass(
            'ValueTest',
            `function testValues() { $this->fail(${value} . implode(array_map(fn ($path) => require $path, ${JSON.stringify(places.slice(0, 3))}))); }`,
          )
        : `<?php return ${value};`;
    const root = makeProjectAround('phpunit-11.5', {
      'tests/ATest.php': testClass('ATest', describesItself),
      'composer.json': autoloaded['composer.json'],
      'vendor/acme/.keep': '',
    });
    spawnSync('ln', ['-s', scratchFolder(), join(root, 'vendor/acme/linked')]);
    writeFiles(root, Object.fromEntries(places.map((place) => [place, textOf(place, 0)])));
    // OPcache keeps no file that has just been written.
    for (const place of places) utimesSync(join(root, place), 1e9, 1e9);
    await setTimeout(2100);
    const client = await editor(root);
    await client.runAll();
    await client.runAll();
    for (const { place, value, keepsTime } of [
      ...places.slice(0, 2).map((place) => ({ place, value: 7, keepsTime: true })),
      ...steps,
    ]) {
      writeFiles(root, { [place]: textOf(place, value) });
      if (keepsTime) utimesSync(join(root, place), 1e9, 1e9);
      expect((await client.runAll()).isWarm).toBe(true);
      const warm = client
        .all('phptest/testResult')
        .flatMap(({ results }) => results)
        .findLast(({ id }) => id.endsWith('testValues'));
      expect(warm.message).toBe(run(root, 'tests/ValueTest.php').by['ValueTest::testValues'].message);
    }
  },
);
