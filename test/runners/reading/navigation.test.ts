import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { until } from '../../support/client.mjs';
import { makeProject, phpunit, phpunitXml } from '../../support/project';
import { apply, autoloader, composerJson, editor, positionOf, read } from '../checks/editing';

const head = '<?php namespace Tests; use App\\Cart; use PHPUnit\\Framework\\Attributes as A;';
const [cartTest, otherTest, base] = ['tests/CartTest.php', 'tests/OtherTest.php', 'tests/Base.php'];
const files = {
  'composer.json': composerJson,
  'autoloader.php': autoloader,
  'phpunit.xml': phpunitXml.replace('<phpunit', '<phpunit bootstrap="autoloader.php"').replace(
    '</phpunit>',
    `<!--<extensions><bootstrap class="Angelov\\PHPUnitPHPVcr\\Extension">
      <parameter name="cassettesPath" value="tests/tapes"/></bootstrap></extensions>--></phpunit>`,
  ),
  'src/Cart.php': '<?php namespace App;\nclass Cart {\nfunction total() { return 1; } }',
  'src/Deep/Other.php': '<?php namespace App\\Deep;\nclass Other {}',
  'src/functions.php': '<?php namespace App;\nfunction helper() {}',
  [base]: `${head}
abstract class Base extends \\PHPUnit\\Framework\\TestCase {
/** @dataProvider shared */
function testShared($a) { $this->assertTrue(true); }
}`,
  [cartTest]: `${head}
#[A\\CoversClass(Cart::class), A\\CoversFunction('App\\helper')]
class CartTest extends Base {
#[A\\DataProvider('rows'), A\\Group('slow')]
function testRows($a) { $this->assertSame("a\\n\`\`\`", $a); }
/** @covers \\App\\Cart::total */
function testFirst() { $this->assertNotEmpty(self::rows(), 'self::rows()'); }
#[A\\Depends('testFirst')]
function testSecond() { $this->assertTrue(true); }
static function rows() { return ['one' => ["a\\n\`\`\`"], ["b\\n\`\`\`"]]; }
static function shared() { return [[1]]; }
}`,
  [otherTest]: `${head}
class OtherTest extends Base {
/**
 * @dataProvider Tests\\CartTest::rows
 * @group slow
 * @group net
 */
function testBorrowed($a) { $this->assertNotEmpty(CartTest::rows()); }
/** @dataProvider rows */
function testOwn($a) { $this->assertNotEmpty(static::rows()); }
#[A\\DependsExternal(CartTest::class, 'testFirst')]
function testLater() { $this->assertTrue(true); }
static function rows() { return [[1]]; }
static function shared() { return [[2]]; }
}`,
};

async function opened(more = {}, settings?) {
  const root = makeProject('10.5', { ...files, ...more });
  const client = await editor(root, [cartTest], { settings });
  const at = (feature, file, word, after?, params?) =>
    client.ask(feature, file, { position: positionOf(read(root, file), word, after), ...params });
  const places = async (...args) =>
    (await at(...args))
      ?.map(({ uri, range }) => `${relative(root, fileURLToPath(uri))}:${range.start.line + 1}`)
      .sort();
  return { root, client, at, places };
}

test('definition leads to what is covered, to subclasses, and between a test and its class', async () => {
  const { places } = await opened();
  const definition = (...args) => places('definition', ...args);
  expect(await definition(cartTest, 'Cart::class')).toEqual(['src/Cart.php:2']);
  expect(await definition(cartTest, 'helper')).toEqual(['src/functions.php:2']);
  expect(await definition(cartTest, 'total')).toEqual(['src/Cart.php:3']);
  expect(await definition(cartTest, 'Cart::total')).toEqual(['src/Cart.php:2']);
  expect(await definition(cartTest, 'slow')).toEqual([`${cartTest}:4`, `${otherTest}:5`]);
  expect(await definition(otherTest, 'testFirst')).toEqual([`${cartTest}:7`]);
  expect(await definition(base, 'shared')).toEqual([`${cartTest}:11`, `${otherTest}:14`]);
  expect(await definition(cartTest, 'CartTest')).toEqual(['src/Cart.php:2']);
  expect(await definition('src/Cart.php', 'Cart')).toEqual([`${cartTest}:3`]);
  expect(await definition(otherTest, 'OtherTest')).toEqual(['src/Deep/Other.php:2']);
  expect(await definition('src/Deep/Other.php', 'Other')).toEqual([`${otherTest}:2`]);
});

test('references are the names in metadata that lead to the same place', async () => {
  const { places } = await opened();
  const references = (file, word, after?, includeDeclaration = false) =>
    places('references', file, word, after, { context: { includeDeclaration } });
  expect(await references(cartTest, 'rows', 'static function')).toEqual([`${cartTest}:4`, `${otherTest}:4`]);
  expect(await references(otherTest, 'rows */', '', true)).toEqual([`${otherTest}:13`, `${otherTest}:9`]);
  expect(await references(cartTest, 'testFirst')).toEqual([`${cartTest}:8`, `${otherTest}:11`]);
  expect(await references(cartTest, 'shared')).toEqual([`${base}:3`]);
  expect(await references(cartTest, 'Cart::class')).toEqual([`${cartTest}:2`, `${cartTest}:6`]);
  expect(await references('src/Cart.php', 'total')).toEqual([`${cartTest}:6`]);
  expect(await references(otherTest, 'slow')).toEqual([`${cartTest}:4`, `${otherTest}:5`]);
});

test('elsewhere every request is answered with nothing', async () => {
  const { at } = await opened({}, { rename: true });
  for (const feature of ['definition', 'references', 'hover', 'completion', 'prepareRename']) {
    for (const word of ['assertSame', 'Base', 'self::rows', '$a'])
      expect(await at(feature, cartTest, word, '', { context: {} }), `${feature} ${word}`).toBeNull();
  }
});

test('completion offers what fits in half-typed metadata', async () => {
  const { client } = await opened();
  const complete = async (typed) => {
    const marked = files[cartTest].replace("#[A\\Depends('testFirst')]", typed);
    await client.change(cartTest, marked.replace('‸', ''));
    const list = await client.ask('completion', cartTest, { position: positionOf(marked, '‸') });
    return list?.items.map(
      ({ textEdit: { newText, range } }) => `${newText}@${range.start.character}-${range.end.character}`,
    );
  };
  expect(await complete('/** @dataProvider ‸ */')).toEqual(['rows@18-18', 'shared@18-18']);
  expect(await complete("#[A\\DataProvider('r‸ow')]")).toEqual(['rows@18-21', 'shared@18-21']);
  expect(await complete("#[A\\DataProvider('‸")).toEqual(['rows@18-18', 'shared@18-18']);
  expect(await complete('/** @depends clone te‸ */')).toEqual([
    'testRows@19-21',
    'testFirst@19-21',
    'testShared@19-21',
  ]);
  expect(await complete("#[A\\DependsExternal(OtherTest::class, 'testB‸')]")).toContain('testBorrowed@39-44');
  expect(await complete('/** @dataProvider Tests\\OtherTest::‸ */')).toEqual(['rows@35-35', 'shared@35-35']);
  expect(await complete("#[A\\Group('‸')]")).toEqual(['net@11-11', 'slow@11-11']);
  expect(await complete('/** @group n‸ */')).toEqual(['net@11-12', 'slow@11-12']);
  expect(await complete('/** @covers ‸ */')).toEqual(['\\App\\Cart@12-12', '\\App\\Deep\\Other@12-12']);
  expect(await complete('/** @covers \\App\\Cart::‸ */')).toEqual(['total@23-23']);
  expect(await complete('#[A\\CoversClass(Car‸)]')).toEqual(['Cart::class@16-19']);
  expect(await complete("#[Route('‸')]")).toBeUndefined();
});

test("hover shows a provider's rows and users, and a test's last result with its diff", async () => {
  const { client, at } = await opened();
  const hover = async (...args) => (await at('hover', ...args))?.contents.value;
  const provider = await hover(cartTest, 'rows');
  expect(provider).toBe(
    '**2 data sets**\n\n````php\n"one" => ["a\\n```"]\n0 => ["b\\n```"]\n````\n\n' +
      '**Used by 2 tests**\n\n```text\nCartTest::testRows\nOtherTest::testBorrowed\n```',
  );
  expect(await hover(cartTest, 'rows', 'static function')).toBe(provider);
  expect(await hover(cartTest, 'testRows')).toBeUndefined();
  await client.run({ command: 'phptest.run' });
  const failed = await hover(cartTest, 'testRows');
  expect(failed).toMatch(/^\*\*✗ failed · .*\n\n````diff\nCartTest::testRows with data set #0\n/);
  expect(failed).toContain("--- Expected\n+++ Actual\n-'a\n+'b\n ```'\n````");
  expect(await hover(cartTest, 'testFirst', 'Depends')).toMatch(/^\*\*✓ passed · \d+ ms\*\*$/);
});

test('a provider has a lens and an action for the tests that use it', async () => {
  const { client } = await opened();
  const lenses = (await client.ask('codeLens', cartTest)).filter(({ command }) => command.title.includes('used by'));
  expect(
    lenses.map(({ range, command }) => [range.start.line + 1, command.title, command.command, ...command.arguments]),
  ).toEqual([
    [10, '▶ used by 2 tests', 'phptest.run', { ids: ['Tests\\CartTest::testRows', 'Tests\\OtherTest::testBorrowed'] }],
    [11, '▶ used by 1 test', 'phptest.run', { ids: ['Tests\\CartTest::testShared'] }],
  ]);
  const [action] = await client.ask('codeAction', cartTest, { range: lenses[0].range, context: { diagnostics: [] } });
  expect(action).toMatchObject({
    title: 'Run the 2 tests of rows',
    command: { arguments: lenses[0].command.arguments },
  });
  await client.open(otherTest, files[otherTest].replace('Tests\\CartTest::', ''));
  expect(JSON.stringify(await client.ask('codeLens', cartTest))).not.toContain('used by 2');
});

test('a cassette is found in the folder that the extension is given', async () => {
  const { places } = await opened({
    'phpunit.xml': files['phpunit.xml'].replace(/<!--|-->/g, ''),
    [cartTest]: `${head} use Angelov\\PHPUnitPHPVcr\\UseCassette;
#[UseCassette('all.yml')] class CartTest extends Base {
#[UseCassette(name: 'each.yml', separateCassettePerCase: true)] function testA() {}
#[UseCassette('absent.yml')] function testB() {} }`,
    'tests/tapes/all.yml': '',
    'tests/tapes/each-0.yml': '',
    'tests/tapes/each-1.yml': '',
  });
  expect(await places('definition', cartTest, 'all.yml')).toEqual(['tests/tapes/all.yml:1']);
  expect(await places('definition', cartTest, 'each')).toEqual([
    'tests/tapes/each-0.yml:1',
    'tests/tapes/each-1.yml:1',
  ]);
  expect(await places('definition', cartTest, 'absent')).toBeUndefined();
});

test('rename changes declarations, metadata and calls, leaves namesakes alone, and PHPUnit sees the same tests', async () => {
  const { root, client, at } = await opened({}, { rename: true });
  const totals = () => phpunit(root).stdout.trimEnd().split('\n').at(-1);
  const before = totals();
  expect(before).toMatch(/^Tests: 10, .* Failures: 1\.$/);
  const rename = async (file, word, newName) => {
    for (const changed of apply(root, await at('rename', file, word, '', { newName }))) await client.open(changed);
  };
  expect(await at('prepareRename', cartTest, 'rows')).toMatchObject({ placeholder: 'rows' });
  await rename(cartTest, 'rows', 'prices');
  await rename(cartTest, 'shared', 'common');
  await rename(cartTest, 'testFirst', 'testStart');
  const renamed = (text) => text.replaceAll('shared', 'common').replaceAll('testFirst', 'testStart');
  expect(read(root, base)).toBe(renamed(files[base]));
  expect(read(root, cartTest)).toBe(renamed(files[cartTest]).replace(/(?<!'self::)rows/g, 'prices'));
  expect(read(root, otherTest)).toBe(renamed(files[otherTest]).replaceAll('CartTest::rows', 'CartTest::prices'));
  expect(totals()).toBe(before);
});

test('rename refuses what would break a test, and is off by default', async () => {
  const constant = files[otherTest].replace(
    '/** @dataProvider rows */',
    "const R = 'rows'; #[A\\DataProvider(self::R)]",
  );
  const { at } = await opened({ [otherTest]: constant }, { rename: true });
  const rename = (file, word, newName, after = '') => at('rename', file, word, after, { newName });
  await expect(rename(cartTest, 'rows', 'a b')).rejects.toThrow('not a method name');
  await expect(rename(cartTest, 'rows', 'shared')).rejects.toThrow('already has a method');
  await expect(rename(cartTest, 'rows', 'testData')).rejects.toThrow('makes the method a test');
  await expect(rename(cartTest, 'testFirst', 'first')).rejects.toThrow('never runs');
  await expect(rename(otherTest, 'rows', 'more', 'static function')).rejects.toThrow('through a constant');
  expect(await (await opened()).at('prepareRename', cartTest, 'rows')).toBeNull();
});

test.each([
  [undefined, {}, false],
  [{ rename: true }, {}, true],
  [undefined, { '.phptest.json': '{"rename": true}' }, true],
])('with the settings %j and the files %j, rename is declared: %s', async (settings, more, isDeclared) => {
  const { client } = await opened(more);
  const { capabilities } = await client.request('initialize', {
    rootUri: client.uri(''),
    capabilities: {},
    initializationOptions: settings,
  });
  expect('renameProvider' in capabilities).toBe(isDeclared);
});

test('a client that can show documents is offered jumps as actions', async () => {
  const shown = [];
  const client = await editor(makeProject('10.5', files), [cartTest], {
    answer: (method, params) => shown.push({ method, ...params }),
    capabilities: { window: { showDocument: { support: true } } },
  });
  const jumps = async (line) => {
    const position = { line, character: 0 };
    const actions = await client.ask('codeAction', cartTest, {
      range: { start: position, end: position },
      context: { diagnostics: [] },
    });
    return actions
      .filter(({ command }) => command?.command === 'phptest.goTo')
      .map(({ title, command }) => [title, ...command.arguments]);
  };
  expect(await jumps(3)).toEqual([['Go to rows', { uri: client.uri(cartTest), line: 9 }]]);
  expect(await jumps(2)).toEqual([['Go to Cart', { uri: client.uri('src/Cart.php'), line: 1 }]]);
  await client.execute('phptest.goTo', [{ uri: client.uri(base), line: 2 }]);
  expect(await until(() => shown.find(({ method }) => method === 'window/showDocument'))).toMatchObject({
    uri: client.uri(base),
    selection: { start: { line: 2 } },
  });
});
