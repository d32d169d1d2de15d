// What the reporter must get right whatever the runner is told to print, and however it is started.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startClient } from '../support/client.mjs';
import {
  artisanFiles,
  isolated,
  makeProject,
  makeProjectAround,
  optionsFor,
  passes,
  phpunit,
  phpunitXml,
  projectWithOneClass,
  provider,
  repository,
  run,
  someVersions,
  testClass,
  writeFiles,
} from '../support/project';
import { ok, pestProject } from './pest/support';

const withAttributes = (attributes) => ({ 'phpunit.xml': phpunitXml.replace('cacheResult="false"', attributes) });
const flaky = "function testFlaky() { $seen = is_file('mark'); touch('mark'); $this->assertTrue($seen); }";

describe.each(someVersions)('PHPUnit %s', (version) => {
  test.each(['', 'stderr="true"'])(
    "nothing that the project prints is lost, and none of the runner's text is taken for it %s",
    (attribute) => {
      const root = projectWithOneClass(
        version,
        `static function setUpBeforeClass(): void { echo "by-hook\\n"; }
       static function tearDownAfterClass(): void { fwrite(STDERR, "by-last-hook\\n"); }
       static function rows() { echo "by-provider\\n"; return [[1]]; }
       ${provider('rows')} function testRow($a) { $this->fail('no'); }
       function testError() { fwrite(STDERR, "to-stderr\\n"); $this->assertTrue(true); }`,
        {
          ...withAttributes(`bootstrap="boot.php" ${attribute}`),
          'boot.php': '<?php if (!function_exists(\'__phpunit_run_isolated_test\')) echo "by-bootstrap\\n";',
          'tests/BTest.php': testClass(
            'BTest',
            `${isolated} function testApart() { echo 'by-child', PHP_EOL; $this->assertTrue(true); }`,
          ),
        },
      );
      const { by, summary } = run(root);
      const outside = `${summary.output} ${by['BTest::testApart'].output ?? ''}`.trim().split(/\s+/).sort();
      expect(outside).toEqual(['by-bootstrap', 'by-child', 'by-hook', 'by-last-hook', 'by-provider']);
      expect([by['ATest::testError'].output, by['ATest::testRow #0'].output]).toEqual(['to-stderr', undefined]);
    },
  );

  test('a retry forgives only the failure that it retried', () => {
    const exitOf = (body, files = {}) => run(projectWithOneClass(version, body, files), '--retries', '1').exit;
    expect(exitOf(`${flaky} function testRisky() {}`)).toBe(0);
    expect(exitOf(`${flaky} function testRisky() {}`, withAttributes('failOnRisky="true"'))).toBe(1);
    expect(exitOf(`${flaky} function testB() ${passes}`, withAttributes('stopOnFailure="true"'))).toBe(1);
  });

  test("a hook that throws after the tests is reported by its name, and the class's tests keep their results", () => {
    const { statuses, exit } = run(
      projectWithOneClass(
        version,
        `function testA() ${passes} static function tearDownAfterClass(): void { throw new \\Exception('late'); }`,
      ),
    );
    expect([exit, statuses]).toEqual([
      1,
      { 'ATest::testA': 'passed', 'ATest::tearDownAfterClass': version === '9.6' ? 'failed' : 'errored' },
    ]);
  });

  test('data sets whose keys look like numbers keep them apart, also in a process of their own', () => {
    const body = (name) => `${provider('rows')} function ${name}($n) { $this->assertSame(1, $n); }`;
    const rows = "static function rows() { return [[1], '0.1' => [1], '0.2' => [2], '1e3' => [1]]; }";
    const root = makeProject(version, {
      'tests/ATest.php': testClass('ATest', `${body('testA')} ${rows}`),
      'tests/BTest.php': testClass('BTest', `${body('testA')} ${rows}`).replace(
        'class',
        '/** @runTestsInSeparateProcesses */ #[\\PHPUnit\\Framework\\Attributes\\RunTestsInSeparateProcesses] class',
      ),
    });
    const { statuses, summary } = run(root);
    for (const name of ['ATest::testA', 'BTest::testA'])
      expect(['#0', '"0.1"', '"0.2"', '"1e3"'].map((key) => statuses[`${name} ${key}`]).join()).toBe(
        'passed,passed,failed,passed',
      );
    expect(summary.counts).toEqual({ passed: 6, failed: 2 });
  });

  test('a syntax error in a test file is named with its line', () => {
    expect(run(projectWithOneClass(version, 'function testA() {\n$a = 1 2; }')).summary.problems[0]).toMatch(
      /syntax error.* in .*ATest.php on line 5$/,
    );
  });
});

test('a retry does not hide a class that cannot be loaded', () => {
  const root = projectWithOneClass('11.5', flaky, {
    'tests/BTest.php': testClass('Misnamed', `function testA() ${passes}`),
  });
  expect(run(root, '--retries', '1')).toMatchObject({
    exit: 1,
    summary: { notices: expect.arrayContaining([expect.stringContaining('BTest')]) },
  });
});

test("PHPUnit 9 makes globals of the bootstrap's variables, as it does without us", () => {
  const root = projectWithOneClass(
    '9.6',
    "function testA() { $this->assertSame(['mine'], array_values(preg_grep('/mine|phptest/i', array_keys($GLOBALS)))); }",
    {
      ...withAttributes('bootstrap="boot.php"'),
      'boot.php': '<?php $mine = 1;',
    },
  );
  expect([phpunit(root).status, run(root).exit]).toEqual([0, 0]);
});

test("PHPUnit 13's generated configuration passes, and repetitions and attempts belong to their test", () => {
  const root = projectWithOneClass(
    '13.4',
    `#[\\PHPUnit\\Framework\\Attributes\\Repeat(3)] function testRepeated(): void { static $calls = 0; $this->assertNotSame(2, ++$calls); }
     #[\\PHPUnit\\Framework\\Attributes\\Retry(3)] function testRetried(): void { static $calls = 0; $this->assertSame(2, ++$calls); }`,
    withAttributes('executionOrder="defects" cacheDirectory=".phpunit.cache" failOnPhpunitWarning="true"'),
  );
  expect(run(root).statuses).toEqual({ 'ATest::testRepeated': 'failed', 'ATest::testRetried': 'passed' });
  expect(run(root, 'tests/ATest.php:5')).toMatchObject({
    exit: 0,
    by: { 'ATest::testRetried': { flaky: true } },
    summary: { notices: [] },
  });
});

test("the user's own filter narrows a chosen file", () => {
  const root = projectWithOneClass('11.5', `function testA() ${passes}\nfunction testB() ${passes}`);
  expect(run(root, 'tests/ATest.php', '--', '--filter', 'testB')).toMatchObject({
    exit: 0,
    summary: { counts: { passed: 1 } },
  });
  expect(run(root, 'tests/ATest.php:4', '--', '--filter', 'test').statuses).toEqual({ 'ATest::testA': 'passed' });
});

test('a runner that cannot see the reporter is read through its TeamCity log, and the run says so', () => {
  const root = projectWithOneClass(
    '11.5',
    `function testA() ${passes}\nfunction testB() { $this->assertSame('a', 'b'); } function testC() { $this->markTestIncomplete(); }`,
    {
      '.phptest.json': '{"phpunit": "./in-container", "phpunitVersion": "11.5"}',
      'in-container':
        '#!/bin/sh\nfirst=$(echo "$1" | sed s,=/,=/absent/,); shift; exec php vendor/bin/phpunit "$first" "$@"\n',
    },
  );
  chmodSync(join(root, 'in-container'), 0o755);
  expect(run(root)).toMatchObject({
    exit: 1,
    statuses: { 'ATest::testA': 'passed', 'ATest::testB': 'failed', 'ATest::testC': 'skipped' },
    summary: { notices: [expect.stringContaining('statuses are coarser')] },
  });
  expect(run(root, 'tests/ATest.php:4')).toMatchObject({ exit: 0, summary: { counts: { passed: 1 } } });
});

describe('a run in an editor', () => {
  async function resultsInEditor(root) {
    const client = await startClient(root, { settings: { php: join(repository, 'fixtures/php-8.4/bin/php') } });
    onTestFinished(client.close);
    await client.run({ command: 'phptest.run' });
    return Object.fromEntries(
      client
        .all('phptest/testResult')
        .flatMap(({ results }) => results.map((result) => [result.id.split('::')[1], result])),
    );
  }

  test.each(['10.5', '13.4'])('on PHPUnit %s changes no outcome', async (version) => {
    const root = projectWithOneClass(
      version,
      `function testEchoes() {\necho 'one';\n\\say(); $this->assertTrue(true); }
      function testExpectsElsewhere() { \\expects($this, 'said'); \\say(); }
      function testExpectsInVain() { \\expects($this, 'other'); \\say(); }
      function testCleans() { \\expects($this, 'said'); echo 'dropped'; \\clean(); \\say(); }
      function testLeavesOpen() { \\open(); $this->assertTrue(true); }
      function testCloses() { \\close(); $this->assertTrue(true); }
      function testFails() { echo 'before'; $this->fail(); }`,
      {
        ...withAttributes('bootstrap="boot.php"'),
        'boot.php': `<?php\nfunction say() { echo 'said'; }
        function expects($test, $text) { (fn () => $this->expectOutputString($text))->call($test); }
        function clean() { ob_clean(); } function open() { ob_start(); } function close() { ob_end_clean(); }`,
      },
    );
    const results = await resultsInEditor(root);
    const inTerminal = Object.entries(run(root).statuses).map(([name, status]) => [name.split('::')[1], status]);
    expect(Object.entries(results).map(([name, { status }]) => [name, status])).toEqual(inTerminal);
    expect(inTerminal.map(([, status]) => status)).toEqual([
      'passed',
      'passed',
      'failed',
      'passed',
      'risky',
      'risky',
      'failed',
    ]);
    expect(results.testEchoes).toMatchObject({ output: 'onesaid' });
    expect(results.testFails.output).toBe('before');
  });
});

describe('Pest', () => {
  test('a test is named as the user wrote it, also when it ends PHP and the path holds an apostrophe', () => {
    const made = pestProject(3, { 'tests/CartTest.php': `it('adds', ${ok});\nit('dies', function () { exit(1); });` });
    const root = join(made, "it's here");
    spawnSync('sh', ['-c', 'mkdir "$0" && mv tests vendor *.xml *.json "$0"', root], { cwd: made });
    expect(run(root, 'tests/CartTest.php:2').statuses).toEqual({ 'tests/CartTest.php::it adds': 'passed' });
    expect(run(root).summary.problems[0]).toContain('during tests/CartTest.php::it dies');
  });

  test('choosing a test beside an `only` does not make Pest think that it is on CI', () => {
    const root = pestProject(4, {
      'tests/ATest.php': `it('is in focus', ${ok})->only();\nit('is local', fn () => expect(Pest\\Plugins\\Environment::name())->toBe('local'));`,
    });
    expect(run(root, 'tests/ATest.php:3').statuses).toEqual({ 'tests/ATest.php::it is local': 'passed' });
  });

  test('Pest 5 replays no result, whatever it is told', () => {
    const root = pestProject(5, {
      'tests/Pest.php': 'pest()->tia()->defaultBranch("main")->always();',
      'tests/ATest.php':
        "it('counts', function () { file_put_contents('runs.log', 'x', FILE_APPEND); expect(1)->toBe(1); });",
      '.gitignore': 'vendor\nruns.log\n.cache\n.home\n',
    });
    // Pest starts itself anew to set PCOV up, which loses a `-d` option.
    const env = { HOME: join(root, '.home'), PHP_INI_SCAN_DIR: `:${join(root, 'ini')}` };
    writeFiles(root, { '.phptest.json': JSON.stringify({ env }), 'ini/pcov.ini': 'extension=pcov' });
    spawnSync(
      'sh',
      [
        '-c',
        'git init -q -b main && git remote add origin . && git add -A && git -c user.name=a -c user.email=a@example.test commit -qm a && git fetch -q',
      ],
      { cwd: root },
    );
    const options = optionsFor(root);
    const bare = () => spawnSync('php', ['vendor/bin/pest'], { ...options, env: { ...options.env, ...env } });
    const runs = () => readFileSync(join(root, 'runs.log'), 'utf8').length;
    expect([bare().status, bare().status, runs()], 'the bare runner replays').toEqual([0, 0, 1]);
    expect([run(root).exit, run(root, '--', '--tia').exit, runs()]).toEqual([0, 0, 3]);
  });

  test('its own --parallel gives the same results, and runs one data set', () => {
    const root = pestProject(3, {
      '.phptest.json': '{"args": ["--parallel", "--processes=2"]}',
      'tests/ATest.php': `test('a', fn ($n) => expect($n)->toBe(1))->with([\n1,\n2]);`,
      'tests/BTest.php': `test('b', ${ok});`,
    });
    expect(run(root).statuses).toEqual({
      'tests/ATest.php::a (1)': 'passed',
      'tests/ATest.php::a (2)': 'failed',
      'tests/BTest.php::b': 'passed',
    });
    expect(run(root, 'tests/ATest.php:3')).toMatchObject({ exit: 0, summary: { counts: { passed: 1 } } });
  });
});

describe('launchers', () => {
  const launched = (settings, files = {}) =>
    makeProjectAround('frameworks', {
      ...artisanFiles,
      '.phptest.json': JSON.stringify(settings),
      'tests/ATest.php': testClass('ATest', `function testA() { $this->assertSame('7', ini_get('precision')); }`),
      'tests/BTest.php': testClass('BTest', "function testB() { $this->assertSame('<info>a</info>', 'b'); }"),
      ...files,
    });
  const php = ['php', '-d', 'precision=7'];
  const both = { 'ATest::testA': 'passed', 'BTest::testB': 'failed' };

  test.each([
    ['artisan', { phpunit: 'artisan test' }],
    ['artisan with --parallel', { phpunit: 'artisan test', args: ['--parallel', '--processes=2'] }],
    ['artisan with another configuration', { phpunit: 'artisan test', configuration: 'other.xml' }],
    ['ParaTest', { phpunit: 'vendor/bin/paratest', parallel: 2 }],
    ['ParaTest behind a wrapper', { phpunit: 'vendor/bin/paratest', parallel: 2, command: ['sh', '-c'] }],
  ])("%s heeds the options of `php`, and tells the runner's own warning", (_, settings) => {
    const { statuses, summary, by } = run(
      launched({ ...settings, php }, { 'other.xml': phpunitXml, 'tests/BlankTest.php': testClass('BlankTest', '') }),
    );
    expect([statuses, summary.notices]).toEqual([both, [expect.stringContaining('BlankTest')]]);
    expect(by['BTest::testB'].message).toContain('<info>a</info>');
  });

  test('under ParaTest each test that ends is progress, `before` runs for each worker, and a folder of another suite runs', () => {
    const slow = Array.from(
      { length: 8 },
      (_, n) => `function test${n}() { usleep(600000); $this->assertTrue(true); }`,
    );
    const root = launched(
      { phpunit: 'vendor/bin/paratest', parallel: 2, timeout: 4, before: 'touch before-$TEST_TOKEN' },
      {
        'phpunit.xml': phpunitXml
          .replace('<phpunit', '<phpunit defaultTestSuite="unit"')
          .replace('</testsuites>', '<testsuite name="live"><directory>live</directory></testsuite>$&'),
        'live/SlowTest.php': testClass('SlowTest', slow.join('\n')),
        'live/OtherTest.php': testClass('OtherTest', `function testA() ${passes}`),
      },
    );
    expect(run(root, 'live').summary.counts).toEqual({ passed: 9 });
    expect(['before-1', 'before-2'].map((name) => existsSync(join(root, name)))).toEqual([true, true]);
  });
});
