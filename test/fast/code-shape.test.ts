import { expect, test } from 'vitest';
import { Source } from '../../server/base/source';
import { codeShapeOf } from '../../server/coverage/code-shape';
import { essenceOf } from '../../server/php/syntax/essence';
import { readFacts } from '../../server/php/syntax/read';

test.each([
  ['$a = 1;', '$a=1; // one\r\n# two\n/* three */', true],
  ['return $a;', 'return\n\t$a ;', true],
  ['$a + +$b', '$a ++$b', false],
  ["'a b'", "'a  b'", false],
  ['"// a"', '"// b"', false],
  ['<<<A\n a\nA;', '<<<A\n  a\nA;', false],
  ['/** @group a */ f();', '/** @group b */ f();', false],
  ['#[A(1)] f();', '#[A(2)] f();', false],
  ['?> a <?php', '?>  a <?php', false],
  ['f(__LINE__);', '\nf(__LINE__);', false],
])('%j and %j mean the same: %s', (one, other, isSame) => {
  expect(essenceOf(one) === essenceOf(other)).toBe(isSame);
});

const code =
  '<?php namespace N;\nuse A\\Tax;\nclass C { const K = 1;\nfunction f($n = 1) { return Tax::of($n); }\nfunction g() { return 2; } }';

test.each([
  ['a body', 'return 2', 'return 3', ['N\\C::g']],
  ['a constant', 'K = 1', 'K = 2', ['outline']],
  ['a default', '$n = 1', '$n = 2', ['outline']],
  ['a function into a generator', 'return 2', 'yield 2', ['outline', 'N\\C::g']],
  ['an import that one body uses', 'A\\Tax', 'B\\Tax', ['N\\C::f']],
  ['an import that nothing uses', 'use A', 'use A\\Other;\nuse A', []],
])('changing %s changes just that', (_, from, to, changed) => {
  const [before, after] = [code, code.replace(from, to)].map((text) => {
    const { outline, bodies } = codeShapeOf(readFacts(new Source('a.php', text)));
    return { outline, ...bodies };
  });
  expect(Object.keys(after).filter((name) => after[name] !== before[name])).toEqual(changed);
});
