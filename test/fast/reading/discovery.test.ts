// test/runners/reading/discovery.test.ts holds the same providers to the real runner.
import { expect, test } from 'vitest';
import { dataSetsWrittenIn } from '../../../server/index/runnables';
import { dataFiles, providerCases, providerFiles } from '../../support/cases/data-sets';
import { inProcess } from '../../support/in-process';
import { writeFiles } from '../../support/project';

const file = 'tests/ATest.php';
const namesOf = (found) => found.dataSets()?.map(({ name }) => name) ?? null;
const providing = (code) => `<?php class ATest extends PHPUnit\\Framework\\TestCase {
    /** @dataProvider rows */
    function testA($a) {}
    static function rows() {
        ${code}
    }
}`;
const pest = { 'composer.json': '{"require-dev": {"pestphp/pest": "^3.0"}}' };

test('data sets are read from required files, unset variables and nowdocs, or are unknown', () => {
  const tests = inProcess('11.5', providerFiles).testsIn(file);
  expect(tests.map((found, at) => [providerCases[at][0], namesOf(found)])).toEqual(providerCases);
});

test.each([
  ['a provider', { [file]: providing('yield [1];\n        yield [2] 3;\n        yield [4];') }],
  ['a provider with an open quote', { [file]: providing("yield [1];\n        yield ['2];\n        yield [4];") }],
  [
    'a required file',
    {
      [file]: providing("return require 'tests/rows.php';"),
      'tests/rows.php': '<?php return [\n[1],\n[2] [3] 4,\n[5],\n];',
    },
  ],
  [
    'a file that requires itself',
    { [file]: providing("return require 'tests/rows.php';"), 'tests/rows.php': '<?php return require __FILE__;' },
  ],
  [
    'an attribute',
    {
      [file]: `<?php use PHPUnit\\Framework\\Attributes\\TestWith;\nclass ATest extends PHPUnit\\Framework\\TestCase {
        #[TestWith([1])]\n#[TestWith([2] 3)]\nfunction testA($a) {}\n}`,
    },
  ],
  ["Pest's dataset", { ...pest, [file]: "<?php\ntest('a', fn ($a) => 1)->with([\n1,\n2 3,\n4,\n]);\n" }],
])('with an error in %s, the data sets are unknown and not fewer', (_, files) => {
  expect(inProcess('11.5', files).testsIn(file).map(namesOf)).toEqual([null]);
});

test("a required file's data sets are at their own lines, and follow its creation and its edits", () => {
  const { root, workspace, pathOf, testsIn } = inProcess('11.5', {
    [file]: providing("return require 'tests/data/plain.php';"),
  });
  const data = pathOf('tests/data/plain.php');
  expect(testsIn(file).map(namesOf)).toEqual([null]);
  writeFiles(root, dataFiles);
  workspace.changedOnDisk([pathOf('tests/data')]);
  expect(dataSetsWrittenIn(workspace, data, true).map(({ place }) => place.source.slice(place))).toEqual([
    '[1]',
    "'two' => [Missing::class]",
  ]);
  workspace.setBuffer(data, "<?php return ['only' => [1]];");
  expect(testsIn(file).map(namesOf)).toEqual([['"only"']]);
});

test('Pest takes its data sets from a required file too', () => {
  const { workspace, pathOf, testsIn } = inProcess('11.5', {
    ...pest,
    ...dataFiles,
    [file]: "<?php test('a', fn ($a) => 1)->with(require __DIR__ . '/beside.php');",
  });
  expect(testsIn(file).map(namesOf)).toEqual([['dataset "beside"']]);
  expect(dataSetsWrittenIn(workspace, pathOf('tests/beside.php'), true)).toHaveLength(1);
});

test("a relative path is unknown when the bootstrap file changes PHP's working directory", () => {
  const { testsIn } = inProcess('11.5', {
    ...dataFiles,
    'phpunit.xml':
      '<phpunit bootstrap="boot.php"><testsuite name="all"><directory>tests</directory></testsuite></phpunit>',
    'boot.php': "<?php chdir('elsewhere');",
    [file]: providing("return require 'tests/data/plain.php';"),
  });
  expect(testsIn(file).map(namesOf)).toEqual([null]);
});
