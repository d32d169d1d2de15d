// Renames one of the private members that the reporter touches, in a copy of a runner, as a new release might.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { makeProjectAround, passes, phpunitXml, provider, repository, run, testClass } from '../project';

const reporter = join(repository, 'server/frameworks/phpunit/reporter');
const printList = `require '${reporter}/Extras.php'; echo json_encode(PhptestLs\\PrivateMembers::BY_EXTRA);`;

/** What PrivateMembers.php lists. */
export const privateMembers = Object.entries(JSON.parse(spawnSync('php', ['-r', printList]).stdout)).flatMap(
  ([extra, entries]) =>
    entries.map(([className, member, from, until = '999']) => ({
      extra,
      className,
      member,
      title: `${className.split('\\').at(-1)}::${member}`,
      isOfPhpunit: (version) => from !== undefined && !isBefore(version, from) && isBefore(version, until),
      hasVersions: from !== undefined,
    })),
);

const isBefore = (version, other) => version.localeCompare(other, 'en', { numeric: true }) < 0;

function filesWith(root, ...patterns) {
  const found = spawnSync('grep', ['-rlE', '--include=*.php', '--include=*.tpl', ...patterns, 'vendor'], { cwd: root });
  return String(found.stdout)
    .split('\n')
    .filter(Boolean)
    .map((file) => join(root, file));
}

/** A property is renamed in the class that declares it and, if it is not private, in every file. A method is too. */
export function rename(root, { className, member }) {
  const name = member.replace(/[$()]/g, '');
  const parts = className.split('\\');
  const [shortName, namespace] = [parts.pop(), parts.join('\\')];
  const own = filesWith(root, `^(final |abstract |readonly )*class ${shortName}\\b`).filter((file) =>
    readFileSync(file, 'utf8').includes(`namespace ${namespace};`),
  );
  const isMethod = member.endsWith('()');
  const isPrivate = own.some((file) => new RegExp(`private [^;(]*\\$${name}\\b`).test(readFileSync(file, 'utf8')));
  const isOwnOnly = !isMethod && isPrivate && name !== '__filename';
  const pattern = new RegExp(isMethod ? `(function |->|::)${name}(?=\\()` : `(\\$|->)${name}\\b(?!\\()`, 'g');
  let changes = 0;
  for (const file of isOwnOnly ? own : filesWith(root, `(function |->|::|\\$)${name}\\b`)) {
    const before = readFileSync(file, 'utf8');
    const after = before.replace(pattern, '$1renamedMember');
    if (after === before) continue;
    changes++;
    // The copy is made of hard links.
    rmSync(file);
    writeFileSync(file, after);
  }
  expect([own.length, changes > 0], `${className}::${member} is in this runner`).toEqual([1, true]);
}

const files = {
  'phpunit.xml': phpunitXml.replace(
    '</phpunit>',
    `<groups><exclude><group>slow</group></exclude></groups><php><ini name="memory_limit" value="128M"/></php></phpunit>`,
  ),
  'src/Unit.php': '<?php function unit() {\nreturn 1;\n}',
  'tests/ATest.php': testClass(
    'ATest',
    `function testPass() { require_once __DIR__ . '/../src/Unit.php'; $this->assertSame(1, unit()); }
    /** @depends testPass
      * @group slow */ #[\\PHPUnit\\Framework\\Attributes\\Depends('testPass'), \\PHPUnit\\Framework\\Attributes\\Group('slow')] function testSlow() ${passes}
    ${provider('rows')} function testRow($a) { $this->assertSame(1, $a); }
    static function rows() { return ['good' => [1], 'bad' => [new \\stdClass()]]; }
    function testSkip() { $this->markTestSkipped(); }
    function testOld() { @trigger_error('old', E_USER_DEPRECATED); $this->assertTrue(true); }
    function testFlaky() { $seen = is_file('mark'); touch('mark'); $this->assertTrue($seen); }`,
  ),
  'tests/BTest.php': testClass('BTest', `function testB() ${passes}`),
};

export function projectWithRenamed(runner, entry, more = files) {
  const root = makeProjectAround(runner, more);
  rename(root, entry);
  return root;
}

const isOurs = (notice) => /does not fully support|statuses are coarser/.test(notice);

/** One test that needs its dependency and is in an excluded group, which takes most extras. */
export function expectChosenTestRuns(root) {
  const { exit, statuses, summary } = run(root, 'tests/ATest.php:6');
  expect([exit, statuses]).toEqual([0, { 'ATest::testPass': 'passed', 'ATest::testSlow': 'passed' }]);
  return summary.notices.filter(isOurs);
}

/** Returns the notices of each kind of run. */
export function expectEveryRunIsRight(root, recordingOptions) {
  const all = {
    'ATest::testPass': 'passed',
    'ATest::testRow "good"': 'passed',
    'ATest::testRow "bad"': 'failed',
    'ATest::testSkip': 'skipped',
    // PHPUnit 10.0 tells of a silenced deprecation.
    'ATest::testOld': expect.stringMatching(/passed|warning/),
    'ATest::testFlaky': 'passed',
    'BTest::testB': 'passed',
  };
  const flaky = run(root, 'tests/ATest.php:11', '--retries', '1');
  expect([flaky.exit, flaky.statuses], flaky.summary.problems.join()).toEqual([0, { 'ATest::testFlaky': 'passed' }]);
  const runs = [run(root), run(root, '--parallel', '2'), ...(recordingOptions ? [run(root, ...recordingOptions)] : [])];
  for (const { statuses } of runs) expect(statuses).toEqual(all);
  expect(runs.slice(0, 2).map(({ exit }) => exit)).toEqual([1, 1]);
  return [expectChosenTestRuns(root), ...[flaky, ...runs].map(({ summary }) => summary.notices.filter(isOurs))];
}
