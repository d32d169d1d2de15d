// The options, the summary and the keys of `run`.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { until } from '../support/client.mjs';
import {
  bin,
  cli,
  edit,
  makeProject,
  optionsFor,
  passes,
  phpunitXml,
  run,
  scratchFolder,
  testClass,
  writeFiles,
} from '../support/project';
import { needs } from '../support/tools/needs.mjs';

const files = {
  'tests/CartTest.php': testClass(
    'CartTest',
    `function testAdds() { $this->assertSame(1, 1); $this->assertSame(2, 2); }
    function testBreaks() { throw new \\LogicException(); }
    function testCounts() { $this->assertSame(1, 2); }`,
  ),
  'tests/TillTest.php': testClass('TillTest', `function testOpens() ${passes}`),
};
const namesIn = ({ statuses }) => Object.keys(statuses).map((id) => id.split('::test')[1]);

test('a failure that is the same as the one before it is printed once', () => {
  const members = `/** @testWith [1]
    * [1]
    * [2]
    */ function testRows($n) { $this->assertSame(0, $n); }`;
  const { stdout } = cli(makeProject('9.6', { 'tests/ATest.php': testClass('ATest', members) }), 'run');
  expect(stdout.match(/#\d|asserting that \d|The same as above/g)).toEqual([
    ...['#0', 'asserting that 1'],
    ...['#1', 'The same as above'],
    ...['#2', 'asserting that 2'],
  ]);
});

test('a run names a misspelt setting, and says to install the packages if it cannot start without them', () => {
  const misspelt = makeProject('9.6', { ...files, '.phptest.json': '{"paralel": 2}' });
  expect(run(misspelt, 'TillTest')).toMatchObject({
    exit: 0,
    summary: { notices: [expect.stringContaining('Unknown setting "paralel". Did you mean "parallel"?')] },
  });
  const root = scratchFolder();
  writeFiles(root, {
    ...files,
    'composer.json': '{"require": {"psr/log": "*"}}',
    'phpunit.xml': phpunitXml.replace('<phpunit', '<phpunit bootstrap="vendor/autoload.php"'),
    '.phptest.json': JSON.stringify({ phpunit: `${misspelt}/vendor/bin/phpunit` }),
  });
  expect(run(root)).toMatchObject({ exit: 2, summary: { notices: [expect.stringContaining('"composer install"')] } });
});

test.each(['9.6', '13.4'])(
  'PHPUnit %s: --filter, which --last keeps, --bail, and the count of assertions',
  (version) => {
    const root = makeProject(version, files);
    const filtered = run(root, '--filter', 'Adds|Opens');
    expect([namesIn(filtered), filtered.summary.assertions, namesIn(run(root, '--last'))]).toEqual([
      ['Adds', 'Opens'],
      3,
      ['Adds', 'Opens'],
    ]);
    const bailed = run(root, '--bail');
    expect([namesIn(bailed), bailed.exit]).toEqual([['Adds', 'Breaks'], 1]);
  },
);

test('a class, or one of its tests, can stand for a path', () => {
  const root = makeProject('11.5', files);
  expect(namesIn(run(root, 'App\\TillTest', 'CartTest::testAdds')).sort()).toEqual(['Adds', 'Opens']);
  for (const mistaken of ['TilTest', 'till'])
    expect(cli(root, 'run', mistaken)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Did you mean "TillTest"?'),
    });
});

test('each count has the colour of its status, and a standing notice is told once', () => {
  const root = makeProject('11.5', {
    ...files,
    'phpunit.xml': phpunitXml.replace('</phpunit>', '<logging><junit outputFile="junit.xml"/></logging>$&'),
  });
  const options = optionsFor(root);
  const env = { ...options.env, NO_COLOR: '', FORCE_COLOR: '1' };
  const [first, second] = [1, 2].map(
    () => spawnSync(process.execPath, [bin, 'run', 'CartTest'], { ...options, env }).stdout,
  );
  expect(second).toContain('\x1b[31m1 failed\x1b[39m, \x1b[32m1 passed\x1b[39m');
  expect([first, second].map((text) => text.includes('left as they are'))).toEqual([true, false]);
});

test('--watch takes keys in a terminal, and puts a line between runs', async () => {
  needs('util-linux');
  const root = makeProject('11.5', files);
  const { cwd, env } = optionsFor(root);
  const command = `exec '${process.execPath}' '${bin}' run --watch`;
  const terminal = spawn('script', ['-qec', command, '/dev/null'], { cwd, env: { ...env, NO_COLOR: '1' } });
  onTestFinished(() => void terminal.kill());
  let screen = '';
  terminal.stdout.on('data', (text) => (screen += text));
  const after = async (keys, awaited = 'Watching for changes') => {
    screen = '';
    terminal.stdin.write(keys);
    await until(() => screen.includes(awaited));
    return [/── \S+ · (.*?) ─/.exec(screen)?.[1], /Tests: (.*)/.exec(screen)?.[1]];
  };
  const all = '1 errored, 1 failed, 2 passed';
  expect(await after('')).toEqual([undefined, all]);
  expect(await after('f')).toEqual(['Failed tests', '1 errored, 1 failed']);
  await after('t', 'Filter by name');
  expect(await after('Adds\r')).toEqual(['Run · filter: Adds', '1 passed']);
  edit(root, 'tests/CartTest.php', '2, 2', '2, 3');
  expect(await after('')).toEqual(['tests/CartTest.php changed · filter: Adds', '1 failed']);
  expect(await after('a')).toEqual(['All tests', '1 errored, 2 failed, 1 passed']);
  await after('p', 'Path or class');
  expect(await after('TillTest\r')).toEqual(['TillTest', '1 passed']);
  expect(await after('\r')).toEqual(['Rerun', '1 passed']);
  await after('h', 'quit');
  terminal.stdin.write('q');
  expect(await once(terminal, 'exit')).toEqual([0, null]);
});
