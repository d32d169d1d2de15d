// Providers with the names of their data sets, or null where only a run can tell.

export const dataFiles = {
  'tests/data/plain.php':
    "<?php\ndeclare(strict_types=1);\nuse App\\Missing;\nreturn [\n[1],\n'two' => [Missing::class],\n];",
  'tests/data/built.php':
    '<?php function built() { foreach ([1, 2] as $n) $all[] = [$n]; return $all; } return built();',
  'tests/data/shares.php': '<?php $rows[$name] = [1];',
  'tests/data/outer.php': "<?php return ['first' => [0]] + (require __DIR__ . '/plain.php');",
  'tests/data/once.php': '<?php return [[1]];',
  'tests/beside.php': "<?php return ['beside' => [1]];",
};

export const providerCases = [
  ["return require 'tests/data/plain.php';", ['#0', '"two"']],
  ["return include(dirname(__FILE__, 2) . DIRECTORY_SEPARATOR . 'tests/data/outer.php');", ['"first"', '#0', '"two"']],
  ["return require 'beside.php';", ['"beside"']],
  ["yield from require __DIR__ . '/data/built.php';", ['#0', '#1']],
  ["$name = 'shared'; require __DIR__ . '/data/shares.php'; return $rows;", ['"shared"']],
  ["return require_once __DIR__ . '/data/once.php';", null],
  ['return [__DIR__ => [1]];', null],
  ["$rows[] = [1]; $rows['k'][] = 1; return $rows;", ['#0', '"k"']],
  ['if (time()) { $rows[] = [1]; } $rows[] = [2]; return $rows;', null],
  ["preg_match_all('/a/', 'a', $rows); $rows[] = [2]; return $rows;", null],
  ['static $rows; $rows[] = [1]; return $rows;', null],
  [
    "yield 'a' => [<<<'T'\n  $a\n  T];\nyield 'b' => [\"\\$b\"];\nyield 'c' => [<<<'T'\n  $c\n  T];",
    ['"a"', '"b"', '"c"'],
  ],
  ['$n = 1 - 1; yield <<<T\n  a\\$b\n  T => [<<<T\n  {$n}\n  T];\nyield [2];', ['"a$b"', '#0']],
];

export const providerFiles = {
  ...dataFiles,
  'tests/ATest.php': `<?php class ATest extends PHPUnit\\Framework\\TestCase {\n${providerCases
    .map(
      ([code], at) => `#[PHPUnit\\Framework\\Attributes\\DataProvider('rows${at}')] function test${at}($a) {}
        static function rows${at}() { ${code} }\n`,
    )
    .join('')}}`,
};
