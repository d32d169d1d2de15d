// test/runners/checks/oracle.test.ts holds the same cases to the real runners.
import { expect, test } from 'vitest';
import { staticCodes } from '../../server/project/codes';
import { expectedFindings, fixturesFor, head, isBeside, projectFiles } from '../support/cases/check-fixtures';
import { cases } from '../support/cases/checks';
import { inProcess } from '../support/in-process';
import { versions } from '../support/project';

test('every code of PHPUnit has cases', () => {
  const others = ['dataset-not-found', 'test-duplicate-name', 'config-invalid'];
  expect(Object.keys(cases).sort()).toEqual(staticCodes.filter((code) => !others.includes(code)).sort());
});

test.each(versions)('on PHPUnit %s each check fires where its cases say, and its fix leaves no finding', (version) => {
  const fixtures = fixturesFor(version);
  const { workspace, pathOf, findingsIn, edited } = inProcess(version, projectFiles(fixtures));
  const findingsOf = (fixture) => findingsIn(fixture.file).filter(({ code }) => !isBeside(code, fixture));
  const shown = ({ place, severity, code }) => {
    const { line, character } = place.source.positionAt(place.start);
    return `${line + 1}:${character + 1} ${severity} ${code}`;
  };
  for (const fixture of fixtures) {
    const findings = findingsOf(fixture);
    const source = fixture.text.slice(head.length);
    expect.soft(findings.map(shown), source).toEqual(expectedFindings(fixture));
    if (!fixture.fix || fixture.verdict === 'fine') continue;
    const fix = findings[0]?.fixes().find(({ title }) => title.startsWith(fixture.fix));
    for (const [file, text] of Object.entries(edited(fix?.edits ?? []))) workspace.setBuffer(pathOf(file), text);
    expect.soft(findingsOf(fixture).map(shown), `${fixture.fix}\n${source}`).toEqual([]);
  }
});

test.each([
  ["test('a', function ($n) {});", ['provider-missing']],
  ["test('a', function ($n = 1) {})->skip();", ['provider-missing']],
  ["test('a', function ($n) {})->with([1]);", []],
  ["test('a', function ($n) {})->repeat(2);", []],
  ["test('a', fn () => 1); test('b', function ($n) {})->depends('a');", []],
  ["describe('a', function () { test('b', function ($n) {}); })->with([1]);", []],
  ["$test = test('a', function ($n) {}); $test->with([1]);", []],
  ["test('a', function (int $n) {})->with([1, fn () => 1]);", []],
  ["test('a', function (int $n) {})->with(['1', null, [[1]]]);", Array(3).fill('data-set-type')],
  ["test('a', function (Money $a, Cart $b) {})->with(['k' => [new Money(), 1]]);", ['data-set-type']],
  ["test('a', function (int $a, array $b) {})->with([['b' => [], 'a' => 1]]);", []],
  ["test('a', function (int $n) {})->with(['one'])->throws(TypeError::class);", []],
])('in Pest, %s gives %j', (code, expected) => {
  const { findingsIn } = inProcess('11.5', {
    'composer.json': '{"require-dev": {"pestphp/pest": "^3.0"}}',
    'tests/ATest.php': `<?php ${code}`,
  });
  expect(findingsIn('tests/ATest.php').map((found) => found.code)).toEqual(expected);
});

test('a provider is not unused when a subclass, two files away, or a helper names it', () => {
  const rows = (name) => `static function ${name}() { return [[1]]; }`;
  const { findingsIn } = inProcess('11.5', {
    'tests/ATest.php': `<?php class ATest extends PHPUnit\\Framework\\TestCase {
      function testA() {} ${rows('inherited')} ${rows('borrowed')} ${rows('spare')} }`,
    'tests/Middle.php': '<?php abstract class Middle extends ATest {}',
    'tests/BTest.php': '<?php class BTest extends Middle { /** @dataProvider inherited */ function testB($a) {} }',
    'tests/Helper.php': '<?php class Helper { function all() { return ATest::borrowed(); } }',
    'tests/CTest.php': `<?php class CTest extends PHPUnit\\Framework\\TestCase { function testC() { spare(); } }`,
  });
  expect(findingsIn('tests/ATest.php').map(({ message }) => message)).toEqual([
    'No test uses the data provider "spare".',
  ]);
});

test('a covered class is not missing for its letter case, in the project or in a package', () => {
  const covered = ['App\\UserId', 'app\\USERID::get', 'Lib\\deep\\THING', 'Lib\\Deep\\Gone'];
  const { findingsIn } = inProcess('11.5', {
    'composer.json': '{"autoload": {"psr-4": {"App\\\\": "src/"}}}',
    'src/UserID.php': '<?php namespace App; class UserID { function get() {} }',
    'vendor/autoload.php': '<?php',
    'vendor/composer/autoload_psr4.php': "<?php return array(\n    'Lib\\\\' => array($vendorDir . '/lib'),\n);",
    'vendor/lib/Deep/Thing.php': '<?php namespace Lib\\Deep; class Thing {}',
    'tests/ATest.php': `<?php /**\n${covered.map((name) => ` * @covers \\${name}\n`).join('')} */
      class ATest extends PHPUnit\\Framework\\TestCase { function testA() {} }`,
  });
  const missing = findingsIn('tests/ATest.php').filter(({ code }) => code === 'covers-not-found');
  expect(missing.map(({ place }) => place.source.slice(place))).toEqual(['\\Lib\\Deep\\Gone']);
});
