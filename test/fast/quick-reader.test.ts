// The quick reader and the skeleton must give the same facts as tree-sitter's parse of the whole text.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Source } from '../../server/base/source';
import { classKinds } from '../../server/php/syntax/classes';
import { declarationsOf } from '../../server/php/syntax/declarations';
import { scopeAt } from '../../server/php/syntax/facts';
import { quickly } from '../../server/php/syntax/quick/cursor';
import { declarations } from '../../server/php/syntax/quick/declarations';
import { expressionIn, readFacts, statementsIn } from '../../server/php/syntax/read';
import { statementOf } from '../../server/php/syntax/statements';
import { withSyntax } from '../../server/php/syntax/tree';
import { repository } from '../support/project';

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

/** Undefined for the few sound forms that the grammar refuses, such as `as` straight after a heredoc. */
function wholeParse(source) {
  const uncut = { text: source.text, sourceOffset: (offset) => offset, comments: [], shape: 'sound' };
  return withSyntax(source, uncut, (root) => {
    if (root.hasError) return undefined;
    const spans = root.node
      .descendantsOfType('comment')
      .map((node) => ({ start: node.startIndex, end: node.endIndex }));
    const facts = declarationsOf(root, spans);
    const bodies = root.children
      .filter(({ type }) => type in classKinds)
      .flatMap((declaration) => declaration.children.at(-1).children)
      .flatMap((member) => member.child('compound_statement') ?? []);
    return {
      facts,
      bodies: bodies.map((body) => body.children.map((node) => statementOf(node, scopeAt(facts, body.start)))),
    };
  });
}

/** Reads the arrays that a shortcut left for later. */
function filled(facts, data) {
  if (data?.kind === 'unread-array') return filled(facts, expressionIn(facts, data));
  if (typeof data !== 'object' || data === null || data instanceof Source) return data;
  if (Array.isArray(data)) return data.map((item) => filled(facts, item));
  return Object.fromEntries(Object.entries(data).map(([key, item]) => [key, filled(facts, item)]));
}

function withShortcuts(source) {
  const facts = readFacts(source);
  const methods = facts.classes.filter(({ conditional }) => !conditional).flatMap((declared) => declared.methods);
  return filled(facts, {
    facts,
    bodies: methods.flatMap(({ body }) => (body ? [statementsIn(facts, body).statements] : [])),
  });
}

const isReadQuickly = (source) =>
  quickly(() => declarations(source, { start: 5, end: source.text.length })) !== undefined;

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

const sortedKeys = (value) =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** EVERY_FILE=1 takes every file of every runner. */
test("the shortcuts agree with a whole parse on the installed runners' own source", { timeout: 600_000 }, () => {
  const folders = process.env.EVERY_FILE
    ? ['.']
    : [
        'phpunit-9.6/vendor/phpunit/phpunit/src',
        'phpunit-13.4/vendor/phpunit/phpunit/src',
        'pest-4/vendor/pestphp/pest/src',
      ];
  const paths = folders
    .map((folder) => join(repository, 'fixtures/runners', folder))
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true })
        .sort()
        .map((name) => join(folder, name)),
    )
    .filter((path) => path.endsWith('.php'))
    .filter((_, at) => process.env.EVERY_FILE || at % 4 === 0);
  const sources = paths.map((path) => new Source(path, readFileSync(path, 'utf8'))).filter(isReadQuickly);
  expect(sources.length).toBeGreaterThan(paths.length / 2);
  const asText = (read) =>
    JSON.stringify(read, (_, value) => (value instanceof Source ? undefined : sortedKeys(value)));
  for (const source of sources) {
    const whole = wholeParse(source);
    // Comparing the texts is much quicker; `toEqual` is there to show the difference.
    if (whole && asText(withShortcuts(source)) !== asText(whole))
      expect.soft(withShortcuts(source), source.path).toEqual(whole);
  }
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
