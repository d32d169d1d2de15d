import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, makeProject, phpunit, scratchFolder, versions, writeFiles } from '../../support/project';

const files = {
  'tests/Support/Base.php': `<?php namespace App\\Support;
    use PHPUnit\\Framework\\{TestCase as Root};
    trait One { function testShared() {} function testOnlyOne() {} function helper() {} }
    trait Two { function testShared() {} }
    abstract CLASS Base EXTENDS Root {
      const KEYS = ['x', 'y'];
      /** @dataProvider rows */ function testInherited($a) {}
      static function rows() { return ['base' => [1]]; }
      function testOverridden() {}
    }`,
  'tests/ATest.php': `<?php namespace App;
    require_once __DIR__ . '/Support/Base.php';
    use PHPUnit\\Framework\\Attributes\\{Test, TestWith};
    enum Suit: string { case Hearts = 'h'; case Spades = 's'; }
    final class ATest extends Support\\Base {
      use Support\\One, Support\\Two {
        Support\\One::testShared insteadof Support\\Two;
        Support\\Two::testShared as testFromTwo;
        testOnlyOne as protected;
      }
      /** @test */ function annotated() {}
      #[Test] function attributed() {}
      private function testPrivate() {}
      function testOverridden() {}
      static function rows() { yield 5 => [1]; yield 'k' => [2]; yield from [[3], 'z' => [4]]; }
      /**
       * @dataProvider loops
       * @dataProvider rows
       */
      function testLoops($a) {}
      static function loops() {
        $rows = [];
        foreach (static::KEYS as $i => $key) $rows[sprintf('%s-%d', strtoupper($key), $i)] = [$i];
        foreach (Suit::cases() as $suit) $rows["suit {$suit->value}"] = [$suit];
        for ($i = 0; $i < 2; $i++) $rows[] = [$i];
        return array_merge($rows, [[9]]);
      }
      /**
       * @testWith [1]
       *           [2]
       */
      function testInline($a) {}
      #[TestWith([1]), TestWith([2])] function testAttributeRows($a = 0) {}
    }`,
  'tests/PlainTest.php': '<?php class PlainTest { function testNot() {} }',
};

const listed = (root) => JSON.parse(cli(root, 'list', '--format', 'json').stdout).tests;

test.each(versions)('list equals --list-tests of PHPUnit %s', (version) => {
  const root = makeProject(version, files);
  const real = [...phpunit(root, '--list-tests').stdout.matchAll(/^ - (.*)$/gm)].map(([, name]) => name);
  const ours = listed(root).flatMap(({ id, dataSets }) =>
    dataSets.length > 0 ? dataSets.map((name) => id + name) : [id],
  );
  expect(real.length).toBeGreaterThan(8);
  expect(ours.sort()).toEqual(real.sort());
});

test('rows that only a run can tell are null', () => {
  const text = `<?php class ATest extends PHPUnit\\Framework\\TestCase {
    /** @dataProvider rows */ function testA($a) {}
    static function rows() { yield [0]; foreach (glob('*') as $file) yield [$file]; } }`;
  expect(listed(makeProject('11.5', { 'tests/ATest.php': text }))).toMatchObject([{ dataSets: null }]);
});

test('parents are found in vendor/, through the maps that Composer wrote', () => {
  const root = scratchFolder();
  const parent = (name, base) =>
    `<?php namespace Kit; abstract class ${name} extends ${base} { function test${name}() {} }`;
  writeFiles(root, {
    'composer.json': JSON.stringify({
      repositories: [{ type: 'path', url: 'kit', options: { symlink: false } }, { packagist: false }],
      require: { 'kit/kit': '1.0.0' },
    }),
    'kit/composer.json': JSON.stringify({
      name: 'kit/kit',
      version: '1.0.0',
      autoload: { 'psr-4': { 'Kit\\': 'src' }, classmap: ['odd'] },
    }),
    'kit/src/Near.php': parent('Near', 'Far'),
    'kit/odd/anything.php': parent('Far', '\\PHPUnit\\Framework\\TestCase'),
    'tests/ATest.php': '<?php class ATest extends Kit\\Near {}',
  });
  execFileSync('composer', ['install', '--quiet', '--no-interaction'], { cwd: root });
  rmSync(join(root, 'kit'), { recursive: true });
  expect(listed(root).map(({ id, file }) => [id, file])).toEqual([
    ['ATest::testNear', 'vendor/kit/kit/src/Near.php'],
    ['ATest::testFar', 'vendor/kit/kit/odd/anything.php'],
  ]);
});
