import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseXml } from '../../../server/base/xml/document';
import { descend } from '../../../server/base/xml/element';
import { frameworks } from '../../../server/frameworks/all';
import { Workspace } from '../../../server/index/workspace';
import { providerCases, providerFiles } from '../../support/cases/data-sets';
import { annotationVersions, cli, makeProject, phpunit, versions } from '../../support/project';

/** Each form is written as the version reads it: an annotation up to 9, an attribute after. */
function project(version) {
  const old = version === '9.6';
  const mark = (annotation, attribute) => (old ? `/** @${annotation} */` : `#[A\\${attribute}]`);
  const provider = (name) => mark(`dataProvider ${name}`, `DataProvider('${name}')`);
  const head = '<?php namespace App; use PHPUnit\\Framework\\{Attributes as A, TestCase};';
  const plain = (name) => `${head} class ${name} extends TestCase { function testIt() {} }`;
  return {
    'phpunit.xml': `<phpunit bootstrap="boot.php" cacheResult="false" defaultTestSuite="main,other">
      <testsuites>
        <testsuite name="main">
          <directory>tests</directory>
          <exclude>tests/left-out</exclude><exclude>tests/NotThisTest.php</exclude>
          <file>single/Single.php</file>
        </testsuite>
        <testsuite name="other">
          <directory prefix="Check" suffix=".php">modules/*/checks</directory>
          <directory suffix=".phpt">scripts</directory>
        </testsuite>
        <testsuite name="not by default"><directory>slow</directory></testsuite>
      </testsuites></phpunit>`,
    'composer.json': '{"autoload": {"psr-4": {"Lib\\\\": "lib"}}}',
    'boot.php': `<?php spl_autoload_register(function ($name) {
      if (is_file($file = __DIR__ . '/lib/' . substr($name, 4) . '.php')) require $file; });`,
    'lib/Root.php': `<?php namespace Lib; abstract class Root extends \\phpunit\\framework\\TESTCASE { function testRoot() {} }`,
    'lib/Middle.php': `<?php namespace Lib; use PHPUnit\\Framework\\Attributes as A;
      abstract class Middle extends Root { use Outer; const NAMES = ['m'];
        ${provider('rows')} function testInherited($a) {}
        static function rows() { return array_fill_keys(static::NAMES, [1]); } }`,
    'lib/Outer.php': '<?php namespace Lib; trait Outer { use Inner { hidden as public testShown; } }',
    'lib/Inner.php': '<?php namespace Lib; trait Inner { private function hidden() {} function testInner() {} }',
    'lib/Data.php': `<?php namespace Lib; class Data { static function more() { yield 'x' => [1]; yield [2]; } }`,
    'tests/DeepTest.php': `${head} use Lib\\Middle as Base; class DeepTest extends Base { const NAMES = ['d', 'e']; }`,
    'tests/OverrideTest.php': `${head} class OverrideTest extends \\Lib\\Middle {
      static function ROWS() { return [...parent::rows(), [2]]; } function TESTROOT() {} }`,
    'tests/GroupsTest.php': `${head}
      ${mark('group outer', "Group('outer')")} class GroupsTest extends TestCase {
        ${mark('group inner', "Group('inner')")} function testGroup() {}
        ${mark('ticket T-1', "Ticket('T-1')")} function testTicket() {}
        ${mark('large', "Group('big')")} function testSize() {}
        /** @author someone */ function testAuthor() {}
        ${mark('dataProvider Lib\\Data::more', "DataProviderExternal(\\Lib\\Data::class, 'more')")} function testExternal($a) {}
        ${mark('testWith [1]\n', "TestWithJson('[1]')")} function testJson($a) {}
        ${provider('odd')} function testOdd($a) {}
        static function odd() { return [5 => [1], '7' => [1], [1], 'a "b"' => [1], "tab\\t\\x01" => [1], 'é' => [1]]; }
      }`,
    'tests/SmallTest.php': `${head} ${mark('small', 'Small')} class SmallTest extends TestCase { function testIt() {} }`,
    'tests/SeveralTest.php': `${plain('SeveralTest')} class SecondTest extends TestCase { function testIt() {} }`,
    'tests/OtherNameTest.php': plain('Unrelated'),
    'tests/AbstractTest.php': plain('AbstractTest').replace('class', 'abstract class'),
    'tests/Helper.php': plain('Helper'),
    'tests/NotThisTest.php': plain('NotThisTest'),
    'tests/left-out/GoneTest.php': plain('GoneTest'),
    'tests/.hidden/DotTest.php': plain('DotTest'),
    'single/Single.php': plain('Single'),
    'modules/a/checks/CheckOne.php': plain('CheckOne'),
    'modules/b/checks/deeper/CheckTwo.php': plain('CheckTwo'),
    'modules/b/checks/NoPrefix.php': plain('NoPrefix'),
    'modules/b/CheckOutside.php': plain('CheckOutside'),
    'scripts/hello.phpt': '--TEST--\nSays hello\n--FILE--\n<?php echo 1;\n--EXPECT--\n1\n',
    'slow/SlowTest.php': plain('SlowTest'),
  };
}

const listed = (root) => JSON.parse(cli(root, 'list', '--format', 'json').stdout).tests;

describe.each(versions)('PHPUnit %s', (version) => {
  test('suites, inheritance, rows and groups equal its own lists', () => {
    const root = makeProject(version, project(version));
    const ours = listed(root);
    const real = [...phpunit(root, '--list-tests').stdout.matchAll(/^ - (.*)$/gm)].map(([, name]) => name);
    const names = ours.flatMap(({ id, dataSets }) => (dataSets.length > 0 ? dataSets.map((name) => id + name) : [id]));
    expect(real.length).toBeGreaterThan(25);
    expect(names.sort()).toEqual(real.map((name) => name.replace(`${root}/`, '')).sort());

    phpunit(root, '--list-tests-xml', 'list.xml');
    const xml = parseXml(readFileSync(join(root, 'list.xml')));
    const inline = descend(xml, 'testCaseClass').flatMap((owner) =>
      owner.children.flatMap(({ attributes }) =>
        attributes.groups.split(',').map((group) => `${group} ${owner.attributes.name}::${attributes.name}`),
      ),
    );
    const apart = descend(xml, 'groups', 'group').flatMap(({ attributes, children }) =>
      children.map((member) => `${attributes.name} ${member.attributes.id.replace(/#.*/s, '')}`),
    );
    const groups = [...new Set([...inline, ...apart])].filter((pair) => !/^(?:default|__)/.test(pair));
    expect(groups.length).toBeGreaterThan(8);
    expect(ours.flatMap(({ id, groups }) => groups.map((group) => `${group} ${id}`)).sort()).toEqual(groups.sort());
  });
});

test.each(annotationVersions)('TestDox sentences equal those of PHPUnit %s', (version) => {
  const names = [
    'testAddsTwoItems',
    'test_snake_case_Name',
    'testHTTPStatus404Is',
    'testItem2',
    'testA1B',
    'test2Items',
  ];
  const methods = names.map((name) => `function ${name}() { $this->assertTrue(true); }`).join('\n');
  const root = makeProject(version, {
    'tests/ATest.php': `<?php class ATest extends PHPUnit\\Framework\\TestCase { ${methods}
      /** @testdox My own words */ function testOwn() { $this->assertTrue(true); } }`,
  });
  const real = [...phpunit(root, '--testdox').stdout.matchAll(/^ ✔ +(.*)$/gm)].map(([, sentence]) => sentence);
  expect(new Workspace(frameworks, [root]).allTests().map((found) => found.sentence())).toEqual(real);
});

test('a legacy project with no Composer, as CodeIgniter 3 has, is listed as PHPUnit lists it', () => {
  const root = makeProject('9.6', {
    'phpunit.xml': `<phpunit bootstrap="tests/Bootstrap.php" cacheResult="false"><testsuites><testsuite name="all">
      <directory suffix="test.php">tests/core</directory></testsuite></testsuites></phpunit>`,
    'tests/Bootstrap.php': `<?php class_alias('PHPUnit\\Framework\\TestCase', 'PHPUnit_Framework_TestCase');
      spl_autoload_register(function ($name) { if ($name === 'CI_TestCase') require __DIR__ . '/mocks/base.php'; });`,
    'tests/mocks/base.php': '<?php class CI_TestCase extends PHPUnit_Framework_TestCase { function test_base() {} }',
    'tests/core/Input_test.php':
      '<?php class Input_test extends CI_TestCase { function test_get() {} function set_up() {} }',
  });
  const real = [...phpunit(root, '--list-tests').stdout.matchAll(/^ - (.*)$/gm)].map(([, name]) => name);
  expect(real).toEqual(['Input_test::test_get', 'Input_test::test_base']);
  expect(listed(root).map(({ id }) => id)).toEqual(real);
});

test('the data sets of required files, unset variables and nowdocs are those that PHPUnit lists', () => {
  const { stdout } = phpunit(makeProject('11.5', providerFiles), '--list-tests');
  providerCases.forEach(([code, names], at) => {
    const real = [...stdout.matchAll(new RegExp(`^ - ATest::test${at}([#"].*)$`, 'gm'))].map(([, name]) => name);
    expect(real, code).toEqual(names ?? expect.arrayContaining([expect.any(String)]));
  });
});
