// Draws settings from each PHPUnit's own schema and help, and holds our statuses and exit code to the bare runner's.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  bin,
  depends,
  isolated,
  makeProject,
  optionsFor,
  passes,
  phpunitXml,
  provider,
  repository,
  testClass,
  versions,
} from '../support/project';
import { samplesOf } from '../support/seeded';
import { isMissing, needs } from '../support/tools/needs.mjs';

const harmless = {
  testPass: `function testPass() ${passes}`,
  testRows: `static function rows() { return [[1], 'two' => [2]]; } ${provider('rows')} function testRows($n) ${passes}`,
  testPrints: `function testPrints() { echo 'said'; $this->assertTrue(true); }`,
  testRisky: 'function testRisky() {}',
  testSkip: "function testSkip() { $this->markTestSkipped('no'); }",
  testIncomplete: "function testIncomplete() { $this->markTestIncomplete('later'); }",
  testDeprecates: "function testDeprecates() { trigger_error('old', E_USER_DEPRECATED); $this->assertTrue(true); }",
  testQuiet: "function testQuiet() { $a = []; @$a['x']; $this->assertTrue(true); }",
  testGlobal: "function testGlobal() { $GLOBALS['x'] = 1; $this->assertTrue(true); }",
  testApart: `${isolated} function testApart() ${passes}`,
};
const harmful = {
  testFail: `function testFail() { $this->assertSame('a', 'b'); } ${depends('testFail')} function testWaits() ${passes}`,
  testError: "function testError() { throw new \\RuntimeException('boom'); }",
  testWarns: "function testWarns() { trigger_error('careful', E_USER_WARNING); $this->assertTrue(true); }",
  testNotices: "function testNotices() { trigger_error('note', E_USER_NOTICE); $this->assertTrue(true); }",
};

/** These run no tests, choose others, or replace the oracle's own log. */
const notARun =
  /list-|generate-|migrate-|check-|validate-|help|version|warm-|no-configuration|log-events|testdox-xml|no-logging|^--all$/;

function attributesOf(version) {
  const schema = readFileSync(
    join(repository, `fixtures/runners/phpunit-${version}/vendor/phpunit/phpunit/phpunit.xsd`),
    'utf8',
  );
  const group = /<xs:attributeGroup name="configAttributeGroup">.*?<\/xs:attributeGroup>/s.exec(schema)[0];
  const valuesOf = (type) =>
    type === 'xs:boolean'
      ? ['true', 'true', 'false']
      : [
          ...(new RegExp(`<xs:simpleType name="${type}">.*?</xs:simpleType>`, 's').exec(schema)?.[0] ?? '').matchAll(
            /enumeration value="(.*?)"/g,
          ),
        ].map(([, value]) => value);
  return [...group.matchAll(/<xs:attribute name="(\w+)" type="([\w:]+)"/g)].flatMap(([, name, type]) =>
    valuesOf(type).map((value) => [name, value]),
  );
}

function flagsOf(version) {
  const root = join(repository, `fixtures/runners/phpunit-${version}`);
  const { stdout } = spawnSync(join(repository, 'fixtures/php-8.4/bin/php'), ['vendor/bin/phpunit', '--help'], {
    cwd: root,
    encoding: 'utf8',
  });
  const flags = [...stdout.matchAll(/^ {2}(?:-\w\|)?(--[\w-]+)(?: {2}|\[=|$)/gm)].map(([, flag]) => flag);
  const valued = [
    '--colors=always',
    '--columns=20',
    '--order-by=reverse',
    '--order-by=defects',
    '--log-junit=junit.xml',
    '--log-teamcity=php://stdout',
    '--bootstrap=other.php',
    '--filter=test[A-R]',
  ];
  return [...flags.filter((flag) => !notARun.test(flag)), ...valued];
}

const variables = [
  ['NO_COLOR', '1'],
  ['CI', 'true'],
  ['AI_AGENT', '1'],
  ['COLUMNS', '20'],
  ['LANG', 'de_DE.UTF-8'],
  ['PHPUNIT_COMPACT_OUTPUT', '1'],
  ['TERM', 'dumb'],
];

function combinations(version) {
  return fc.record({
    attributes: fc.uniqueArray(fc.constantFrom(...attributesOf(version)), {
      maxLength: 8,
      size: 'max',
      selector: ([name]) => name,
    }),
    args: fc.uniqueArray(fc.constantFrom(...flagsOf(version)), {
      maxLength: 4,
      size: 'max',
      selector: (flag) => flag.split('=')[0],
    }),
    env: fc.subarray(variables, { maxLength: 2 }),
    tests: fc.oneof(
      fc.constant(Object.values({ ...harmless, ...harmful })),
      fc.subarray(Object.values(harmless), { minLength: 1 }),
    ),
  });
}

const eventStatuses = [
  ['errored', /^Errored$/],
  ['failed', /^Failed$/],
  ['risky', /^Considered Risky$/],
  ['incomplete', /^Marked Incomplete$/],
  ['skipped', /^Skipped$/],
  ['warning', /^Triggered (?:PHP )?(?:Warning|Notice|Deprecation)$/],
  ['passed', /^Passed$/],
];

/** From PHPUnit 10 on the oracle is its event log. A warning beside a risky test is the worse of the two. */
function statusesInEvents(log) {
  const events = new Map();
  for (const [line, event, name, key] of log.matchAll(/Test ([A-Za-z ]+) \(App\\ATest::(\w+)(?:#(\w+))?.*/g))
    if (!/suppressed/.test(line))
      events.set(`${name}${key ?? ''}`, [...(events.get(`${name}${key ?? ''}`) ?? []), event]);
  return Object.fromEntries(
    [...events].flatMap(([name, seen]) => {
      const [first, ...others] = eventStatuses.flatMap(([status, pattern]) =>
        seen.some((event) => pattern.test(event)) ? status : [],
      );
      return first ? [[name, first === 'risky' && others.includes('warning') ? 'warning' : first]] : [];
    }),
  );
}

/** On PHPUnit 9 it is a listener of this test's own. The last word on a test stands. */
const oracleListener = `<?php class Oracle implements PHPUnit\\Framework\\TestListener {
  use PHPUnit\\Framework\\TestListenerDefaultImplementation;
  function note($test, $status) { file_put_contents(__DIR__ . '/oracle.txt', $test->getName(false) . $test->dataName() . " $status\\n", FILE_APPEND); }
  function startTest($test): void { $this->note($test, 'passed'); }
  ${Object.entries({
    Error: 'errored',
    Warning: 'warning',
    Failure: 'failed',
    IncompleteTest: 'incomplete',
    RiskyTest: 'risky',
    SkippedTest: 'skipped',
  })
    .map(([event, status]) => `function add${event}($test, $e, $time): void { $this->note($test, '${status}'); }`)
    .join('\n')} }`;

function projectWith(version, { attributes, tests }, more = '') {
  const written = attributes.map(([name, value]) => `${name}="${value}"`).join(' ');
  return makeProject(version, {
    'phpunit.xml': phpunitXml
      .replace('cacheResult="false"', `bootstrap="boot.php" ${written}`)
      .replace('</phpunit>', `${more}$&`),
    'boot.php': '<?php',
    'other.php': '<?php',
    'Oracle.php': oracleListener,
    'tests/ATest.php': testClass('ATest', tests.join('\n')),
  });
}

function start(root, env, program, ...args) {
  const options = optionsFor(root);
  return spawnSync(program, args, { ...options, env: { ...options.env, ...Object.fromEntries(env) } });
}

function bareRun(version, combination, args) {
  const isOld = version === '9.6';
  const root = projectWith(
    version,
    combination,
    isOld ? '<listeners><listener class="Oracle" file="Oracle.php"/></listeners>' : '',
  );
  const { status } = start(
    root,
    combination.env,
    'php',
    'vendor/bin/phpunit',
    ...args,
    ...(isOld ? [] : ['--log-events-text=oracle.txt']),
  );
  const log = existsSync(join(root, 'oracle.txt')) ? readFileSync(join(root, 'oracle.txt'), 'utf8') : '';
  const statuses = isOld
    ? Object.fromEntries(
        log
          .split('\n')
          .filter(Boolean)
          .map((line) => line.split(' ')),
      )
    : statusesInEvents(log);
  return { statuses, isGreen: status === 0 };
}

describe.each(versions)('PHPUnit %s', (version) => {
  // The options are drawn from the installed runner's help, before any test starts.
  const tools = [`phpunit-${version}`, 'php-8.4'];
  if (tools.some(isMissing)) return test('gives the bare statuses', () => needs(...tools));
  test.each(samplesOf(combinations(version), 4, versions.indexOf(version)))(
    'gives the bare statuses with $attributes $args $env',
    (combination) => {
      const isRandom = /random/.test(JSON.stringify([combination.attributes, combination.args]));
      // The oracle of PHPUnit 9 is a listener, which this option would switch off.
      const given = combination.args.filter((flag) => version !== '9.6' || flag !== '--no-extensions');
      const args = [...given, ...(isRandom ? ['--random-order-seed=7'] : [])];
      const bare = bareRun(version, combination, args);
      const { stdout, status } = start(
        projectWith(version, combination),
        combination.env,
        process.execPath,
        bin,
        'run',
        '--format=json',
        '--',
        ...args,
      );
      const { results, summary } = JSON.parse(stdout);
      const ran = results.filter((result) => result.status !== 'aborted');
      const statuses = Object.fromEntries(
        ran.map(({ id, dataSet, status }) => [id.split('::')[1] + (dataSet ?? '').replace(/[#"]/g, ''), status]),
      );
      expect(statuses).toEqual(bare.statuses);
      // Two runs are red here though the runner exits with 0: one of no tests, and one that stops before its last test.
      const isIncomplete =
        ran.length === 0 || summary.notices.some((notice) => notice.startsWith('The runner stopped before'));
      expect(status === 0).toBe(bare.isGreen && !isIncomplete);
      const reasons = [
        ...summary.problems,
        ...summary.notices,
        ...ran.filter(({ status }) => /failed|errored/.test(status)),
      ];
      expect(status === 0 || reasons.length > 0).toBe(true);
    },
  );
});
