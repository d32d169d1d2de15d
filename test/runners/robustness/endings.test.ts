// The exit code, the user's files and what is left behind, for the faults that no single call stands for.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startClient, until } from '../../support/client.mjs';
import {
  bin,
  cli,
  hangingProcesses,
  hangs,
  isAlive,
  makeProject,
  optionsFor,
  passes,
  phpunitXml,
  projectWithOneClass,
  provider,
  run,
  scratchFolder,
  testClass,
  withPcov,
  writeFiles,
} from '../../support/project';
import { needs } from '../../support/tools/needs.mjs';

const green = { 'tests/ATest.php': testClass('ATest', `function testA() ${passes}`) };
const red = { ...green, 'tests/BTest.php': testClass('BTest', 'function testB() { $this->fail(); }') };
const testsIn = (log) => [...String(log).matchAll(/<testcase name="(\w+)"/g)].map(([, name]) => name).sort();
const inShell = (root, script) =>
  spawnSync('bash', ['-o', 'pipefail', '-c', script, 'bash', process.execPath, bin], optionsFor(root));

test('a closed pipe leaves the verdict as it is, and a full disk is no success', () => {
  needs('util-linux');
  const closed = '"$@" run --format progress | true';
  expect([red, green].map((files) => inShell(makeProject('11.5', files), closed).status)).toEqual([1, 0]);
  expect(inShell(makeProject('11.5', green), '"$@" list >/dev/full')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^phptest-ls: The output could not be written: ENOSPC.*\n$/),
  });
});

test('a working directory that is gone is named', () => {
  expect(inShell(scratchFolder(), 'mkdir a; cd a; rmdir ../a; "$@" run')).toMatchObject({
    status: 2,
    stderr: 'phptest-ls: The working directory no longer exists.\n',
  });
});

test('without a home folder, failures are still remembered', () => {
  const root = makeProject('11.5', {
    ...red,
    'no-home.cjs': `require('os').homedir = () => { throw new Error('none'); };`,
  });
  const script = `export XDG_CACHE_HOME= TMPDIR=${scratchFolder()} NODE_OPTIONS='-r ./no-home.cjs'; "$@" run; "$@" run --failed`;
  expect(inShell(root, script)).toMatchObject({
    status: 1,
    stderr: '',
    stdout: expect.stringMatching(/Tests: 1 failed\n$/),
  });
});

test('--failed tells of a damaged history until all tests have run again', () => {
  const root = makeProject('11.5', green);
  run(root);
  for (const name of readdirSync(join(root, '.cache'), { recursive: true }))
    if (/history.*\.json$/.test(name)) truncateSync(join(root, '.cache', name), 40);
  expect(cli(root, 'run', '--last').stderr).toContain('damaged');
  expect(run(root, '--failed')).toMatchObject({ exit: 2, summary: { problems: [expect.stringContaining('damaged')] } });
  run(root);
  expect(run(root, '--failed').exit).toBe(0);
});

test.each(['9.6', '11.5'])('on PHPUnit %s, logs and coverage have every test after a retry', (version) => {
  const root = makeProject(version, {
    ...red,
    'tests/ATest.php': testClass('ATest', `function testA() { require 'src/a.php'; $this->assertSame(1, a()); }`),
    'src/a.php': '<?php function a() {\nreturn 1; }',
    '.phptest.json': JSON.stringify({ php: withPcov, retries: 1 }),
  });
  const { stdout } = cli(
    root,
    'run',
    '--coverage',
    '--',
    '--log-junit',
    'junit.xml',
    '--testdox-text=a.txt',
    '--coverage-clover=php://stdout',
  );
  expect(testsIn(readFileSync(join(root, 'junit.xml')))).toEqual(['testA', 'testB']);
  expect(readFileSync(join(root, 'a.txt'), 'utf8')).toContain('[x] A');
  expect(stdout.match(/<line num="2" type="stmt" count="\d"/g)).toEqual([expect.stringContaining('count="1"')]);
  expect(existsSync(join(root, 'php:'))).toBe(false);
});

test("workers' log goes to a stream, or into folders with the umask's mode, and a page through a link", () => {
  const logging = '<logging><junit outputFile="php://stdout"/></logging></phpunit>';
  const root = makeProject('11.5', {
    ...red,
    'phpunit.xml': phpunitXml.replace('</phpunit>', logging),
    'real.html': '',
  });
  expect(testsIn(cli(root, 'run', '--parallel', '2').stdout)).toEqual(['testA', 'testB']);
  symlinkSync('real.html', join(root, 'page.html'));
  inShell(root, 'umask 027; "$@" run --parallel 2 --html page.html -- --log-junit=build/junit.xml');
  expect(['build', 'build/junit.xml'].map((name) => statSync(join(root, name)).mode & 0o777)).toEqual([0o750, 0o640]);
  expect(lstatSync(join(root, 'page.html')).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(root, 'real.html'), 'utf8')).toContain('testB');
});

test('--fix reaches both names of a file', () => {
  const root = projectWithOneClass(
    '11.5',
    `function rows() { return [[1]]; }\n${provider('rows')} function testA($a) {}`,
  );
  linkSync(join(root, 'tests/ATest.php'), join(root, 'second'));
  cli(root, 'check', '--fix');
  expect(readFileSync(join(root, 'second'), 'utf8')).toContain('static function rows');
});

test('control characters in a name reach neither a menu nor TAP', async () => {
  const rows = `static function rows() { return [\n"a\\nb\\e[2J" => [1],\n]; }`;
  const root = projectWithOneClass('11.5', `${rows}\n${provider('rows')} function testA($a) ${passes}`);
  const client = await startClient(root);
  onTestFinished(client.close);
  const position = { line: 4, character: 2 };
  const actions = await client.ask('codeAction', 'tests/ATest.php', {
    range: { start: position, end: position },
    context: { diagnostics: [] },
  });
  expect(actions.map(({ title }) => title)).toContain('Run data set "a b\\x1b[2J"');
  expect(cli(root, 'run', '--format', 'tap').stdout).toContain('"a b\\\\x1b[2J"\n');
});

test.each([
  ['Ctrl-C during a run on workers', {}, ['--parallel', '2']],
  ['Ctrl-C during a warm run behind a wrapper', { command: ['sh', '-c', '{command}'] }, []],
])('%s leaves no process and no temporary folder', async (_, settings, args) => {
  const root = makeProject('11.5', { ...green, 'tests/BTest.php': testClass('BTest', `function testB() ${hangs}`) });
  writeFiles(root, { '.phptest.json': JSON.stringify(settings) });
  const options = optionsFor(root);
  const TMPDIR = scratchFolder();
  const env = { ...options.env, TMPDIR, PHPTEST_LS_WARM: settings.command ? 'always' : '' };
  const child = spawn(process.execPath, [bin, 'run', ...args], { ...options, env, stdio: 'ignore' });
  const pids = await hangingProcesses(root);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([2, null]);
  await until(() => !pids.some(isAlive) && readdirSync(TMPDIR).length === 0);
});

test('the next run removes the folder that a kill of both sides of a wrapper has left', () => {
  const remote = scratchFolder();
  writeFiles(remote, { 'phptest0123456789abcdef/host.lock': '', 'phptest0123456789abcdee/plan.json': '' });
  run(makeProject('11.5', { ...green, '.phptest.json': JSON.stringify({ command: ['env', `TMPDIR=${remote}`] }) }));
  expect(readdirSync(remote)).toEqual(['phptest0123456789abcdee']);
});
