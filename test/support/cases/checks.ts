// The cases of each check: on which PHPUnit versions it fires, the members of a test class or a whole file, and the start
// of the title of the fix that mends it. Each gives a wrong file and a right one. The diagnostic starts at <here/>, or
// else at what is wrong. A `silentLoss` is a warning of ours where the runner says nothing, though what was written is lost.
import { composerJson } from './autoloading';

const onAll = [9, 10, 11, 12, 13];
const rows = 'static function rows() { return [[1]]; }';
const testA = 'function testA($a) { <passes/> }';
const provided = (provider, test = testA) => `${provider}\n<metadata>dataProvider rows</metadata>\n${test}`;
const named = (provider) => `${provider}\n<metadata>dataProvider <here/>rows</metadata>\n${testA}`;
const giving = (data, parameters = '$a') =>
  provided(`static function rows() { ${data} }`, `function testA(${parameters}) { <passes/> }`);
const first = 'function testFirst() { $this->assertTrue(true); return new \\stdClass(); }';
const depending = (value, more = first) =>
  `${more}\n<metadata>depends ${value}</metadata>\nfunction testA() { <passes/> }`;
const inClass = (head, members = 'function testA() { <passes/> }') =>
  `${head}\nclass ThisTest extends TestCase {\n${members}\n}`;

export const cases = {
  'provider-not-found': [
    [
      { error: onAll },
      `${rows}\n<metadata>dataProvider <wrong>rowz</wrong><right>ROWS</right></metadata>\n${testA}`,
      'Change to rows',
    ],
    [
      { error: onAll },
      `<metadata>dataProvider App\\Data::<wrong>rowz</wrong><right>rows</right></metadata>\n${testA}`,
      'Change to rows',
    ],
    [
      { error: onAll },
      `<metadata>dataProvider <wrong>App\\Dataa</wrong><right>App\\Data</right>::rows</metadata>\n${testA}`,
      'Change to App\\Data',
    ],
    [{ error: [9, 10, 11] }, `${rows}\n/** @dataProvider <wrong>self::</wrong>rows */\n${testA}`, 'Change to Tests\\'],
    [
      { error: [9, 10, 11] },
      `${rows}\n/** @dataProvider <right>Tests\\</right>ThisTest::rows */\n${testA}`,
      'Change to Tests\\',
    ],
    [
      { fine: [9], error: [10, 11] },
      `${rows}\n/** @dataProvider <here/>rows<wrong> some words</wrong><right>()</right> */\n${testA}`,
      'Change to rows',
    ],
    [
      { error: onAll },
      `${rows}\n<metadata>dataProvider <wrong>prices</wrong><right>rows</right></metadata>\nfunction testA(int $a<wrong>, ?string $b, float $c, array $d, \\Closure $e, \\App\\Suit $f, \\App\\Cart $g, bool $h</wrong>) { <passes/> }`,
      'Create data provider prices',
    ],
    [{ error: onAll }, `class <here/>ThisTest extends \\App\\Template { <right>${rows}</right> }`],
    [{ fine: onAll }, `class ThisTest extends \\App\\Template { use \\App\\Rows; }`],
  ],
  'provider-not-static': [
    [
      { fine: [9], warning: [10], error: [11, 12, 13] },
      named('public <right>static </right>function rows() { return [[1]]; }'),
      'Make rows public static',
    ],
    [
      { fine: [9], warning: [10], error: [11, 12, 13] },
      'class ThisTest extends \\App\\Template { <right>static </right>function <here/>rows() { return [[1]]; } }',
      'Make rows',
    ],
  ],
  'provider-not-public': [
    [
      { fine: [9], warning: [10], error: [11, 12, 13] },
      named('<wrong>private</wrong><right>public</right> static function rows() { return [[1]]; }'),
      'Make rows public static',
    ],
    [
      { fine: [9], warning: [10], error: [11, 12, 13] },
      named('final <wrong>protected</wrong><right>public</right> static function rows() { return [[1]]; }'),
      'Make rows public static',
    ],
  ],
  'provider-has-parameters': [
    [
      { fine: [9], warning: [10], error: [11, 12, 13] },
      named('static function rows(<wrong>$name = 1</wrong>) { return [[1]]; }'),
    ],
    [{ error: onAll }, named('static function rows(<wrong>$a, $b</wrong>) { return [[1]]; }')],
  ],
  'provider-is-test': [
    [
      { warning: onAll },
      `static function <wrong>testRows</wrong><right>rows</right>() { return [[1]]; }\n<metadata>dataProvider <here/><wrong>testRows</wrong><right>rows</right></metadata>\n${testA}`,
    ],
  ],
  'provider-empty': [
    [{ error: onAll }, named('static function rows() { return [<right>[1]</right>]; }')],
    [{ error: onAll }, named('static function rows() { <right>return </right>[[1]]; }')],
    [{ error: onAll }, named('static function rows() { foreach ([<right>1</right>] as $a) yield [$a]; }')],
    [
      { fine: onAll },
      `${rows} static function none() { return []; }\n<metadata>dataProvider none</metadata><metadata>dataProvider rows</metadata>\n${testA}`,
    ],
  ],
  'provider-unused': [
    [
      { hint: onAll },
      `static function <here/>rows() { return [[1]]; }\nfunction testA() { <passes/> <right>self::rows();</right> }`,
    ],
  ],
  'provider-missing': [
    [
      { fine: [9, 10], error: [11, 12, 13] },
      `function testFirst()<wrong>: void</wrong> { $this->assertTrue(true); }\n<metadata>depends testFirst</metadata>\nfunction <here/>testA($a) { <passes/> }`,
    ],
    [
      { error: onAll },
      'function <here/>testA(int $a<right> = 1</right>, ...$more) { <passes/> }',
      'Create data provider aProvider',
    ],
    [
      { error: onAll },
      `${first}\n<metadata>depends testFirst</metadata>\nfunction <here/>testA(<wrong>int $b, </wrong>$a) { <passes/> }`,
      'Create data provider',
    ],
  ],
  'data-set-duplicate-key': [
    [{ error: onAll }, giving("yield 'a' => [1]; <here/>yield '<wrong>a</wrong><right>b</right>' => [2];")],
    [{ silentLoss: onAll }, giving("return [<here/>'a' => [1], '<wrong>a</wrong><right>b</right>' => [2]];")],
    [{ fine: onAll }, giving('yield 0 => [1]; yield 0 => [2];')],
    [{ fine: [9, 10, 11, 12], error: [13] }, giving("return [<here/>'<right>a</right>' => [1]];")],
    [
      { silentLoss: [9], error: [10, 11, 12, 13] },
      `static function one() { return ['a' => [1]]; } static function two() { return [<here/>'<wrong>a</wrong><right>b</right>' => [1]]; }\n<metadata>dataProvider one</metadata><metadata>dataProvider two</metadata>\n${testA}`,
    ],
    [
      { error: [11, 12, 13] },
      `#[A\\TestWith([1], 'a')] #[<here/>A\\TestWith([2], '<wrong>a</wrong><right>b</right>')]\n${testA}`,
    ],
  ],
  'data-set-not-array': [
    [{ error: [9, 10, 11] }, `/** @testWith <here/>[1]<right>\n</right> */\n${testA}`],
    [{ error: [9, 10, 11] }, `/** @testWith <wrong>['a']</wrong><right>["a"]</right>\n */\n${testA}`],
    [{ error: onAll }, giving('return [[1], <wrong>2</wrong><right>[2]</right>];')],
    [{ error: onAll }, giving("<here/>yield 'a' => <wrong>new \\ArrayObject([1])</wrong><right>[1]</right>;")],
  ],
  'data-set-arity': [
    [{ error: onAll }, giving('return [[1, 2], <wrong>[1]</wrong><right>[1, 2]</right>];', '$a, $b, $c = 3')],
    [{ fine: [9, 10, 11], warning: [12, 13] }, giving('return [<wrong>[1, 2]</wrong><right>[1]</right>];')],
    [{ fine: onAll }, giving('return [[1], [1, 2, 3]];', '$a, ...$more')],
    [
      { error: onAll },
      `${first} static function rows() { return [<wrong>[]</wrong><right>[1]</right>]; }\n<metadata>dataProvider rows</metadata><metadata>depends testFirst</metadata>\nfunction testA($a, $b) { <passes/> }`,
    ],
    [
      { fine: [9, 10], error: [11, 12, 13] },
      giving("return [<wrong>['b' => 1]</wrong><right>['a' => 1]</right>];", '$a, $b = 2'),
    ],
    [
      { error: [9, 10, 11] },
      '/**\n * @testWith [1, 2]\n *           <wrong>[1]</wrong><right>[3, 4]</right>\n */\nfunction testA($a, $b) { <passes/> }',
    ],
    [
      { error: [10, 11, 12, 13] },
      "#[<here/>A\\TestWithJson('[1<right>, 2</right>]')]\nfunction testA($a, $b) { <passes/> }",
    ],
    [
      { error: [10, 11] },
      '/** @testWith <wrong>[1]</wrong><right>[1, 2]</right>\n */\n#[A\\Test]\nfunction testA($a, $b) { <passes/> }',
    ],
    [
      { warning: [12, 13] },
      `static function rows() { return [<here/>[1, 2]]; }\n#[A\\DataProvider('rows'<right>, validateArgumentCount: false</right>)]\n${testA}`,
    ],
  ],
  'data-set-named-argument': [
    [
      { fine: onAll },
      `function testFirst(): void { $this->assertTrue(true); } static function rows() { return [['a' => 1]]; }\n<metadata>dataProvider rows</metadata><metadata>depends testFirst</metadata>\n${testA}`,
    ],
    [
      { fine: [9], warning: [10], error: [11, 12, 13] },
      giving("return [['<wrong>prise</wrong><right>price</right>' => 1]];", '$price'),
      'Change to price',
    ],
    [
      { fine: [9, 10], error: [11, 12, 13] },
      giving("return [['a' => 1, <wrong>2</wrong><right>'b' => 2</right>]];", '$a, $b'),
    ],
    [
      { fine: [9, 10], error: [11, 12, 13] },
      giving("return [[1, <here/>'<wrong>a</wrong><right>b</right>' => 2]];", '$a, $b = 1'),
    ],
    [{ fine: [9, 11, 12, 13], warning: [10] }, giving("return [['a' => 1, '<here/>other' => 2]];", '$a, ...$more')],
    [
      { fine: [9, 10], error: [11, 12, 13] },
      `${first} static function rows() { return [[<wrong>'a' => </wrong>1]]; }\n<metadata>dataProvider rows</metadata><metadata>depends testFirst</metadata>\nfunction testA($a, $b) { <passes/> }`,
    ],
  ],
  'data-set-type': [
    [{ error: onAll }, giving("return [[<wrong>'1'</wrong><right>1</right>]];", 'int $a')],
    [{ error: onAll }, giving('return [[<wrong>1.5</wrong><right>1</right>]];', 'int|string $a')],
    [{ error: onAll }, giving('return [[<here/>null]];', '<right>?</right>\\App\\Cart $a')],
    [{ error: onAll }, giving("return [[1, 2, <wrong>'x'</wrong><right>3</right>]];", 'int ...$a')],
    [{ error: onAll }, giving('return [[<wrong>new \\stdClass()</wrong><right>[]</right>]];', 'array $a')],
    [
      { error: [9, 10], fine: [11, 12, 13] },
      giving("return [[<wrong>'b' => 'x', 'a' => 1</wrong><right>1, 'x'</right>]];", 'int $a, $b'),
    ],
    [
      { fine: onAll },
      giving(
        "return [[1, null, 'strlen', [], false, 9007199254740993, PHP_INT_MAX, fn () => 1]];",
        'float $a, mixed $b, callable $c, iterable $d, string|false $e, int $f, int $g, \\Closure $h',
      ),
    ],
    [{ fine: onAll }, giving('return [[null]];', 'int $a = NULL')],
  ],
  'depends-not-found': [
    [{ error: onAll }, depending('<wrong>testFrist</wrong><right>testFirst</right>'), 'Change to testFirst'],
    [{ error: onAll }, depending('clone <wrong>testfirst</wrong><right>testFirst</right>'), 'Change to testFirst'],
    [
      { error: onAll },
      depending('shallowClone <wrong>helper</wrong><right>testFirst</right>', `${first} function helper() {}`),
    ],
    [
      { error: onAll },
      depending('Tests\\AaaTest::<wrong>testFirts</wrong><right>testFirst</right>', ''),
      'Change to testFirst',
    ],
    [{ error: onAll }, depending('clone Tests\\AaaTest::<wrong>testNope</wrong><right>testFirst</right>', '')],
    [
      { error: onAll },
      depending('shallowClone <wrong>Tests\\AabTest</wrong><right>Tests\\AaaTest</right>::testFirst', ''),
      'Change to Tests\\AaaTest',
    ],
    [{ error: onAll }, depending('<wrong>Tests\\Gone</wrong><right>Tests\\AaaTest</right>::class', '')],
    [{ error: onAll }, depending('clone <wrong>App\\Cart</wrong><right>Tests\\AaaTest</right>::class', '')],
    [
      { error: onAll },
      depending('shallowClone <wrong>Tests\\AAATest</wrong><right>Tests\\AaaTest</right>::testFirst', ''),
      'Change to Tests\\AaaTest',
    ],
    [
      { error: [9, 10, 11] },
      '/** @depends <wrong>\\</wrong>Tests\\AaaTest::testFirst */\nfunction testA() { <passes/> }',
      'Change to Tests\\AaaTest',
    ],
    [
      { error: [9, 10, 11] },
      `${first}\n/** @depends <here/>testFirst<wrong>()</wrong> */\nfunction testA() { <passes/> }`,
      'Change to testFirst',
    ],
    [{ fine: onAll }, `<metadata>depends testFirst</metadata>\n${testA}\n${first}`],
  ],
  'depends-cycle': [
    [{ error: onAll }, depending('<wrong>testA</wrong><right>testFirst</right>')],
    [
      { error: onAll },
      depending(
        '<here/>testB',
        `${first}\n<metadata>depends <here/><wrong>testA</wrong><right>testFirst</right></metadata>\nfunction testB() { $this->assertTrue(true); }`,
      ),
    ],
    [{ error: onAll }, depending('<wrong>Tests\\ThisTest</wrong><right>Tests\\AaaTest</right>::class', '')],
  ],
  'covers-not-found': [
    [
      { fine: [9, 10, 11] },
      inClass(
        '/** @covers \\App\\CART */',
        'function testA() { new \\App\\Cart(); <passes/> } static function setUpBeforeClass(): void { new \\App\\Cart(); }',
      ),
    ],
    [
      { warning: [9, 10, 11] },
      inClass('/** @covers <wrong>\\App\\Catr</wrong><right>\\App\\Cart</right> */'),
      'Change to App\\Cart',
    ],
    [
      { warning: [9, 10, 11] },
      inClass('use App\\Cart;\n/** @covers <right>App\\</right>Cart */'),
      'Change to App\\Cart',
    ],
    [
      { warning: [9, 10, 11] },
      '/** @covers \\App\\Cart::<wrong>totl</wrong><right>total</right>() */\nfunction testA() { <passes/> }',
      'Change to total',
    ],
    [
      { warning: [9, 10, 11] },
      inClass(
        '/** @coversDefaultClass \\App\\Cart */',
        '/** @covers ::<wrong>totl</wrong><right>total</right> */\nfunction testA() { <passes/> }',
      ),
      'Change to total',
    ],
    [
      { warning: [9, 10, 11] },
      '/** @covers ::<wrong>App\\helpr</wrong><right>App\\helper</right> */\nfunction testA() { <passes/> }',
      'Change to App\\helper',
    ],
    [
      { warning: [9, 10, 11] },
      inClass('/**\n * @covers \\App\\Cart\n * @uses <wrong>\\App\\Gone</wrong><right>\\App\\Data</right>\n */'),
    ],
    [
      { warning: [10, 11, 12, 13] },
      inClass('#[A\\CoversClass(<right>\\App\\</right>Cart::class)]'),
      'Change to App\\Cart',
    ],
    [
      { warning: [10, 11, 12, 13] },
      inClass(
        '#[A\\CoversClass(\\App\\Cart::class), A\\UsesClass(<wrong>\\App\\Gone</wrong><right>\\App\\Data</right>::class)]',
      ),
    ],
    [
      { warning: [10, 11, 12, 13] },
      inClass("#[A\\CoversFunction('<wrong>App\\helpr</wrong><right>App\\helper</right>')]"),
      'Change to App\\helper',
    ],
    [
      { warning: [11, 12, 13] },
      inClass("#[A\\CoversMethod(\\App\\Cart::class, '<wrong>totl</wrong><right>total</right>')]"),
      'Change to total',
    ],
  ],
  'annotation-typo': [
    [
      { error: [9, 10, 11] },
      `${rows}\n/** <here/>@<wrong>dataprovider</wrong><right>dataProvider</right> rows */\n${testA}`,
      'Change to @dataProvider',
    ],
    [
      { error: [9, 10, 11] },
      `${first}\n/** <here/>@<wrong>depend</wrong><right>depends</right> testFirst */\n${testA}`,
      'Change to @depends',
    ],
    [
      { silentLoss: [9, 10, 11] },
      `${first}\n/** <here/>@<wrong>depneds</wrong><right>depends</right> testFirst */\nfunction testA() { <passes/> }`,
      'Change to @depends',
    ],
    [
      { error: [9, 10, 11] },
      `${first}\n/** <here/>@<wrong>Test</wrong><right>test</right> */\nfunction works() { <passes/> }`,
      'Change to @test',
    ],
    [
      { fine: onAll },
      inClass(
        'use Other\\Depends;',
        '/**\n * @Depends x\n * @required\n * @extends X\n * @user me\n * @throws X\n */\nfunction testA() { <passes/> }',
      ),
    ],
  ],
  'annotation-ignored': [
    [{ fine: [12, 13] }, '/** Is in no @group at all. */\nfunction testA() { <passes/> }'],
    [
      { error: [9, 10, 11] },
      `${rows}\n/*<right>*</right> <here/>@dataProvider rows */\n${testA}`,
      'Make it a doc comment',
    ],
    [
      { error: [9, 10, 11] },
      `${first}\n/*<right>*</right>\n * <here/>@test\n */\nfunction works() { <passes/> }`,
      'Make it a doc comment',
    ],
    [
      { fine: [9], error: [10, 11, 12, 13] },
      `${rows}\n/** <here/>@dataProvider rows */\n#[A\\Test<right>, A\\DataProvider('rows')</right>]\n${testA}`,
      'Convert the annotations of',
    ],
    [
      { fine: [9, 10, 11], error: [12, 13] },
      `${rows}\n/** <here/>@dataProvider rows */\n<right>#[A\\DataProvider('rows')]</right>\n${testA}`,
      'Convert the annotations of',
    ],
    [
      { fine: [9, 10, 11], error: [12, 13] },
      `/** <here/>@testWith [1]\n */\n<right>#[A\\TestWith([1])]</right>\n${testA}`,
      'Convert the annotations of',
    ],
    [
      { fine: [9, 10, 11], silentLoss: [12, 13] },
      "/** <here/>@group slow */\n<right>#[A\\Group('slow')]</right>\nfunction testA() { <passes/> }",
      'Convert the annotations of',
    ],
    [
      { error: [9], fine: [10, 11, 12, 13] },
      `${rows}\n<right>/** @dataProvider rows */</right>\n#[<here/>A\\DataProvider('rows')]\n${testA}`,
    ],
    [
      { error: [9], fine: [10, 11, 12, 13] },
      `${first}\n<right>/** @test */</right>\n#[<here/>A\\Test]\nfunction works() { <passes/> }`,
    ],
    [
      { silentLoss: [10, 11], warning: [12, 13] },
      `${rows}\n#[A\\DataProvider('rows')]<wrong>#[<here/>A\\TestWith([2])]</wrong>\n${testA}`,
    ],
    [
      { error: onAll },
      inClass(
        'use LogicException as Fault;',
        '<wrong>/**\n * <here/>@expectedException Fault\n */</wrong>\nfunction testA()\n{\n    <right>$this->expectException(Fault::class);</right><passes/> throw new Fault();\n}',
      ),
      'Replace with expectException',
    ],
    [{ fine: onAll }, '/** @test */\n#[\\Other\\Test, A\\Test]\nfunction testA() { <passes/> }'],
  ],
  'annotation-deprecated': [
    [{ fine: onAll }, '/** @requires a database */\nfunction testA() { <passes/> }'],
    [
      { warning: [11] },
      `${rows}\n<wrong>/** <here/>@dataProvider rows */</wrong><right>#[A\\DataProvider('rows')]</right>\n${testA}\n<wrong>/** @group a */</wrong>\n${first}`,
      'Convert all',
    ],
  ],
  'attribute-not-imported': [
    [
      { error: [10, 11, 12, 13] },
      inClass(
        '<right>use PHPUnit\\Framework\\Attributes\\DataProvider;</right>',
        `${rows}\n#[<here/>DataProvider('rows')]\n${testA}`,
      ),
      'Import',
    ],
    [{ error: [10, 11, 12, 13] }, `${first}\n#[<right>A\\</right>Test]\nfunction works() { <passes/> }`, 'Import'],
    [{ silentLoss: [10, 11, 12, 13] }, "#[<right>A\\</right>Group('slow')]\nfunction testA() { <passes/> }", 'Import'],
    [
      { fine: [10, 11, 12, 13] },
      inClass('use Other\\Group;', "#[Group('a'), Route('/')]\nfunction testA() { <passes/> }"),
    ],
  ],
  'test-never-runs': [
    [
      { error: onAll },
      `${first}\n<wrong>private</wrong><right>public</right> function <here/>testA() { <passes/> }`,
      'Make testA public',
    ],
    [
      { error: onAll },
      `${first}\n<metadata>test</metadata>\n<wrong>protected</wrong><right>public</right> function <here/>works() { <passes/> }`,
      'Make works public',
    ],
    [{ fine: onAll }, 'function testA() { $this->testHelper(); } private function testHelper() { <passes/> }'],
    [
      { fine: [9], error: [10, 11, 12, 13] },
      'class <here/>ThisTest<wrong>Other</wrong> extends TestCase { function testA() { <passes/> } }',
      'Rename the class',
    ],
    [
      { error: onAll },
      `class ThisTest extends TestCase { ${first} <wrong>} class <here/>ThisTestMore extends TestCase {</wrong> function testA() { <passes/> } }`,
    ],
  ],
};

/** What the cases refer to. */
export const sharedFiles = {
  'composer.json': composerJson,
  'src/functions.php': '<?php namespace App; function helper() { return 1; }',
  'src/Cart.php': '<?php namespace App; class Cart { function total() { return 1; } }',
  'src/Suit.php': '<?php namespace App; enum Suit { case Hearts; }',
  'src/Data.php': `<?php namespace App; class Data { ${rows} }`,
  'src/Rows.php': `<?php namespace App; trait Rows { ${rows} }`,
  'src/Template.php': `<?php namespace App;
abstract class Template extends \\PHPUnit\\Framework\\TestCase {
  /** @dataProvider rows */
  #[\\PHPUnit\\Framework\\Attributes\\DataProvider('rows')]
  ${testA}
}`,
  'tests/AaaTest.php': `<?php namespace Tests; class AaaTest extends \\PHPUnit\\Framework\\TestCase { ${first} }`,
};
