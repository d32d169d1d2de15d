// Generates layouts and configurations, and holds every way to split or narrow a run to the bare runner's whole run.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  depends,
  group,
  makeProject,
  passes,
  phpunit,
  provider,
  run,
  testClass,
  versions,
} from '../../support/project';
import { samplesOf } from '../../support/seeded';

const folders = ['tests/Unit', 'tests/Unit/Old', 'tests/Feature', 'live'];

/** Each gives the text of the file of the class `name`. */
const kinds = {
  plain: (name) => testClass(name, `function testA() ${passes}\n${group('slow')} function testB() ${passes}`),
  fails: (name) =>
    testClass(name, `function testA() { $this->fail('no'); }\n${depends('testA')} function testB() ${passes}`),
  dataSets: (name) =>
    testClass(
      name,
      `${provider('rows')} function testA($n) ${passes}\nstatic function rows() { return array_map(fn ($n) => [$n], range(1, 1 + strlen(PHP_OS) % 2)); }`,
    ),
  usesHelper: (name) => testClass(name, 'function testA() { $this->assertTrue(class_exists(Helper::class, false)); }'),
  usesSibling: (name) =>
    testClass(name, 'function testA() { $this->assertTrue(function_exists("App\\\\fromAnchor")); }'),
  dependsOnAnchor: (name) => testClass(name, `${depends('App\\AnchorTest::testA')} function testA() ${passes}`),
  madeAtRunTime: (name) =>
    `<?php namespace App;\neval('namespace App; abstract class Base${name} extends \\PHPUnit\\Framework\\TestCase { function testMade() ${passes} }');\nclass ${name} extends Base${name} {}`,
  misnamed: (name) => testClass(`Other${name}Case`, `function testA() ${passes}`),
};

const layouts = fc.record({
  files: fc.array(fc.tuple(fc.constantFrom(...folders), fc.constantFrom(...Object.keys(kinds), 'plain')), {
    minLength: 3,
    maxLength: 7,
  }),
  takesEveryFile: fc.boolean(),
  excludesOld: fc.boolean(),
  excludesSlow: fc.boolean(),
  hasDefaultSuite: fc.boolean(),
  needsNewerPhp: fc.boolean(),
  namesMissingFolder: fc.nat(9).map((number) => number === 0),
  folder: fc.constantFrom('tests/Unit', 'tests/Feature'),
});

function filesOf(layout) {
  const suffix = layout.takesEveryFile ? ' suffix=".php"' : '';
  const configuration = `<phpunit ${layout.hasDefaultSuite ? 'defaultTestSuite="unit,feature"' : ''}><testsuites>
    <testsuite name="unit"><directory${suffix}>tests/Unit</directory>${layout.excludesOld ? '<exclude>tests/Unit/Old</exclude>' : ''}</testsuite>
    <testsuite name="feature"><directory>tests/Feature</directory>${layout.namesMissingFolder ? '<directory>absent</directory>' : ''}</testsuite>
    <testsuite name="live"><directory ${layout.needsNewerPhp ? 'phpVersion="99"' : ''}>live</directory></testsuite>
    </testsuites>${layout.excludesSlow ? '<groups><exclude><group>slow</group></exclude></groups>' : ''}</phpunit>`;
  return {
    'phpunit.xml': configuration,
    ...Object.fromEntries(folders.map((folder) => [`${folder}/.keep`, ''])),
    'tests/Unit/AnchorTest.php': `${testClass('AnchorTest', `function testA() ${passes}`)}function fromAnchor() {}`,
    'tests/Unit/Helper.php': '<?php namespace App; abstract class Helper extends \\PHPUnit\\Framework\\TestCase {}',
    ...Object.fromEntries(
      layout.files.map(([folder, kind], index) => [`${folder}/N${index}Test.php`, kinds[kind](`N${index}Test`)]),
    ),
  };
}

/** From the runner's JUnit log, by the names that `run` of the support code gives. */
function bareRun(root) {
  const { status } = phpunit(root, '--log-junit=bare.xml');
  const log = existsSync(join(root, 'bare.xml')) ? readFileSync(join(root, 'bare.xml'), 'utf8') : '';
  const cases = [
    ...log.matchAll(
      /<testcase name="(\w+)(?: with data set (#\d))?"[^>]*? class="App\\(\w+)"[^>]*?(?:\/>|>\s*<(\w+))/g,
    ),
  ];
  const words = { failure: 'failed', error: 'errored', skipped: 'skipped' };
  const entries = cases.map(([, method, dataSet, className, child]) => [
    [`${className}::${method}`, dataSet].filter(Boolean).join(' '),
    words[child] ?? 'passed',
  ]);
  return { statuses: Object.fromEntries(entries), isGreen: status === 0 };
}

/** A run that could not load its suite has aborted results where the runner has none. */
const seen = ({ statuses, exit }) => ({
  statuses: Object.fromEntries(Object.entries(statuses).filter(([, status]) => status !== 'aborted')),
  isGreen: exit === 0,
});

describe.each(versions)('PHPUnit %s', (version) => {
  test.each(samplesOf(layouts, 1, versions.indexOf(version)))(
    'layout %#: plain, workers, shards, a folder and each test agree with the runner',
    (layout) => {
      const root = makeProject(version, filesOf(layout));
      const bare = bareRun(root);
      const whole = run(root);
      expect(seen(whole)).toEqual(bare);
      expect(seen(run(root, '--parallel', '2'))).toEqual(bare);
      const shards = ['1/3', '2/3', '3/3'].map((shard) => seen(run(root, '--shard', shard)));
      expect(shards.flatMap(({ statuses }) => Object.entries(statuses)).sort()).toEqual(
        Object.entries(bare.statuses).sort(),
      );
      expect(shards.every(({ isGreen }) => isGreen)).toBe(bare.isGreen);
      if (Object.keys(bare.statuses).length === 0) return;

      const fileOf = (name) =>
        `${layout.files[/N(\d+)/.exec(name)?.[1]]?.[0] ?? 'tests/Unit'}/${/N\d+Test|AnchorTest/.exec(name)[0]}.php`;
      const inFolder = (statuses) =>
        Object.entries(statuses)
          .filter(([name]) => fileOf(name).startsWith(layout.folder))
          .sort();
      expect(inFolder(seen(run(root, layout.folder)).statuses)).toEqual(inFolder(bare.statuses));
      for (const name of Object.keys(bare.statuses).filter((key) => !/#[1-9]/.test(key))) {
        const line = { testA: ':4', testB: ':5', testMade: '' }[/test\w+/.exec(name)[0]];
        expect(run(root, fileOf(name) + line).statuses[name], name).toBe(bare.statuses[name]);
      }
    },
  );
});
