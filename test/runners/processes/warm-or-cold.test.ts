// What could tell a fork from a new process is either made the same, or keeps the project cold.
import { chmodSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { until } from '../../support/client.mjs';
import { loggingEditor, rerunsLineOfDoctor } from '../../support/editor-runs';
import {
  autoloaded,
  makeProjectAround,
  passes,
  projectWithOneClass,
  testClass,
  withPcov,
  writeFiles,
} from '../../support/project';

const project = (body, files) => projectWithOneClass('11.5', `function testA() ${body}`, files);
const isFork = "class_exists('PhptestLs\\\\WarmParent', false)";

async function warmEditor(root, settings) {
  const editor = await loggingEditor(root, settings);
  await until(async () => (await editor.runAll()).processes.includes('warm'));
  return editor;
}

test('a fork has its own APCu, reads a rewritten file anew, and finds a class above its declaration', async () => {
  const files = {
    'vendor/acme/early.php': '<?php $early = new Early(); class Early {}',
    'vendor/acme/order.php': '<?php class Second extends First {} class First {}',
    'tests/ATest.php': testClass(
      'ATest',
      `function testApcu() { $this->assertSame([true, 1], [apcu_add('key', 1), apcu_cache_info()['num_entries']]); }
      function testEarly() { require 'vendor/acme/early.php'; require 'vendor/acme/order.php'; $this->assertNotNull($early); }
      function testRewritten() {
        foreach ([sys_get_temp_dir(), '.'] as $folder) {
          $file = tempnam($folder, 'v');
          foreach ([1, 2] as $value) { file_put_contents($file, "<?php return $value;"); touch($file, 1000); $read[] = require $file; }
          unlink($file);
        }
        $this->assertSame([1, 2, 1, 2], $read);
      }`,
    ),
  };
  const root = makeProjectAround('phpunit-11.5', files);
  for (const name of Object.keys(files)) utimesSync(join(root, name), 1e9, 1e9);
  // Compiled code is kept only of files that are two seconds old.
  await setTimeout(2100);
  const editor = await warmEditor(root, { php: ['php', '-d', 'extension=apcu', '-d', 'apc.enable_cli=1'] });
  expect(await editor.runAll()).toMatchObject({ status: 'passed', processes: ['warm'] });
});

/** A project whose source is old enough for warm runs to keep it compiled. */
async function withOldSource(version, files) {
  const root = makeProjectAround(`phpunit-${version}`, { ...autoloaded, ...files });
  await setTimeout(2100);
  return root;
}

test.each(['9.6', '11.5'])('on %s, source that is kept compiled still raises its deprecations', async (version) => {
  const raisedBy = (name) => `function test${name}() {
    set_error_handler(function ($level, $message) use (&$raised) { $raised .= $message; });
    new ${name}();
    restore_error_handler();
    $this->fail("Raised: $raised"); }`;
  const root = await withOldSource(version, {
    'src/Order.php': '<?php namespace App; class Order { function add($count = 1, $item) {} }',
    'src/Items.php': '<?php namespace App; class Items implements \\Countable { function count() { return 0; } }',
    'src/Early.php': '<?php namespace App; class Early extends \\ArrayObject { function count() { return 0; } }',
    'tests/ATest.php': testClass('ATest', ['Order', 'Items', 'Early'].map(raisedBy).join('\n')),
  });
  const editor = await loggingEditor(root);
  const messagesOf = ({ results }) => results.map(({ message }) => message);
  const cold = messagesOf(await editor.runAll());
  expect(cold).toEqual([/Optional parameter/, /Return type/, /Return type/].map((text) => expect.stringMatching(text)));
  await editor.warmParentIsReady();
  for (const _ of [1, 2]) {
    const warm = await editor.runAll();
    expect([warm.processes, messagesOf(warm)]).toEqual([['warm'], cold]);
  }
});

test('PCOV sees the same lines in source that is kept compiled', async () => {
  const root = await withOldSource('11.5', {
    'src/Cart.php': `<?php namespace App; class Cart {
      private function rate() {
        return 2;
      }
      function total($prices) {
        if ($prices === [])
          return 0;
        return array_sum(array_map(function ($price) {
          return $price * $this->rate();
        }, $prices));
      } }`,
    'tests/ATest.php': testClass('ATest', 'function testA() { $this->assertSame(2, (new Cart)->total([1])); }'),
  });
  const editor = await loggingEditor(root, { php: withPcov });
  const coveredLines = async () => {
    await editor.execute('phptest.clearResults');
    await editor.run({ command: 'phptest.runCoverage' });
    const { lines } = await editor.request('phptest/coverage', { textDocument: { uri: editor.uri('src/Cart.php') } });
    return lines.map(({ line, covered }) => [line, covered]).join(' ');
  };
  const cold = await coveredLines();
  expect(cold).toMatch(/^2,true 5,true 6,false/);
  await editor.warmParentIsReady();
  expect([await coveredLines(), await coveredLines()]).toEqual([cold, cold]);
  expect(editor.all('window/logMessage').filter(({ message }) => /warm process ended/.test(message))).toHaveLength(2);
});

const signs = [
  [
    "stream_wrapper_unregister('file'); stream_wrapper_restore('file');",
    'the tests replace the file:// stream wrapper',
  ],
  ["\\getopt('', ['testsuite:']);", 'tests/ATest.php calls getopt()'],
  ['opcache_get_status();', 'tests/ATest.php calls opcache_get_status()'],
];

test.each(signs)('a project stays cold after a cold run with %s', async (code, reason) => {
  const root = project(`{ ${code} $this->assertTrue(true); }`);
  const editor = await loggingEditor(root);
  for (const _ of [1, 2]) expect(await editor.runAll()).toMatchObject({ status: 'passed', processes: ['cold'] });
  await until(() => rerunsLineOfDoctor(root).includes(`cold, since ${reason}`));
});

test.each(signs.slice(0, 2))('a warm run that is the first to meet %s does not count', async (code, reason) => {
  const root = project(`{ /* getopt() */ $this->assertFalse(method_exists($this, 'getopt') && $this->getopt()); }`);
  const editor = await warmEditor(root);
  writeFiles(root, {
    'tests/ATest.php': testClass('ATest', `function testA() { ${code} $this->assertTrue(${isFork}); }`),
  });
  const { status, processes, results } = await editor.runAll();
  expect([status, processes, results.at(-1).status]).toEqual(['failed', ['warm', 'cold'], 'failed']);
  expect(rerunsLineOfDoctor(root)).toContain(reason);
  expect((await editor.runAll()).processes).toEqual(['cold']);
});

test('a project is warm again once the file that kept it cold has changed', async () => {
  const root = project(`{ getopt('a'); $this->assertTrue(true); }`);
  const editor = await loggingEditor(root);
  await editor.runAll();
  await until(() => rerunsLineOfDoctor(root).includes('getopt'));
  writeFiles(root, { 'tests/ATest.php': testClass('ATest', `function testA() ${passes}`) });
  await until(async () => (await editor.runAll()).processes.join() === 'warm');
});

test.each([
  ['a crash', 'posix_kill(getmypid(), 11)', 'a warm run crashed, and a cold one did not (PHP was killed by SIGSEGV)'],
  ['a failure', '$this->fail()', 'App\\ATest::testA ended as failed in a warm run and as passed in a cold one'],
])('%s that only a fork has is never shown', async (_, code, reason) => {
  const root = project(`{ if (${isFork}) { usleep(150000); ${code}; } $this->assertTrue(true); }`);
  const editor = await loggingEditor(root);
  const confirmed = await until(async () => [await editor.runAll()].find(({ processes }) => processes[0] === 'warm'));
  expect(confirmed).toMatchObject({ status: 'passed', processes: ['warm', 'cold'], results: [{ status: 'passed' }] });
  expect(confirmed.notices.join()).toContain(reason);
  expect(rerunsLineOfDoctor(root)).toBe(`cold, since ${reason}`);
  expect((await editor.runAll()).processes).toEqual(['cold']);
});

test('a failure that a cold run has too stands, and one after an edit needs no cold run', async () => {
  const root = project(
    "{ $this->assertFileDoesNotExist('.idea/broken'); $this->assertSame('a', file_get_contents('data')); }",
    {
      data: 'a',
    },
  );
  const editor = await warmEditor(root);
  await setTimeout(20);
  writeFiles(root, { data: 'b' });
  expect(await editor.runAll()).toMatchObject({ status: 'failed', processes: ['warm'] });
  writeFiles(root, { data: 'a' });
  await setTimeout(20);
  await editor.runAll();
  // As when a database has gone: nothing in the project tells.
  writeFiles(root, { '.idea/broken': '' });
  const { status, processes, results } = await editor.runAll();
  expect([status, processes, results.map((result) => result.status)]).toEqual(['failed', ['warm', 'cold'], ['failed']]);
  expect(await editor.runAll()).toMatchObject({ status: 'failed', processes: ['warm'] });
});

test('a rerun sees an edit to a file that the wrapper reads', async () => {
  const root = project("{ $this->assertSame('EUR', getenv('CURRENCY')); }", { 'app.env': 'export CURRENCY=EUR' });
  const editor = await warmEditor(root, { command: ['sh', '-c', '. ./app.env; {command}'] });
  writeFiles(root, { 'app.env': 'export CURRENCY=USD' });
  expect(await editor.runAll()).toMatchObject({ status: 'failed', processes: ['cold'] });
});

test('a wrapper script that starts a new container keeps a project cold', async () => {
  const root = project(passes, {
    'php.sh': '#!/bin/sh\ndocker() { shift 3; exec "$@"; }\ndocker \\\n  run --rm image "$@"\n',
    '.phptest.json': '{"command": "./php.sh"}',
  });
  chmodSync(join(root, 'php.sh'), 0o755);
  const editor = await loggingEditor(root);
  for (const _ of [1, 2]) expect(await editor.runAll()).toMatchObject({ status: 'passed', processes: ['cold'] });
  expect(rerunsLineOfDoctor(root)).toBe('cold, since the wrapper starts a new container for each run');
});
