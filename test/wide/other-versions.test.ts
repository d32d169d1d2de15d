// Other versions of Node and PHP, and a user who is not root.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { until } from '../support/client.mjs';
import { loggingEditor } from '../support/editor-runs';
import {
  bin,
  cli,
  makeProjectAround,
  optionsFor,
  passes,
  repository,
  run,
  scratchFolder,
  testClass,
  writeFiles,
} from '../support/project';
import { node24, php85 } from '../support/tools/conda-forge.mjs';
import { php74 } from '../support/tools/debian';

const tests = (more = '') => ({
  'tests/ATest.php': testClass(
    'ATest',
    `function testPasses() ${passes}
    function testFails() { $this->assertSame('a', PHP_MAJOR_VERSION . '.' . PHP_MINOR_VERSION); }
    function testSkips() { $this->markTestSkipped(); } ${more}`,
  ),
  'tests/BTest.php': testClass('BTest', `function testPasses() ${passes}`),
});
const counts = { passed: 2, failed: 1, skipped: 1 };

test('on Node 24, the commands and the server work, and print no warning', async () => {
  const root = makeProjectAround('phpunit-11.5', tests());
  const node = node24();
  for (const [command, status] of Object.entries({ list: 0, check: 0, doctor: 0, run: 1 }))
    expect(spawnSync(node, [bin, command], optionsFor(root))).toMatchObject({ status, stderr: '' });
  vi.stubEnv('PATH', `${dirname(node)}:${process.env.PATH}`);
  const editor = await loggingEditor(root, { command: 'env' });
  vi.unstubAllEnvs();
  expect(execFileSync('readlink', [`/proc/${editor.pid}/exe`], { encoding: 'utf8' })).toContain('node-24');
  expect(
    (await until(async () => [await editor.runAll()].find(({ processes }) => processes[0] === 'warm'))).counts,
  ).toEqual(counts);
});

test.each([
  ['7.4', () => ({ php: php74(), phpunit: join(php74(), '../debian/usr/bin/phpunit') }), 'phpunit-9.6', 'cold'],
  ['8.5', () => ({ php: php85() }), 'phpunit-13.4', 'warm'],
])(
  'on PHP %s, runs work directly, on workers and by each way through a wrapper',
  async (version, php, runner, reruns) => {
    const root = makeProjectAround(runner, tests());
    if (php().phpunit) rmSync(join(root, 'vendor'), { recursive: true });
    const wrappers = ['{command}', '{command} </dev/null', 'rm -f .phptest*~; {command} </dev/null'];
    for (const settings of [{}, { parallel: 2 }, ...wrappers.map((line) => ({ command: ['sh', '-c', line] }))]) {
      writeFiles(root, { '.phptest.json': JSON.stringify({ ...php(), ...settings }) });
      const { summary, by } = run(root);
      expect(summary).toMatchObject({ counts, problems: [], notices: [] });
      expect(JSON.stringify(by['ATest::testFails'])).toContain(`'${version}'`);
      expect(cli(root, 'run').stdout).not.toMatch(/Deprecated|Warning|Notice/);
    }
    writeFiles(root, { '.phptest.json': JSON.stringify(php()) });
    expect(cli(root, 'doctor')).toMatchObject({ status: 0, stdout: expect.stringMatching(`Reruns: +${reruns}`) });
    const editor = await loggingEditor(root);
    await editor.runAll();
    if (reruns === 'warm') await editor.warmParentIsReady();
    expect(await editor.runAll()).toMatchObject({ counts, processes: [reruns] });
  },
);

test("a user who is not root runs root's installation on root's project, and ignores a third user's settings", () => {
  const top = scratchFolder();
  const root = join(top, 'shared/app');
  cpSync(makeProjectAround('phpunit-11.5', tests()), root, { recursive: true });
  cpSync(join(repository, 'dist'), join(top, 'dist'), { recursive: true });
  writeFiles(top, { 'shared/.phptest.json': '{"php": "/planted"}', 'home/.keep': '' });
  execFileSync('sh', ['-c', 'chmod -R a+rX . && chown -R 4321 home && chown 4322 shared/.phptest.json'], { cwd: top });
  const asUser = (...args) =>
    spawnSync(
      'setpriv',
      ['--reuid=4321', '--regid=4321', '--clear-groups', 'node', join(top, 'dist/phptest-ls.cjs'), ...args],
      {
        cwd: root,
        encoding: 'utf8',
        env: { PATH: process.env.PATH, HOME: join(top, 'home') },
      },
    );
  const { summary } = JSON.parse(asUser('run', '--format', 'json').stdout);
  expect(summary).toMatchObject({
    counts,
    problems: [],
    notices: [expect.stringContaining('belongs to another user')],
  });
  expect(asUser('run', '--failed').stdout).toContain('Tests: 1 failed');
  expect(asUser('doctor')).toMatchObject({ status: 0, stdout: expect.stringContaining('belongs to another user') });
  // The project can't be written to, so the reporter goes in parts.
  writeFiles(root, { '.phptest.json': '{"command": ["sh", "-c", "{command} </dev/null"]}' });
  expect(JSON.parse(asUser('run', '--format', 'json').stdout).summary).toMatchObject({ counts, notices: [] });
});
