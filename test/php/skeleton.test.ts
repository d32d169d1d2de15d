import fc from 'fast-check';
import { expect, test } from 'vitest';
import { declarationsOf } from '../../server/php/declarations';
import { readFacts } from '../../server/php/read';
import { Source } from '../../server/php/source';
import { withSyntax } from '../../server/php/syntax';

const statements = [
  `$a = '} \\' {';`,
  `$b = "{$a["}"]} \\" }";`,
  '// } \' "\n',
  '# { \n',
  '/* } function x() { */',
  'if ($a) { $f = function () use ($a) { return 1; }; }',
  "$c = <<<TEXT\n  } ' {\n    public function testNo() {\n  TEXT;",
  "$d = <<<'RAW'\n}\nRAW;",
  '$e = new class { public function testInner() {} };',
  'yield [1, [2, "]"]];',
  '$g = $a << 2 < 3;',
  '$h = "é😀";',
];
const member = fc.oneof(
  fc.constantFrom('const A = [[1], [2]];', 'use T;', "private static $p = ['}'];"),
  fc
    .tuple(
      fc.constantFrom('', "#[A('}'), B(x: 1)] "),
      fc.constantFrom('', 'public ', 'PRIVATE STATIC '),
      fc.constantFrom('', 'int $a = 1, ...$b', "$a = '{'"),
      fc.array(fc.constantFrom(...statements), { maxLength: 4 }),
    )
    .map(
      ([attribute, modifiers, parameters, body]) =>
        `${attribute}${modifiers}function m(${parameters}) {\n${body.join('\n')}\n    }`,
    ),
);
const file = fc
  .tuple(fc.array(member, { maxLength: 5 }), fc.constantFrom('\n', '\r\n'))
  .map(([members, lineEnd]) =>
    `<?php\nnamespace N;\nuse A\\{B, C as D};\nclass X extends D {\n    ${members.join('\n    ')}\n}\n`.replaceAll(
      '\n',
      lineEnd,
    ),
  );

test('cutting out bodies and rows gives the same facts as a whole parse', () => {
  fc.assert(
    fc.property(file, (text) => {
      const source = new Source('X.php', text);
      const uncut = { text, sourceOffset: (offset) => offset, comments: [], shape: 'sound' };
      const whole = withSyntax(source, uncut, (root) => (root.hasError ? undefined : declarationsOf(root, [])));
      expect(readFacts(source)).toEqual(whole);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('PHP 8.5 syntax that the grammar lacks loses no neighbouring test', () => {
  const text = `<?php class X {
    function testA() { (void) clone($this, ['a' => 1]); }
    function __construct(final public int $x) {}
    function testB() {}
  }`;
  const names = readFacts(new Source('X.php', text)).classes[0].methods.map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(['testA', 'testB']));
});
