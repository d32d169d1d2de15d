// The quick reader and the skeleton must give the same facts as tree-sitter's parse of the whole text.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Source } from '../../../server/base/source';
import { readFacts } from '../../../server/php/syntax/read';
import { isReadQuickly, wholeParse, withShortcuts } from '../../support/whole-parse';

const any = fc.constantFrom;
const spell = (parts, ...holes) =>
  fc.tuple(...holes).map((values) => parts.map((part, index) => part + (values[index] ?? '')).join(''));
const several = (item, separator, maxLength = 3) => fc.array(item, { maxLength }).map((items) => items.join(separator));
/** Mostly what the quick reader knows, so that both ways are taken often. */
const mostly = (common, rare) => fc.oneof({ arbitrary: common, weight: 30 }, { arbitrary: rare, weight: 1 });

const comments = ['/** @test\n * @group a */', '/* } function x() { */', '// } \' "\n', '# { \n'];
const comment = any('', '', ...comments.map((text) => `${text} `));
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    mostly(
      any(
        '1',
        '-2.5',
        '0x1f',
        'null',
        'true',
        '$a',
        "'} \\' ]'",
        '"\\t{é😀"',
        'B::C',
        'static::class',
        '\\PHP_EOL',
        'X',
      ),
      any('"{$a["}"]}"', '1 + 2 * 3', '(int) $a', 'NULL', '$a ? 1 : 2', 'new class { function testInner() {} }', '1e3'),
    ),
    any("<<<TEXT\n  } ' {\n    public function testNo() {\n  TEXT", "<<<'RAW'\n}\nRAW"),
    spell`[${several(fc.oneof(tie('value'), spell`${comment}'k' => ${tie('value')}`, any('...$a')), ', ')}]`,
    spell`${any('f', 'new D', 'self::m', '$a->m', 'array', '(new B())->m')}(${several(tie('value'), ',')})`,
    spell`g(name: ${tie('value')}, ...$a[0])`,
    spell`('a'.(${tie('value')}) . $a->b)`,
    spell`(static fn (int $x = 1): ?D => ${tie('value')})`,
    any("function () use (&$a, $b) { return '}'; }"),
  ),
}));
const statement = mostly(
  fc.oneof(
    spell`${any('return', 'yield', "yield 'k' =>", 'yield from', '$a =', '$a[] =')} ${value};`,
    spell`foreach (${value} as $k => $v) { ${comment}yield $k => ${value}; }`,
  ),
  any('if ($a) { return; }', '$g = $a << 2 < 3;'),
);
const attribute = any('', '', "#[A('}'), B(x: [1, [2]])] ", '#[\\T] #[D\\E] ');
const member = fc.oneof(
  mostly(
    spell`${comment}${any('const A = [[1], [2]];', 'use T, U;', "private static ?array $p = ['}'];", 'public B&C $q;')}`,
    any('use T { a as b; }', 'const A = 1, B = 2;', 'var $v;'),
  ),
  spell`${comment}${attribute}${comment}${mostly(any('', 'public ', 'final protected static '), any('PRIVATE STATIC '))}function m(${any('', 'int|B $a = 1, &...$b', "#[S] private readonly ?D $a = '{',")})${any('', ': static')} {\n        ${several(statement, '\n        ')}\n    }`,
  spell`${comment}abstract public function n();`,
);
const file = fc
  .tuple(
    spell`<?php\n${comment}${any('', 'declare(strict_types=1);\n')}namespace N;\n${comment}${mostly(any('use A\\B;\nuse function A\\f as g;'), any('use A\\{B, C as D};'))}\n${any('', "require_once __DIR__.'/a.php';\n", 'function h($a) { return 1; }\n')}${comment}${attribute}${any('class X extends D implements I, J', 'final class X', 'abstract class X', 'trait X')} {\n    ${several(member, '\n    ', 4)}\n}\n`,
    any('\n', '\r\n'),
  )
  .map(([text, lineEnd]) => text.replaceAll('\n', lineEnd));

test('every shortcut gives the same declarations, comments and statements as a whole parse', () => {
  const ways = { quick: 0, skeleton: 0 };
  fc.assert(
    fc.property(file, (text) => {
      const source = new Source('X.php', text);
      const whole = wholeParse(source);
      fc.pre(whole !== undefined);
      ways[isReadQuickly(source) ? 'quick' : 'skeleton']++;
      expect(withShortcuts(source)).toEqual(whole);
    }),
    { seed: 1, numRuns: 600 },
  );
  expect(Math.min(ways.quick, ways.skeleton)).toBeGreaterThan(40);
});

test('PHP 8.5 syntax that the grammar lacks loses no neighbouring test', () => {
  const text = `<?php class X {
    function testA() { (void) clone($this, ['a' => 1]); $a |> f(...); }
    function __construct(final public int $x) {}
    public private(set) string $name { get => 'a'; }
    #[A(static function () { return 1; })] function testB() {}
    #[B] const int C = 1;
    function testC() {}
  }`;
  const names = readFacts(new Source('X.php', text)).classes[0].methods.map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(['testA', 'testB', 'testC']));
});
