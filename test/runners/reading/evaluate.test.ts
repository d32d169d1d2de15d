import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { evaluated } from '../../support/evaluated';

const known = String.raw`
array_merge([1, 'a' => 2], [5 => 3, 'a' => 4])
array_replace([1, 2], [1 => 'x', 'k' => 3])
array_values(['a' => 1, 'b' => 2]) + array_keys(['c' => 1, 'd' => 2, '3' => 3])
array_flip(['a', '1', 7])
array_reverse(['a' => 1, 2, 3])
[array_slice([1, 'a' => 2, 3, 4], 1, 2), array_slice([1, 2, 3], -2), array_slice([1, 2, 3], 0, -1), array_slice([1], 5)]
[array_fill_keys(['a', 1], 0), array_fill(3, 2, 'x'), array_combine(['a', 'b'], [1, 2]), array_chunk([1, 'k' => 2, 3], 2)]
[array_map(fn ($n) => [$n * 2], ['a' => 1, 2]), array_map('strtoupper', ['a']), array_filter([0, 1, '0', 'a', null, []])]
array_filter([1, 2, 3, 4], function ($n) { return $n % 2 === 0; })
[array_key_exists('1', [1 => null]), in_array('1', [1], true), count([1, [2, 3]])]
iterator_to_array((function () { yield 1; yield 'k' => 2; yield from [3]; })())
iterator_to_array((function () { yield 1; yield from [3]; })(), false)
[range(1, 7, 3), range(3, 1), range('a', 'c')]
[is_array([]), is_string(1), is_int(1), is_null(null)]
sprintf('%s-%03d %% %1$s', 'a', 7)
[implode(', ', [1, 'b', true, null]), explode('-', 'a--b'), str_split('abc'), str_repeat('ab', 2)]
[str_replace(['a', 'b'], ['b', 'c'], 'ab'), str_replace('a', '$&', 'aa'), str_replace(['a', 'b'], ['x'], 'ab')]
[str_contains('abc', ''), str_starts_with('abc', 'b'), str_ends_with('abc', 'bc')]
[strtolower('Ab'), ucfirst('ab'), lcfirst('AB'), strlen('abc'), strval(1.5)]
[substr('abcdef', -3, 2), substr('abc', 5), substr('abc', 1, -5), trim(" a\n"), ltrim('xxa', 'x'), rtrim('a/', '/')]
[basename('/a/b.php'), min(3, 1), max(3, 1), abs(-2)]
[7 / 2, 6 / 2, -7 % 3, 2 ** 3, 1 << 4 | 1, 6 & 3, 1 + 2 * 3, 'n' . 1 . true, -1, 0x1F, 0b11, 017, 1_000]
[1 === '1', 'a' == 'a', 1 < 2 && !false, null ?? 'd', 0 ?: 'e', (int) '12', (string) 3, (bool) '0', (array) 'a']
[true => 1, null => 2, 1.9 => 3, '08' => 4, '-1' => 5, ...['k' => 6, 7]]
["a\tb\x41\101\u{e9}\$\q", 'a\n\'\\']
(function () { $r = []; for ($i = 0; $i < 5; ++$i) { if ($i === 1) continue; elseif ($i > 3) break; $r["n{$i}"][] = $i; } return $r; })()
(function () { $a = [1]; $b = $a; $a[] = 2; $c = $a; $b[] = 3; $a[0] = 4; $c['k'] = $c; $a[] = $b; return [$a, $b, $c, count($b)]; })()
(function () { [$a, ['k' => $b]] = [1, ['k' => 2]]; $s = 'x'; $s .= $a; while ($b--) $s .= "-$b"; return $s; })()`
  .trim()
  .split('\n');

test('pure code gives what PHP gives', () => {
  const script = `<?php error_reporting(0); function plain($v) {
      return is_array($v) ? array_map(fn ($k) => [$k, plain($v[$k])], array_keys($v)) : $v; }
    echo json_encode([${known.map((code) => `plain(${code})`).join(',\n')}]);`;
  const real = JSON.parse(execFileSync('php', { input: script, encoding: 'utf8' }));
  known.forEach((code, index) => {
    expect(evaluated(code), code).toEqual(real[index]);
  });
});
