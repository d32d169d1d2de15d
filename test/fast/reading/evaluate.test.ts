// test/runners/reading/evaluate.test.ts holds the values that it does give to real PHP.
import { expect, test } from 'vitest';
import { evaluated } from '../../support/evaluated';

test.each([
  'time()',
  '(function () { throw new Exception(); return 1; })()',
  "strlen('é')",
  "sprintf('%5.2f', 1)",
  "in_array('1', [1])",
  'PHP_VERSION',
  "'1' == '01'",
  '(function () { while (true) {} })()',
  '(function () { $a = [1]; shuffle($a); return $a; })()',
  '(function () { $a = 1; $f = function () use (&$a) { $a++; }; $f(); return $a; })()',
  "str_repeat('x', 1 << 40)",
])('%s is unknown, not guessed', (code) => {
  expect(evaluated(code)).toBe('?');
});
