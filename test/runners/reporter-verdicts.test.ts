// The reporter, workers and retries change no verdict, and the user sees nothing of our files.
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadsDump } from '../support/applications/var-dumper.mjs';
import { startClient } from '../support/client.mjs';
import {
  cli,
  group,
  makeProject,
  makeProjectAround,
  passes,
  phpunit,
  phpunitXml,
  projectWithOneClass,
  provider,
  run,
  testClass,
  vendorOf,
  writeFiles,
} from '../support/project';
import { pestProject } from './pest/support';

const configured = (elements = '', boot = '') => ({
  'phpunit.xml': phpunitXml.replace('<phpunit', '<phpunit bootstrap="boot.php"').replace('</phpunit>', `${elements}$&`),
  'boot.php': `<?php ${boot}`,
});
const flaky = "function testFlaky() { $seen = is_file('mark'); touch('mark'); $this->assertTrue($seen); }";

async function resultsInEditor(root, settings) {
  const client = await startClient(root, { settings });
  onTestFinished(client.close);
  await client.run({ command: 'phptest.run' });
  const results = client.all('phptest/testResult').flatMap((batch) => batch.results);
  return Object.fromEntries(results.map((result) => [result.id.split('::')[1], result]));
}

describe("PHPUnit 9 with Symfony's bridge", () => {
  const symfony = join(vendorOf('frameworks'), 'symfony');
  const withBridge = (members) =>
    projectWithOneClass(
      '9.6',
      members,
      configured(
        String.raw`<listeners><listener class="Symfony\Bridge\PhpUnit\SymfonyTestsListener"/></listeners>`,
        String.raw`$loader = require 'vendor/autoload.php';
        $loader->addPsr4('Symfony\\Bridge\\PhpUnit\\', '${symfony}/phpunit-bridge');
        $loader->addPsr4('Symfony\\Component\\ErrorHandler\\', '${symfony}/error-handler');
        require '${symfony}/phpunit-bridge/bootstrap.php';`,
      ),
    );

  test('finds no deprecation in the reporter, and a retry forgives a flaky test', () => {
    expect(run(withBridge(flaky), '--retries', '1')).toMatchObject({ exit: 0, summary: { notices: [] } });
  });

  test('workers are not each allowed the deprecations of a whole run', () => {
    const old = `function testOld() { @trigger_error('old', E_USER_DEPRECATED); usleep(300000); $this->assertTrue(true); }`;
    const runWith = (limit) =>
      run(
        makeProjectAround('symfony-phpunit-9', {
          ...configured(
            String.raw`<listeners><listener class="Symfony\Bridge\PhpUnit\SymfonyTestsListener"/></listeners>
            <php><server name="SYMFONY_DEPRECATIONS_HELPER" value="${limit}"/></php>`,
            'Symfony\\Bridge\\PhpUnit\\DeprecationErrorHandler::register();',
          ),
          'tests/ATest.php': testClass('ATest', old),
          'tests/BTest.php': testClass('BTest', old),
        }),
        '--parallel',
        '2',
      );
    expect(runWith('max[total]=1').exit).toBe(1);
    expect(runWith('max[total]=999999&amp;verbose=1')).toMatchObject({ exit: 0, summary: { notices: [] } });
  });

  test('a retry does not forgive a deprecation', () => {
    const root = withBridge(
      `${flaky} function testOld() { @trigger_error('Use send().', E_USER_DEPRECATED); $this->assertTrue(true); }`,
    );
    expect([run(root, '--retries', '1').exit, phpunit(root).status]).toEqual([1, 1]);
  });
});

test('on PHPUnit 9, a listener can fail a test as it ends, or after it has ended', () => {
  const root = projectWithOneClass(
    '9.6',
    `function testAtOnce() ${passes} function testLater() ${passes} function testNever() ${passes}`,
    configured(
      '<listeners><listener class="Strict"/></listeners>',
      String.raw`class Strict implements PHPUnit\Framework\TestListener {
        use PHPUnit\Framework\TestListenerDefaultImplementation;
        private $later;
        function endTest($test, $time): void {
          $fail = fn ($result) => fn () => $result->addFailure($test, new PHPUnit\Framework\AssertionFailedError('no'), 0);
          if ($test->getName() === 'testAtOnce') $fail($test->getTestResultObject())();
          if ($test->getName() === 'testLater') $this->later = $fail($test->getTestResultObject());
        }
        function endTestSuite($suite): void { if ($this->later) ($this->later)(); $this->later = null; }
      }`,
    ),
  );
  expect(phpunit(root).stdout).toContain('Failures: 2');
  expect(run(root).statuses).toEqual({
    'ATest::testAtOnce': 'failed',
    'ATest::testLater': 'failed',
    'ATest::testNever': 'passed',
  });
});

test('a retry does not forgive the exit code of an extension', () => {
  const root = projectWithOneClass(
    '11.5',
    `${flaky} function testOther() { $GLOBALS['tooSlow'] = true; $this->assertTrue(true); }`,
    configured(
      '',
      String.raw`use PHPUnit\Event\Application as A;
      PHPUnit\Event\Facade::instance()->registerSubscriber(new class implements A\FinishedSubscriber {
        function notify(A\Finished $event): void { if (isset($GLOBALS['tooSlow'])) exit(1); } });`,
    ),
  );
  expect([run(root, '--retries', '1').exit, phpunit(root).status]).toEqual([1, 1]);
});

test.each(['9.6', '13.4'])(
  'PHPUnit %s: what a provider made for a test that runs elsewhere fails nothing',
  (version) => {
    const root = makeProject(version, {
      ...configured(
        '',
        'class Spy { public $used = false; function __destruct() { if (!$this->used) throw new LogicException("unused"); } }',
      ),
      'tests/ATest.php': testClass(
        'ATest',
        `${provider('spies')} function testSpy($spy) { $spy->used = true; $this->assertTrue(true); }
      static function spies() { return [[new \\Spy()], [new \\Spy()]]; }`,
      ),
      'tests/BTest.php': testClass('BTest', `function testPlain() ${passes}`),
    });
    expect(run(root, '--parallel', '2')).toMatchObject({ exit: 0, summary: { counts: { passed: 3 } } });
  },
);

test('what a forked process goes on to report is no result', () => {
  const root = projectWithOneClass(
    '11.5',
    'function testA() { $child = pcntl_fork(); if ($child) pcntl_wait($status); $this->assertNotSame(0, $child); }',
  );
  expect(run(root)).toMatchObject({ exit: phpunit(root).status, statuses: { 'ATest::testA': 'passed' } });
});

test("a failure is reported without a call to Laravel's container, which may be a mock", () => {
  const root = makeProjectAround('frameworks', {
    'tests/ATest.php': testClass(
      'ATest',
      String.raw`function testA() {
        class_exists(\Illuminate\Testing\LoggedExceptionCollection::class);
        \Illuminate\Container\Container::setInstance(new class extends \Illuminate\Container\Container {
          function bound($abstract) { exit(5); } });
        $this->assertSame(1, 2); }`,
    ),
  });
  expect(run(root)).toMatchObject({ statuses: { 'ATest::testA': 'failed' }, summary: { notices: [] } });
});

test.each(['9.6', '13.4'])('PHPUnit %s: a missing or failing bootstrap shows none of our files', (version) => {
  const root = projectWithOneClass(version, `function testA() ${passes}`, { ...configured(), 'boot.php': undefined });
  const missing = cli(root, 'run');
  writeFiles(root, { 'boot.php': '<?php throw new Exception("no database", 0, new Error());' });
  for (const { status, stdout, stderr } of [missing, cli(root, 'run', '--', '--testdox')]) {
    expect([status, stdout + stderr]).toEqual([2, expect.stringContaining('boot.php')]);
    expect(stdout + stderr).not.toMatch(/Startup|PhptestLs|phptest[0-9a-f]{3}/);
  }
});

test('a .phpt test passes with coverage, though its process loads the bootstrap', () => {
  const root = makeProject('11.5', {
    ...configured(
      '<source><include><directory>src</directory></include></source>',
      "require_once __DIR__ . '/src/greet.php';",
    ),
    'src/greet.php': '<?php function greet() {\nreturn "hi";\n}',
    'tests/greet.phpt': '--TEST--\ngreets\n--FILE--\n<?php echo greet();\n--EXPECT--\nhi\n',
    'ini/pcov.ini': 'extension=pcov',
  });
  writeFiles(root, { '.phptest.json': JSON.stringify({ env: { PHP_INI_SCAN_DIR: `:${join(root, 'ini')}` } }) });
  expect(run(root, '--coverage', 'tests/greet.phpt')).toMatchObject({ exit: 0, summary: { counts: { passed: 1 } } });
});

describe('in an editor', () => {
  test("a test finds only the runner's output buffer, and can print most of PHP's memory", async () => {
    const root = projectWithOneClass(
      '11.5',
      `function testLevel() { $this->assertSame(1, \\level()); }
      function testLarge() { for ($i = 0; $i < 300; $i++) echo str_repeat('x', 100000); $this->assertTrue(true); }`,
      configured('', 'function level() { return ob_get_level(); }'),
    );
    const { testLevel, testLarge } = await resultsInEditor(root, { php: ['php', '-d', 'memory_limit=128M'] });
    expect([testLevel.status, testLarge.status]).toEqual(['passed', 'passed']);
  });

  test("the project's own dump handlers get what they would without us", async () => {
    const root = projectWithOneClass(
      '11.5',
      `function testChains() {
        $previous = \\Dumper::setHandler(function ($value) use (&$previous) { $GLOBALS['seen'][] = 'front'; $previous($value); });
        dump(1); dump(2);
        \\Dumper::setHandler($previous);
        $this->assertSame(['front', 1, 'front', 2], $GLOBALS['seen']); }`,
      configured(
        '',
        String.raw`${loadsDump} class_alias(Symfony\Component\VarDumper\VarDumper::class, 'Dumper');
        Dumper::setHandler(function ($value) { $GLOBALS['seen'][] = $value; });`,
      ),
    );
    expect((await resultsInEditor(root)).testChains.status).toBe('passed');
  });
});

describe('any name', () => {
  test.each(['9.6', '13.4'])('works as a group or a suite on PHPUnit %s', (version) => {
    const suite = (name, folder) => `<testsuite name="${name}"><directory>${folder}</directory></testsuite>`;
    const root = projectWithOneClass(
      version,
      ['db=mysql', 'db=pg', 'a,b', 'a'].map((name, n) => `${group(name)} function test${n}() ${passes}`).join('\n'),
      {
        'phpunit.xml': phpunitXml.replace('</testsuites>', `${suite('php=8', 'one')}${suite('slow, remote', 'two')}$&`),
        'one/BTest.php': testClass('BTest', `function testB() ${passes}`),
        'two/CTest.php': testClass('CTest', `function testC() ${passes}`),
        'two/DTest.php': testClass('DTest', `function testD() ${passes}`),
      },
    );
    const ran = (...args) =>
      Object.keys(run(root, ...args).statuses)
        .map((id) => id.at(-1))
        .join('');
    expect([
      ran('--group', 'db=mysql'),
      ran('--group', 'a,b', '--group', 'db=pg'),
      ran('tests', '--exclude-group', 'db=mysql', '--exclude-group', 'db=pg'),
      ran('--group', 'a,db=pg'),
      ran('--suite', 'php=8'),
      ran('--suite', 'slow, remote'),
    ]).toEqual(['0', '12', '23', '13', 'B', 'CD']);
  });

  test('works as a group in Pest, which drops a repeated option', () => {
    const tests = ['x=1', 'x=2', 'x'].map((name) => `test('${name}', fn () => expect(1)->toBe(1))->group('${name}');`);
    const root = pestProject(3, { 'tests/ATest.php': tests.join('\n') });
    expect(Object.keys(run(root, '--group', 'x=1', '--group', 'x=2').statuses)).toEqual([
      'tests/ATest.php::x=1',
      'tests/ATest.php::x=2',
    ]);
  });

  test.each(['9.6', '13.4'])('works as the key of a data set on PHPUnit %s, in any encoding', (version) => {
    const root = projectWithOneClass(
      version,
      String.raw`${provider('rows')} function testA($a) { $this->assertSame(1, $a); }
      static function rows() { return ["\xe9" => [2], "é" => [1], "ü" => [1], "\xfc" => [2], "\xe0" => [1], '@a' => [1]]; }`,
    );
    expect(run(root).statuses).toEqual({
      'ATest::testA "\\xE9"': 'failed',
      'ATest::testA "é"': 'passed',
      'ATest::testA "ü"': 'passed',
      'ATest::testA "\\xFC"': 'failed',
      'ATest::testA "à"': 'passed',
      'ATest::testA "@a"': 'passed',
    });
  });
});

test('a launcher needs no version of its own', () => {
  const root = makeProjectAround('frameworks', {
    '.phptest.json': '{"phpunit": "vendor/bin/paratest", "phpunitVersion": "11.5", "parallel": 2}',
    'tests/ATest.php': testClass('ATest', flaky),
  });
  expect(run(root, '--retries', '1')).toMatchObject({ exit: 0, summary: { counts: { passed: 1 }, notices: [] } });
});

test('"run all" leaves out a package that cannot run until it is installed, and says so', () => {
  const addOn = (name, bootstrap, boot) => ({
    [`${name}/composer.json`]: '{"require-dev": {"phpunit/phpunit": "^9.6"}}',
    [`${name}/phpunit.xml`]: phpunitXml.replace('<phpunit', `<phpunit bootstrap="${bootstrap}"`),
    [`${name}/tests/boot.php`]: boot,
    [`${name}/tests/${name}Test.php`]: testClass(`${name}Test`, `function testA() ${passes}`),
  });
  const root = projectWithOneClass('9.6', `function testA() ${passes}`, {
    ...addOn('Csv', 'vendor/autoload.php'),
    ...addOn('Xml', 'tests/boot.php', "<?php\nrequire dirname(__DIR__) . '/vendor/autoload.php';"),
    ...addOn('Json', '../vendor/autoload.php'),
  });
  for (const args of [[], ['.'], ['--suite', 'unit']]) {
    const { exit, statuses, summary } = run(root, ...args);
    expect([exit, statuses]).toEqual([0, { 'ATest::testA': 'passed', 'JsonTest::testA': 'passed' }]);
    expect(summary.notices).toEqual(['Left out until "composer install" is run there: Csv, Xml.']);
  }
  expect(run(root, 'tests', 'Csv').exit).toBe(2);
});
