import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { makeProject, passes, phpunitXml, run, testClass, versions } from '../support/project';

const one = (version, body, files = {}) =>
  makeProject(version, { 'tests/ATest.php': testClass('ATest', body), ...files });

describe.each(versions)('PHPUnit %s', (version) => {
  const old = version === '9.6';

  test('tells every status apart, also where the stream does not', () => {
    const root = one(
      version,
      `function testPass() { echo "hi\\nthere"; $this->assertTrue(true); }
       function testFail() { $this->assertSame('a', 'b'); }
       function testError() { throw new Boom('boom'); }
       function testRisky() {}
       function testSkip() { $this->markTestSkipped('no'); }
       function testIncomplete() { $this->markTestIncomplete('later'); }
       function testWarn() {
         $a = []; $a['x']; $this->assertTrue(true); }
       /** @dataProvider nope */
       function testBroken($a) {}
       /** @dataProvider none */
       function testEmpty($a) {}
       static function none() { return []; }
       /** @depends testNope */
       function testMissing() ${passes}
       /** @depends testFail */
       function testAfterFailure() ${passes}
       } class Boom extends \\Exception {`,
      {
        'tests/BTest.php': testClass(
          'BTest',
          `static function setUpBeforeClass(): void { throw new \\Exception('before'); } function testA() ${passes}`,
        ),
      },
    );
    const expected = {
      'ATest::testPass': 'passed',
      'ATest::testFail': 'failed',
      'ATest::testError': 'errored',
      'ATest::testRisky': 'risky',
      'ATest::testSkip': 'skipped',
      'ATest::testIncomplete': 'incomplete',
      'ATest::testWarn': old ? 'errored' : 'warning',
      'ATest::testBroken': 'errored',
      'ATest::testEmpty': old ? 'skipped' : 'errored',
      'ATest::testMissing': old ? 'warning' : 'errored',
      'ATest::testAfterFailure': 'skipped',
      'BTest::testA': 'errored',
    };
    const { statuses, by, exit } = run(root);
    expect(statuses).toEqual(expected);
    expect(exit).toBe(1);
    expect(by['ATest::testFail'].message).toContain("Expected: 'a'\nActual:   'b'");
    expect(by['ATest::testWarn'].line).toBe(11);
    expect(run(root, 'tests').statuses).toEqual(expected);
    expect(run(root, 'tests/ATest.php:4')).toMatchObject({ exit: 0, summary: { status: 'passed' } });
    expect(run(root, 'tests/ATest.php:13').statuses).toEqual({ 'ATest::testBroken': 'errored' });
  });

  test.each([
    ['exit(0)', 'exit(0);', /exit\(\) or die\(\)/],
    ['a fatal error', "eval('class D {} class D {}');", /Fatal error/],
    ['memory exhaustion', "ini_set('memory_limit', '32M'); str_repeat('x', 1 << 28);", /Allowed memory size/],
    ['a signal', "exec('kill -9 ' . getmypid());", /SIGKILL/],
    [
      'a printed finish before exit',
      `echo "##teamcity[testFinished name='testDies']\\n"; exit(0);`,
      /PHP ended during/,
    ],
  ])('%s aborts the test and passes none after it', (_, code, cause) => {
    const root = one(
      version,
      `function testFirst() ${passes} function testDies() { ${code} } function testLast() ${passes}`,
    );
    const { statuses, by, exit } = run(root);
    expect(statuses).toEqual({
      'ATest::testFirst': 'passed',
      'ATest::testDies': 'aborted',
      'ATest::testLast': 'aborted',
    });
    expect(by['ATest::testDies'].message).toMatch(cause);
    expect(exit).toBe(2);
  });

  test('a service message that a test prints does not hide its failure', () => {
    const forged = `fwrite(STDOUT, "##teamcity[testFinished name='testA' flowId='" . getmypid() . "']\\n");`;
    expect(run(one(version, `function testA() { ${forged} $this->fail('no'); }`)).statuses).toEqual({
      'ATest::testA': 'failed',
    });
  });

  test('a failing bootstrap, and a run of no tests, name their cause', () => {
    const config = phpunitXml.replace('<phpunit', '<phpunit bootstrap="boot.php"');
    const broken = run(
      one(version, `function testA() ${passes}`, {
        'phpunit.xml': config,
        'boot.php': '<?php throw new Exception("no database");',
      }),
    );
    expect(broken).toMatchObject({ exit: 2, statuses: { 'ATest::testA': 'aborted' } });
    expect(broken.summary.problems[0]).toContain('no database');
    const empty = run(one(version, `function testA() ${passes}`), '--group', 'absent');
    expect(empty).toMatchObject({
      exit: 2,
      summary: { status: 'aborted', problems: [expect.stringContaining('No tests executed')] },
    });
  });

  test('runs exactly the chosen test, with its whole chain, across files', () => {
    const root = one(
      version,
      `/** @depends App\\ZTest::testC */
       function testB() ${passes}
       function testAB() ${passes}
       /** @depends testB */
       function testA() ${passes}`,
      { 'tests/ZTest.php': testClass('ZTest', `function testC() ${passes} function testA() ${passes}`) },
    );
    const chain = run(root, 'tests/ATest.php:8');
    expect(chain.statuses).toEqual({ 'ZTest::testC': 'passed', 'ATest::testB': 'passed', 'ATest::testA': 'passed' });
  });

  test('any row name selects exactly itself', () => {
    const unit = fc.constantFrom(...'\'"|][/\\#@.*($\n é日😀aA');
    const names = [
      ...new Set(['a', 'A', 'a"', ...fc.sample(fc.string({ unit, minLength: 1 }), { seed: 7, numRuns: 8 })]),
    ];
    const rows = names.map((name) => `"${Buffer.from(name).toString('hex').replace(/../g, '\\x$&')}" => [1],`);
    const root = one(
      version,
      `static function rows() { return [\n${rows.join('\n')}\n]; }\n/** @dataProvider rows */\nfunction testA($a) ${passes}`,
    );
    names.forEach((name, index) => {
      expect(run(root, `tests/ATest.php:${index + 5}`).statuses).toEqual({ [`ATest::testA "${name}"`]: 'passed' });
    });
  });

  test.each(['testdox="true"', 'stderr="true"', 'processIsolation="true"', 'executionOrder="random"'])(
    'results arrive with %s',
    (option) => {
      const root = one(version, `function testA() ${passes} function testB() { $this->fail('no'); }`, {
        'phpunit.xml': phpunitXml.replace('<phpunit', `<phpunit ${option}`),
      });
      expect(run(root).statuses).toEqual({ 'ATest::testA': 'passed', 'ATest::testB': 'failed' });
    },
  );

  test('a run that the runner fails is not green, though no test failed', () => {
    const root = one(version, `function testA() ${passes} function testB() {}`, {
      'phpunit.xml': phpunitXml.replace('<phpunit', '<phpunit failOnRisky="true"'),
    });
    expect(run(root)).toMatchObject({ exit: 1, summary: { status: 'failed' } });
  });

  test("a test in an excluded group runs when it is chosen, and an abstract class's test in its subclass", () => {
    const root = makeProject(version, {
      'phpunit.xml': phpunitXml.replace(
        '</phpunit>',
        '<groups><exclude><group>slow</group></exclude></groups></phpunit>',
      ),
      'tests/Base.php': testClass('Base', `/** @group slow */\nfunction testA() ${passes}`).replace(
        'class',
        'abstract class',
      ),
      'tests/ATest.php': "<?php namespace App; require_once __DIR__ . '/Base.php'; class ATest extends Base {}",
    });
    expect(run(root, 'tests/Base.php:5').statuses).toEqual({ 'ATest::testA': 'passed' });
  });
});

test('the timeout aborts a test that hangs', () => {
  const { by, exit } = run(one('11.5', 'function testA() { sleep(60); }', { '.phptest.json': '{"timeout": 3}' }));
  expect(by['ATest::testA']).toMatchObject({ status: 'aborted', message: expect.stringContaining('Timed out') });
  expect(exit).toBe(2);
});

test.each([[['env']], [['sh', '-c']]])('the wrapper %j keeps shell characters as text', (command) => {
  const text = `it's $(x) "a" \`b\` !c;`;
  const body = `function testA() { $this->assertSame('${Buffer.from(text).toString('hex')}', bin2hex(getenv('TEXT'))); }`;
  const root = one('11.5', body, { '.phptest.json': JSON.stringify({ command, env: { TEXT: text } }) });
  expect(run(root, 'tests/ATest.php:4').statuses).toEqual({ 'ATest::testA': 'passed' });
});
