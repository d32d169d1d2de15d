import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { parseXml } from '../../../server/base/xml/document';
import { descend } from '../../../server/base/xml/element';
import { bin, cli, makeProject, optionsFor, passes, testClass } from '../../support/project';
import { needs } from '../../support/tools/needs.mjs';

const project = (settings = {}) =>
  makeProject('11.5', {
    '.phptest.json': JSON.stringify(settings),
    'tests/ATest.php': testClass(
      'ATest',
      `function testTakesItsTime() { usleep(300000); $this->assertTrue(true); }
       static function rows() { return ["<b> & # {id} \\e[2J" => ["same\\nold"]]; }
       /** @dataProvider rows */ function testDiffers($text) {
         $this->assertSame("same\\nnew", $text); }
       function testSkips() { $this->markTestSkipped('why'); }`,
    ),
  });
const name = 'testDiffers with data set "<b> & # {id} \\x1b[2J"';

test('pretty has the diff, an excerpt and the slowest tests', () => {
  const { stdout, status } = cli(project(), 'run', '--slowest', '1');
  expect(stdout).toContain(`✗ App\\ATest::${name} (failed)`);
  expect(stdout).toMatch(
    / {5}'same\n {4}-new'\n {4}\+old'\n {4}at tests\/ATest.php:7\n.*5 \|.*\n.*\n {4}> 7 \| +\$this->assertSame/,
  );
  expect(stdout).toMatch(
    /Slowest:\n +\d+ ms {2}App\\ATest::testTakesItsTime\n\nTime: [\d.]+ m?s, 2 assertions\nTests: 1 failed, 1 skipped, 1 passed\n$/,
  );
  expect([status, stdout.includes('\x1b')]).toEqual([1, false]);
});

test('progress, testdox and collision list the tests, with icons and templates from the settings', () => {
  const root = project();
  expect(cli(root, 'run', '--format', 'progress').stdout).toMatch(/^\.FS\n/);
  expect(cli(root, 'run', '--format', 'testdox').stdout).toMatch(/^App\\ATest\n ✓ Takes its time\n ✗ Differs with/);
  expect(cli(root, 'run', '--format', 'collision').stdout).toMatch(
    /^failed App\\ATest\n {2}✓ testTakesItsTime \d+ ms\n/,
  );
  const own = project({ icons: { failed: 'NO' }, templates: { class: '== {name}', test: '{icon}|{status}|{name}' } });
  expect(cli(own, 'run', '--format', 'collision').stdout).toContain(
    `== App\\ATest\n✓|passed|testTakesItsTime\nNO|failed|${name}\n`,
  );
});

test('TAP and JUnit keep names as text, and tell of a run that could not finish', () => {
  const root = project();
  const tap = cli(root, 'run', '--format', 'tap').stdout;
  expect(tap).toMatch(
    /^TAP version 13\n1\.\.3\nok 1 - App\\\\ATest::testTakesItsTime\nnot ok 2 - .*<b> & \\# \{id\}.*\n {2}---\n/,
  );
  expect(tap).toContain('ok 3 - App\\\\ATest::testSkips # SKIP why');
  const junit = cli(root, 'run', '--format', 'junit').stdout;
  const loads = spawnSync('php', ['-r', 'exit(simplexml_load_string(stream_get_contents(STDIN)) ? 0 : 1);'], {
    input: junit,
  });
  expect(loads.status).toBe(0);
  const cases = descend(parseXml(junit), 'testsuite', 'testcase');
  expect(cases.map(({ children }) => children[0]?.name)).toEqual([undefined, 'failure', 'skipped']);
  expect(cases[1].attributes).toMatchObject({ name: name.replace('\\x1b', '\ufffd'), line: '7' });

  const dead = makeProject('11.5', {
    'tests/ATest.php': testClass('ATest', `function testA() ${passes} function testB() { exit; }`),
  });
  expect(cli(dead, 'run', '--format', 'tap').stdout).toContain('Bail out! PHP ended');
  expect(cli(dead, 'run', '--format', 'junit').stdout).toContain('<testsuite name="The run" tests="1" errors="1">');
});

test('a terminal gets live progress and colour, and no colour under NO_COLOR', () => {
  needs('util-linux');
  const options = optionsFor(project());
  const onTerminal = (NO_COLOR) =>
    spawnSync('script', ['-qec', '"$NODE" "$BIN" run', '/dev/null'], {
      ...options,
      env: { ...options.env, NODE: process.execPath, BIN: bin, TERM: 'xterm', NO_COLOR, FORCE_COLOR: '' },
    }).stdout;
  const coloured = onTerminal('');
  expect(coloured).toContain('\r\x1b[KRunning');
  expect(coloured).toContain("\x1b[31m-new'");
  expect(onTerminal('1')).not.toContain('\x1b[31m');
});
