import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { PathMapping } from '../../server/project/path-mapping';
import { startClient, until } from '../support/client.mjs';
import {
  cli,
  hangingProcesses,
  hangs,
  isAlive,
  makeProject,
  makeProjectAround,
  passes,
  phpunitXml,
  run,
  scratchFolder,
  sshWrapper,
  testClass,
  withPcov,
  writeFiles,
} from '../support/project';

const odd = `it's $(touch pwned) "a" \`b\` !c; é`;
const hex = Buffer.from(odd).toString('hex');

/** The other side gets a copy of the project, at a path with shell characters in it. */
function elsewhere(root, settings) {
  const remote = join(scratchFolder(), odd.replaceAll('"', ''));
  cpSync(root, remote, { recursive: true });
  writeFiles(root, { '.phptest.json': JSON.stringify({ paths: { '.': remote }, ...settings }) });
  return remote;
}

test.each([
  ['arguments passed on', () => ['env']],
  ['a string', () => 'env -u "NO SUCH"'],
  ['one shell string', () => ['sh', '-c']],
  ['a placeholder', () => ['sh', '-c', 'true && {command}']],
  ['ssh', () => sshWrapper()],
  ['ssh with a terminal', () => sshWrapper('-tt')],
])('through %s, paths are mapped both ways and shell characters stay text', async (_, wrapper) => {
  const file = `tests/${odd}/ATest.php`;
  const root = makeProject('11.5', {
    'phpunit.xml': phpunitXml.replace('<phpunit', '<phpunit testdox="true" bootstrap="src/a.php"'),
    'src/a.php': '<?php function boom() {\nthrow new Exception("in " . __FILE__); }',
    [file]: testClass(
      'ATest',
      `static function rows() { return [
       "${hex.replace(/../g, '\\x$&')}" => [1],
       [2]]; }
       /** @dataProvider rows */ function testRow($n) { $this->assertSame('${hex}', bin2hex(getenv('TEXT'))); }
       function testBoom() { $this->assertTrue(true); \\boom(); }
       function testLater() { $this->markTestIncomplete(); }`,
    ),
  });
  const remote = elsewhere(root, { command: await wrapper(), env: { TEXT: odd }, php: withPcov });
  expect(run(root, `${file}:5`).statuses).toEqual({ [`ATest::testRow "${odd}"`]: 'passed' });
  const { by, coverage } = run(root, '--coverage', '--', `--log-junit=${join(root, 'log.xml')}`);
  expect(by['ATest::testBoom']).toMatchObject({
    status: 'errored',
    file,
    line: 8,
    message: `Exception: in ${root}/src/a.php`,
  });
  expect(by['ATest::testLater'].status).toBe('incomplete');
  expect(coverage).toEqual([{ file: 'src/a.php', covered: 1, lines: 1 }]);
  expect(
    [root, remote].flatMap((folder) => ['log.xml', 'pwned'].map((name) => existsSync(join(folder, name)))),
  ).toEqual([false, false, true, false]);
});

test.each(['stop', 'the death of the server'])('%s ends the processes on the other side of ssh', async (how) => {
  const root = makeProject('11.5', { 'tests/ATest.php': testClass('ATest', `function testA() ${hangs}`) });
  const remote = elsewhere(root, { command: await sshWrapper() });
  const client = await startClient(root);
  onTestFinished(client.close);
  await client.execute('phptest.run', []);
  const pids = await hangingProcesses(remote);
  expect(pids.filter(isAlive)).toHaveLength(2);
  if (how === 'stop') await client.execute('phptest.stop');
  else process.kill(client.pid, 'SIGKILL');
  await until(() => !pids.some(isAlive));
});

test('a wrapper that fails gives its own words as the cause', () => {
  const command = ['sh', '-c', 'echo "service php is not running" >&2; exit 1', '--'];
  const root = makeProject('11.5', {
    'tests/ATest.php': testClass('ATest', `function testA() ${passes}`),
    '.phptest.json': JSON.stringify({ command }),
  });
  expect(run(root)).toMatchObject({
    exit: 2,
    summary: { problems: [expect.stringContaining('service php is not running')] },
  });
  expect(cli(root, 'doctor').stdout).toMatch(
    /Wrapper: +sh -c[\s\S]*Command: +sh -c .* env php .*vendor\/bin\/phpunit --bootstrap/,
  );
});

test('paths map between Windows and POSIX, by the nearest folder', () => {
  const mapping = new PathMapping([
    ['C:\\Users\\a b\\app', '/mnt/c/app'],
    ['C:\\Users\\a b\\app\\lib', '/opt/lib'],
  ]);
  expect(
    ['c:\\users\\A B\\app\\t\\A.php', 'C:\\Users\\a b\\app\\lib\\B.php', 'C:\\Users\\a b\\apple'].map((path) =>
      mapping.toRemote(path),
    ),
  ).toEqual(['/mnt/c/app/t/A.php', '/opt/lib/B.php', 'C:\\Users\\a b\\apple']);
  expect(mapping.textToLocal('at /mnt/c/app/t/A.php:3, not /x/mnt/c/app/B.php')).toBe(
    'at C:\\Users\\a b\\app\\t\\A.php:3, not /x/mnt/c/app/B.php',
  );
});

const artisan = `<?php require __DIR__ . '/vendor/autoload.php';
  exit(Illuminate\\Foundation\\Application::configure(basePath: __DIR__)->withExceptions()->create()
    ->handleCommand(new Symfony\\Component\\Console\\Input\\ArgvInput()));`;

test.each([
  ['artisan test', { phpunit: 'artisan test' }],
  ['ParaTest', { phpunit: 'vendor/bin/paratest', parallel: 2 }],
  ["Symfony's wrapper", { phpunit: 'bin/phpunit' }],
])('%s runs a suite and one test', (_, settings) => {
  const body = `function testPass() ${passes}
    function testFail() { $this->assertSame(1, 2); }
    function testError() { throw new Boom(); }
    function testLater() { $this->markTestIncomplete(); }`;
  const root = makeProjectAround('frameworks', {
    '.phptest.json': JSON.stringify(settings),
    'composer.json': '{"autoload": {"psr-4": {"App\\\\": "app"}}}',
    artisan,
    'bootstrap/cache/.keep': '',
    'bin/phpunit': "<?php require dirname(__DIR__) . '/vendor/phpunit/phpunit/phpunit';",
    'tests/ATest.php': `${testClass('ATest', body)} class Boom extends \\Exception {}`,
    'tests/BTest.php': testClass('BTest', `function testPass() ${passes}`),
  });
  expect(run(root)).toMatchObject({
    exit: 1,
    statuses: {
      'ATest::testPass': 'passed',
      'ATest::testFail': 'failed',
      'ATest::testError': 'errored',
      'ATest::testLater': 'incomplete',
      'BTest::testPass': 'passed',
    },
    by: { 'ATest::testFail': { line: 5 } },
  });
  const { exit, statuses } = run(root, 'tests/ATest.php:4');
  expect({ exit, statuses }).toEqual({ exit: 0, statuses: { 'ATest::testPass': 'passed' } });
});
