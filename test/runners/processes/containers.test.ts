// First runs in containers, with shell scripts in place of Docker and its kin. test/wide/ has a real container.
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startClient, until } from '../../support/client.mjs';
import {
  bin,
  cli,
  edit,
  hangingProcesses,
  hangs,
  isAlive,
  makeProject,
  optionsFor,
  passes,
  phpunitXml,
  projectWithOneClass,
  run,
  scratchFolder,
  testClass,
  writeFiles,
} from '../../support/project';
import { needs } from '../../support/tools/needs.mjs';

const oneFails = `function testA() ${passes}\nfunction testB() { $this->assertSame(1, 2); }`;
const statuses = { 'ATest::testA': 'passed', 'ATest::testB': 'failed' };

/** A PATH with these scripts and no PHP. A script's own PATH has PHP. */
function pathWithoutPhp(scripts) {
  const folder = scratchFolder();
  for (const [name, script] of Object.entries(scripts)) {
    writeFiles(folder, { [name]: `#!/bin/sh\nPATH='${process.env.PATH}'\n${script}\n` });
    chmodSync(join(folder, name), 0o755);
  }
  for (const name of ['sh', 'ps', 'node'])
    symlinkSync(execFileSync('sh', ['-c', `command -v ${name}`], { encoding: 'utf8' }).trim(), join(folder, name));
  return folder;
}

function cliOn(PATH, root, ...args) {
  const options = optionsFor(root);
  const { stdout, stderr, status } = spawnSync(process.execPath, [bin, ...args], {
    ...options,
    env: { ...options.env, PATH },
  });
  return { status, text: stdout + stderr };
}

/** A project whose Compose services each mount it at a copy's path. */
function composeProject(...services) {
  const root = projectWithOneClass('11.5', oneFails);
  const inside = join(scratchFolder(), 'html');
  cpSync(root, inside, { recursive: true });
  const lines = services.map((name) => `  ${name}: { image: 'php:8.3-fpm', volumes: ['.:${inside}'] }`);
  writeFiles(root, { 'compose.yaml': `services:\n${lines.join('\n')}` });
  const docker = `echo "$*" >> ${root}/.calls
    [ -e ${root}/.stopped ] && { echo 'service "x" is not running' >&2; exit 1; }
    while [ "$1" != php ]; do shift; done; exec "$@"`;
  return { root, inside, PATH: pathWithoutPhp({ docker }) };
}

const callsIn = (root) => readFileSync(join(root, '.calls'), 'utf8').trimEnd().split('\n');

test('a Sail project runs with no settings, and says how to start it when it is stopped', () => {
  const { root, inside, PATH } = composeProject('laravel.test');
  for (const args of [['list'], ['check'], ['doctor', '--dry-run']]) expect(cliOn(PATH, root, ...args).status).toBe(0);
  expect(existsSync(join(root, '.calls'))).toBe(false);
  const { status, text } = cliOn(PATH, root, 'run');
  expect([status, text.includes(inside)]).toEqual([1, false]);
  expect(text).toMatch(/tests\/ATest.php:5[\s\S]*1 failed, 1 passed/);
  expect(callsIn(root)).toEqual([expect.stringMatching(/^compose exec -T -u sail laravel.test php .{100,1000}$/)]);

  writeFiles(root, { '.stopped': '' });
  for (const command of ['run', 'doctor'])
    expect(cliOn(PATH, root, command)).toEqual({
      status: 2,
      text: expect.stringContaining('Run "./vendor/bin/sail up -d"'),
    });
  expect(cli(root, 'doctor').stdout).toMatch(
    /Wrapper: +none\nAlternative: +To run in Sail, set "command": "docker compose exec -T -u sail laravel.test"/,
  );
});

test('when several services fit, the terminal lists the settings and the editor asks', async () => {
  const { root, PATH } = composeProject('php82', 'php83');
  expect(cliOn(PATH, root, 'run').text).toContain(
    '"command": "docker compose exec -T php82" or "command": "docker compose exec -T php83"',
  );
  vi.stubEnv('PATH', PATH);
  const answer = (method, params) => (method === 'window/showMessageRequest' ? params.actions[1] : null);
  const client = await startClient(root, { answer, settings: { warm: false } });
  vi.unstubAllEnvs();
  onTestFinished(client.close);
  await client.execute('phptest.run', []);
  expect((await until(() => client.all('phptest/runFinished')[1])).counts).toEqual({ passed: 1, failed: 1 });
  expect(callsIn(root)).toEqual([expect.stringContaining('-T php83 php')]);
});

test("what wp-env repeats of its command line is not shown, and the runner's own exit code counts", () => {
  const root = projectWithOneClass('11.5', 'function testA() { exit(3); }', {
    'wp-env': `echo "Starting '$*' on the tests-cli container." >&2
      "$@" || { echo "Command failed with exit code $?" >&2; exit 1; }`,
    '.phptest.json': '{"command": "sh wp-env"}',
  });
  const { stdout } = cli(root, 'run');
  expect(stdout).toContain('with exit code 3');
  expect(stdout).not.toMatch(/base64|Command failed/);
});

// biome-ignore lint/suspicious/noTemplateCurlyInString: A variable of the shell.
const limited = 'line="$*"; [ ${#line} -lt 8000 ] || { echo "too long" >&2; exit 1; }';
const manyFiles = Object.fromEntries(
  Array.from({ length: 150 }, (_, index) => [
    `tests/Chosen/Number${index}Test.php`,
    testClass(`Number${index}Test`, `function testA() ${passes}`),
  ]),
);

test.each([
  ['a wrapper that passes input on', 'command', 'exec "$@"'],
  ['a new container with no input', 'command', 'TMPDIR=$(mktemp -d -p .temp) exec "$@" </dev/null'],
  [
    'a machine with no input and no shared folder',
    'command',
    'rm -f .phptest*~; TMPDIR=$PWD/.temp exec "$@" </dev/null',
  ],
  ["a shim for this machine's PHP", 'php', 'exec php "$@"'],
])('no command line has 8,000 characters through %s', (_, setting, script) => {
  const root = makeProject('11.5', {
    ...manyFiles,
    'tests/OtherTest.php': testClass('OtherTest', `function testA() ${passes}`),
    'limited.sh': `${limited}\n${script}`,
    '.temp/.keep': '',
    '.phptest.json': JSON.stringify({ [setting]: ['sh', 'limited.sh'] }),
  });
  const { summary } = run(root, ...Object.keys(manyFiles));
  expect(summary).toMatchObject({ counts: { passed: 150 }, problems: [], notices: [] });
  expect(
    readdirSync(root)
      .concat(readdirSync(join(root, '.temp'), { recursive: true }))
      .join(),
  ).not.toMatch(/phptest[0-9a-f]{16}/);
});

test('a new container with no input and no shared folder still runs', () => {
  const command = ['sh', '-c', 'rm -f .phptest*~; TMPDIR=$(mktemp -d -p .temp) {command} </dev/null'];
  const root = projectWithOneClass('11.5', oneFails, {
    '.temp/.keep': '',
    '.phptest.json': JSON.stringify({ command }),
  });
  expect(run(root).statuses).toEqual(statuses);
});

test("the reporter goes into the other side's TMPDIR, for cold and warm runs", async () => {
  const folder = join(scratchFolder(), "it's a folder");
  const root = projectWithOneClass(
    '11.5',
    "function testA() { $this->assertStringContainsString('=' . getenv('TMPDIR'), implode($_SERVER['argv'])); }",
  );
  writeFiles(folder, { '.keep': '' });
  const client = await startClient(root, { settings: { command: ['env', `TMPDIR=${folder}`], log: 'info' } });
  onTestFinished(client.close);
  await until(async () => {
    expect((await client.run({ command: 'phptest.run' })).status).toBe('passed');
    return JSON.stringify(client.all('window/logMessage')).includes('The warm process');
  });
});

test.each([
  ['its input', 'exec 3<&0; setsid -f "$@" <&3; sleep 100'],
  [
    'SIGTERM',
    `setsid -f sh -c 'echo $$ > group; exec "$@"' - "$@" </dev/null; trap 'kill -9 -$(cat group); exit' TERM; while :; do sleep 0.05; done`,
  ],
])('a stop ends a container that only %s reaches', async (how, script) => {
  needs('util-linux');
  const root = projectWithOneClass('11.5', `function testA() ${hangs}`, {
    // Each call is a container of its own, so a second one finds nothing to end.
    'docker.sh': `case "$*" in *" words "*) exit;; *" input") ${how === 'SIGTERM' ? 'exec "$@" </dev/null' : ':'};; esac\n${script}`,
  });
  const client = await startClient(root, { settings: { command: 'sh docker.sh', paths: { '.': root } } });
  onTestFinished(client.close);
  await client.execute('phptest.run', []);
  const pids = await hangingProcesses(root);
  await client.execute('phptest.stop');
  await until(() => !pids.some(isAlive));
  expect((await until(() => client.all('phptest/runFinished')[0])).isStopped).toBe(true);
});

test('with a wrapper alone, the project is found in its working directory', () => {
  const root = projectWithOneClass('11.5', oneFails);
  const inside = join(scratchFolder(), 'app');
  cpSync(root, inside, { recursive: true });
  // As on another machine, this one's path leads to nothing there.
  const hides = `mv ${root}/composer.json ${root}/.hidden; cd ${inside}; {command}; mv ${root}/.hidden ${root}/composer.json`;
  writeFiles(root, { '.phptest.json': JSON.stringify({ command: ['sh', '-c', hides] }) });
  edit(inside, 'tests/ATest.php', '1, 2', '1, 3');
  expect(run(root).by['ATest::testB']).toMatchObject({
    file: 'tests/ATest.php',
    message: expect.stringContaining('3 is identical'),
  });
  expect(cli(root, 'doctor').stdout).toContain(`${root} -> ${inside}`);
});

test.each([
  ['nothing', () => {}, 0, 'Missing:       nothing'],
  ['the mount', (inside) => execFileSync('rm', ['-r', inside]), 2, 'html does not exist where PHP runs'],
  ['the packages', (inside) => execFileSync('rm', [join(inside, 'vendor')]), 2, 'run "composer install" there'],
  ['the bootstrap', (inside) => execFileSync('rm', [join(inside, 'boot.php')]), 2, 'html/boot.php does not exist'],
  ['a bootstrap that parses', (inside) => writeFiles(inside, { 'boot.php': '<?php }' }), 2, 'cannot parse'],
])('doctor agrees with a run when the other side lacks %s', (_, damage, status, text) => {
  const inside = join(scratchFolder(), 'html');
  const root = projectWithOneClass('11.5', `function testA() ${passes}`, {
    'phpunit.xml': phpunitXml.replace('<phpunit', '<phpunit bootstrap="boot.php"'),
    'boot.php': '<?php',
    '.phptest.json': JSON.stringify({ command: 'env', paths: { '.': inside } }),
  });
  cpSync(root, inside, { recursive: true });
  damage(inside);
  expect(cli(root, 'doctor')).toMatchObject({ status, stdout: expect.stringContaining(text) });
  expect(cli(root, 'run').status).toBe(status);
});

test('doctor names each command before it starts it, prints no secret, and starts none in a dry run', () => {
  const root = projectWithOneClass('11.5', `function testA() ${passes}`, {
    'enter.sh': 'echo >> .calls; exec env "$@"',
    '.phptest.json': JSON.stringify({ command: 'sh enter.sh TOKEN=hunter22', env: { DB: 'sesame!' } }),
  });
  const dry = cli(root, 'doctor', '--dry-run');
  expect([dry.status, dry.stdout.includes('Starting:'), existsSync(join(root, '.calls'))]).toEqual([0, false, false]);
  const { stdout } = cli(root, 'doctor');
  expect(stdout.match(/^Starting: +sh enter.sh /gm)).toHaveLength(readFileSync(join(root, '.calls')).length);
  expect(stdout + dry.stdout).not.toMatch(/hunter22|sesame/);
});
