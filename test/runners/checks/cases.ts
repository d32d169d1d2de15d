// A case is the members of a test class, or with `class` a whole file.
//   «broken¦sound»   the two fixtures; the diagnostic starts there, or at a ‸
//   {{tag value}}    metadata, as an annotation and as an attribute, on the versions that read each
//   PASS, CLASS      a body that passes and logs that it ran; the class's name
// Its severities are for PHPUnit 9.6, 10.5, 11.5, 12.5 and 13.4:
//   E  the runner errors, or testA does not run       W  it warns or deprecates      -  it is fine
//   w  it says nothing, though what was written is lost     h  a hint      (space) the case is not for that version
// A last string is the start of the title of the fix that mends it.
import { composerJson } from './editing';

const rows = 'static function rows() { return [[1]]; }';
const testA = 'function testA($a) { PASS }';
const provided = (provider, test = testA) => `${provider}\n{{dataProvider rows}}\n${test}`;
const named = (provider) => `${provider}\n{{dataProvider ‸rows}}\n${testA}`;
const giving = (data, parameters = '$a') =>
  provided(`static function rows() { ${data} }`, `function testA(${parameters}) { PASS }`);
const first = 'function testFirst() { $this->assertTrue(true); return new \\stdClass(); }';
const depending = (value, more = first) => `${more}\n{{depends ${value}}}\nfunction testA() { PASS }`;
const inClass = (head, members = 'function testA() { PASS }') =>
  `${head}\nclass CLASS extends TestCase {\n${members}\n}`;

export const cases = {
  'provider-not-found': [
    ['EEEEE', `${rows}\n{{dataProvider «rowz¦ROWS»}}\n${testA}`, 'Change to rows'],
    ['EEEEE', `{{dataProvider App\\Data::«rowz¦rows»}}\n${testA}`, 'Change to rows'],
    ['EEEEE', `{{dataProvider «App\\Dataa¦App\\Data»::rows}}\n${testA}`, 'Change to App\\Data'],
    ['EEE  ', `${rows}\n/** @dataProvider «self::¦»rows */\n${testA}`, 'Change to Tests\\'],
    ['EEE  ', `${rows}\n/** @dataProvider «¦Tests\\»CLASS::rows */\n${testA}`, 'Change to Tests\\'],
    ['-EE  ', `${rows}\n/** @dataProvider ‸rows« some words¦()» */\n${testA}`, 'Change to rows'],
    [
      'EEEEE',
      `${rows}\n{{dataProvider «prices¦rows»}}\nfunction testA(int $a«, ?string $b, float $c, array $d, \\Closure $e, \\App\\Suit $f, \\App\\Cart $g, bool $h¦») { PASS }`,
      'Create data provider prices',
    ],
    ['EEEEE', `class ‸CLASS extends \\App\\Template { «¦${rows}» }`],
    ['-----', `class CLASS extends \\App\\Template { use \\App\\Rows; }`],
  ],
  'provider-not-static': [
    ['-WEEE', named('public «¦static »function rows() { return [[1]]; }'), 'Make rows public static'],
    ['-WEEE', 'class CLASS extends \\App\\Template { «¦static »function ‸rows() { return [[1]]; } }', 'Make rows'],
  ],
  'provider-not-public': [
    ['-WEEE', named('«private¦public» static function rows() { return [[1]]; }'), 'Make rows public static'],
    ['-WEEE', named('final «protected¦public» static function rows() { return [[1]]; }'), 'Make rows public static'],
  ],
  'provider-has-parameters': [
    ['-WEEE', named('static function rows(«$name = 1¦») { return [[1]]; }')],
    ['EEEEE', named('static function rows(«$a, $b¦») { return [[1]]; }')],
  ],
  'provider-is-test': [
    ['WWWWW', `static function «testRows¦rows»() { return [[1]]; }\n{{dataProvider ‸«testRows¦rows»}}\n${testA}`],
  ],
  'provider-empty': [
    ['EEEEE', named('static function rows() { return [«¦[1]»]; }')],
    ['EEEEE', named('static function rows() { «¦return »[[1]]; }')],
    ['EEEEE', named('static function rows() { foreach ([«¦1»] as $a) yield [$a]; }')],
    ['-----', `${rows} static function none() { return []; }\n{{dataProvider none}}{{dataProvider rows}}\n${testA}`],
  ],
  'provider-unused': [
    ['hhhhh', `static function ‸rows() { return [[1]]; }\nfunction testA() { PASS «¦self::rows();» }`],
  ],
  'provider-missing': [
    [
      '--EEE',
      `function testFirst()«: void¦» { $this->assertTrue(true); }\n{{depends testFirst}}\nfunction ‸testA($a) { PASS }`,
    ],
    ['EEEEE', 'function ‸testA(int $a«¦ = 1», ...$more) { PASS }', 'Create data provider aProvider'],
    ['EEEEE', `${first}\n{{depends testFirst}}\nfunction ‸testA(«int $b, ¦»$a) { PASS }`, 'Create data provider'],
  ],
  'data-set-duplicate-key': [
    ['EEEEE', giving("yield 'a' => [1]; ‸yield '«a¦b»' => [2];")],
    ['wwwww', giving("return [‸'a' => [1], '«a¦b»' => [2]];")],
    ['-----', giving('yield 0 => [1]; yield 0 => [2];')],
    ['----E', giving("return [‸'«¦a»' => [1]];")],
    [
      'wEEEE',
      `static function one() { return ['a' => [1]]; } static function two() { return [‸'«a¦b»' => [1]]; }\n{{dataProvider one}}{{dataProvider two}}\n${testA}`,
    ],
    ['  EEE', `#[A\\TestWith([1], 'a')] #[‸A\\TestWith([2], '«a¦b»')]\n${testA}`],
  ],
  'data-set-not-array': [
    ['EEE  ', `/** @testWith ‸[1]«¦\n» */\n${testA}`],
    ['EEE  ', `/** @testWith «['a']¦["a"]»\n */\n${testA}`],
    ['EEEEE', giving('return [[1], «2¦[2]»];')],
    ['EEEEE', giving("‸yield 'a' => «new \\ArrayObject([1])¦[1]»;")],
  ],
  'data-set-arity': [
    ['EEEEE', giving('return [[1, 2], «[1]¦[1, 2]»];', '$a, $b, $c = 3')],
    ['---WW', giving('return [«[1, 2]¦[1]»];')],
    ['-----', giving('return [[1], [1, 2, 3]];', '$a, ...$more')],
    [
      'EEEEE',
      `${first} static function rows() { return [«[]¦[1]»]; }\n{{dataProvider rows}}{{depends testFirst}}\nfunction testA($a, $b) { PASS }`,
    ],
    ['--EEE', giving("return [«['b' => 1]¦['a' => 1]»];", '$a, $b = 2')],
    ['EEE  ', '/**\n * @testWith [1, 2]\n *           «[1]¦[3, 4]»\n */\nfunction testA($a, $b) { PASS }'],
    [' EEEE', "#[‸A\\TestWithJson('[1«¦, 2»]')]\nfunction testA($a, $b) { PASS }"],
    [' EE  ', '/** @testWith «[1]¦[1, 2]»\n */\n#[A\\Test]\nfunction testA($a, $b) { PASS }'],
    [
      '   WW',
      `static function rows() { return [‸[1, 2]]; }\n#[A\\DataProvider('rows'«¦, validateArgumentCount: false»)]\n${testA}`,
    ],
  ],
  'data-set-named-argument': [
    [
      '-----',
      `function testFirst(): void { $this->assertTrue(true); } static function rows() { return [['a' => 1]]; }\n{{dataProvider rows}}{{depends testFirst}}\n${testA}`,
    ],
    ['-WEEE', giving("return [['«prise¦price»' => 1]];", '$price'), 'Change to price'],
    ['--EEE', giving("return [['a' => 1, «2¦'b' => 2»]];", '$a, $b')],
    ['--EEE', giving("return [[1, ‸'«a¦b»' => 2]];", '$a, $b = 1')],
    ['-W---', giving("return [['a' => 1, '‸other' => 2]];", '$a, ...$more')],
    [
      '--EEE',
      `${first} static function rows() { return [[«'a' => ¦»1]]; }\n{{dataProvider rows}}{{depends testFirst}}\nfunction testA($a, $b) { PASS }`,
    ],
  ],
  'data-set-type': [
    ['EEEEE', giving("return [[«'1'¦1»]];", 'int $a')],
    ['EEEEE', giving('return [[«1.5¦1»]];', 'int|string $a')],
    ['EEEEE', giving('return [[‸null]];', '«¦?»\\App\\Cart $a')],
    ['EEEEE', giving("return [[1, 2, «'x'¦3»]];", 'int ...$a')],
    ['EEEEE', giving('return [[«new \\stdClass()¦[]»]];', 'array $a')],
    ['EE---', giving("return [[«'b' => 'x', 'a' => 1¦1, 'x'»]];", 'int $a, $b')],
    [
      '-----',
      giving(
        "return [[1, null, 'strlen', [], false, 9007199254740993, PHP_INT_MAX, fn () => 1]];",
        'float $a, mixed $b, callable $c, iterable $d, string|false $e, int $f, int $g, \\Closure $h',
      ),
    ],
    ['-----', giving('return [[null]];', 'int $a = NULL')],
  ],
  'depends-not-found': [
    ['EEEEE', depending('«testFrist¦testFirst»'), 'Change to testFirst'],
    ['EEEEE', depending('clone «testfirst¦testFirst»'), 'Change to testFirst'],
    ['EEEEE', depending('shallowClone «helper¦testFirst»', `${first} function helper() {}`)],
    ['EEEEE', depending('Tests\\AaaTest::«testFirts¦testFirst»', ''), 'Change to testFirst'],
    ['EEEEE', depending('clone Tests\\AaaTest::«testNope¦testFirst»', '')],
    ['EEEEE', depending('shallowClone «Tests\\AabTest¦Tests\\AaaTest»::testFirst', ''), 'Change to Tests\\AaaTest'],
    ['EEEEE', depending('«Tests\\Gone¦Tests\\AaaTest»::class', '')],
    ['EEEEE', depending('clone «App\\Cart¦Tests\\AaaTest»::class', '')],
    ['EEEEE', depending('shallowClone «Tests\\AAATest¦Tests\\AaaTest»::testFirst', ''), 'Change to Tests\\AaaTest'],
    ['EEE  ', '/** @depends «\\¦»Tests\\AaaTest::testFirst */\nfunction testA() { PASS }', 'Change to Tests\\AaaTest'],
    ['EEE  ', `${first}\n/** @depends ‸testFirst«()¦» */\nfunction testA() { PASS }`, 'Change to testFirst'],
    ['-----', `{{depends testFirst}}\n${testA}\n${first}`],
  ],
  'depends-cycle': [
    ['EEEEE', depending('«testA¦testFirst»')],
    [
      'EEEEE',
      depending('‸testB', `${first}\n{{depends ‸«testA¦testFirst»}}\nfunction testB() { $this->assertTrue(true); }`),
    ],
    ['EEEEE', depending('«Tests\\CLASS¦Tests\\AaaTest»::class', '')],
  ],
  'covers-not-found': [
    ['WWW  ', inClass('/** @covers «\\App\\Catr¦\\App\\Cart» */'), 'Change to App\\Cart'],
    ['WWW  ', inClass('use App\\Cart;\n/** @covers «¦App\\»Cart */'), 'Change to App\\Cart'],
    ['WWW  ', '/** @covers \\App\\Cart::«totl¦total»() */\nfunction testA() { PASS }', 'Change to total'],
    [
      'WWW  ',
      inClass('/** @coversDefaultClass \\App\\Cart */', '/** @covers ::«totl¦total» */\nfunction testA() { PASS }'),
      'Change to total',
    ],
    ['WWW  ', '/** @covers ::«App\\helpr¦App\\helper» */\nfunction testA() { PASS }', 'Change to App\\helper'],
    ['WWW  ', inClass('/**\n * @covers \\App\\Cart\n * @uses «\\App\\Gone¦\\App\\Data»\n */')],
    [' WWWW', inClass('#[A\\CoversClass(«¦\\App\\»Cart::class)]'), 'Change to App\\Cart'],
    [' WWWW', inClass('#[A\\CoversClass(\\App\\Cart::class), A\\UsesClass(«\\App\\Gone¦\\App\\Data»::class)]')],
    [' WWWW', inClass("#[A\\CoversFunction('«App\\helpr¦App\\helper»')]"), 'Change to App\\helper'],
    ['  WWW', inClass("#[A\\CoversMethod(\\App\\Cart::class, '«totl¦total»')]"), 'Change to total'],
  ],
  'annotation-typo': [
    ['EEE  ', `${rows}\n/** ‸@«dataprovider¦dataProvider» rows */\n${testA}`, 'Change to @dataProvider'],
    ['EEE  ', `${first}\n/** ‸@«depend¦depends» testFirst */\n${testA}`, 'Change to @depends'],
    ['www  ', `${first}\n/** ‸@«depneds¦depends» testFirst */\nfunction testA() { PASS }`, 'Change to @depends'],
    ['EEE  ', `${first}\n/** ‸@«Test¦test» */\nfunction works() { PASS }`, 'Change to @test'],
    [
      '-----',
      inClass(
        'use Other\\Depends;',
        '/**\n * @Depends x\n * @required\n * @extends X\n * @user me\n * @throws X\n */\nfunction testA() { PASS }',
      ),
    ],
  ],
  'annotation-ignored': [
    ['   --', '/** Is in no @group at all. */\nfunction testA() { PASS }'],
    ['EEE  ', `${rows}\n/*«¦*» ‸@dataProvider rows */\n${testA}`, 'Make it a doc comment'],
    ['EEE  ', `${first}\n/*«¦*»\n * ‸@test\n */\nfunction works() { PASS }`, 'Make it a doc comment'],
    [
      '-EEEE',
      `${rows}\n/** ‸@dataProvider rows */\n#[A\\Test«¦, A\\DataProvider('rows')»]\n${testA}`,
      'Convert the annotations of',
    ],
    [
      '---EE',
      `${rows}\n/** ‸@dataProvider rows */\n«¦#[A\\DataProvider('rows')]»\n${testA}`,
      'Convert the annotations of',
    ],
    ['---EE', `/** ‸@testWith [1]\n */\n«¦#[A\\TestWith([1])]»\n${testA}`, 'Convert the annotations of'],
    ['---ww', "/** ‸@group slow */\n«¦#[A\\Group('slow')]»\nfunction testA() { PASS }", 'Convert the annotations of'],
    ['E----', `${rows}\n«¦/** @dataProvider rows */»\n#[‸A\\DataProvider('rows')]\n${testA}`],
    ['E----', `${first}\n«¦/** @test */»\n#[‸A\\Test]\nfunction works() { PASS }`],
    [' wwWW', `${rows}\n#[A\\DataProvider('rows')]«#[‸A\\TestWith([2])]¦»\n${testA}`],
    [
      'EEEEE',
      inClass(
        'use LogicException as Fault;',
        '«/**\n * ‸@expectedException Fault\n */¦»\nfunction testA()\n{\n    «¦$this->expectException(Fault::class);»PASS throw new Fault();\n}',
      ),
      'Replace with expectException',
    ],
    ['-----', '/** @test */\n#[\\Other\\Test, A\\Test]\nfunction testA() { PASS }'],
  ],
  'annotation-deprecated': [
    ['-----', '/** @requires a database */\nfunction testA() { PASS }'],
    [
      '  W  ',
      `${rows}\n«/** ‸@dataProvider rows */¦#[A\\DataProvider('rows')]»\n${testA}\n«/** @group a */¦»\n${first}`,
      'Convert all',
    ],
  ],
  'attribute-not-imported': [
    [
      ' EEEE',
      inClass('«¦use PHPUnit\\Framework\\Attributes\\DataProvider;»', `${rows}\n#[‸DataProvider('rows')]\n${testA}`),
      'Import',
    ],
    [' EEEE', `${first}\n#[«¦A\\»Test]\nfunction works() { PASS }`, 'Import'],
    [' wwww', "#[«¦A\\»Group('slow')]\nfunction testA() { PASS }", 'Import'],
    [' ----', inClass('use Other\\Group;', "#[Group('a'), Route('/')]\nfunction testA() { PASS }")],
  ],
  'test-never-runs': [
    ['EEEEE', `${first}\n«private¦public» function ‸testA() { PASS }`, 'Make testA public'],
    ['EEEEE', `${first}\n{{test}}\n«protected¦public» function ‸works() { PASS }`, 'Make works public'],
    ['-----', 'function testA() { $this->testHelper(); } private function testHelper() { PASS }'],
    ['-EEEE', 'class ‸CLASS«Other¦» extends TestCase { function testA() { PASS } }', 'Rename the class'],
    [
      'EEEEE',
      `class CLASS extends TestCase { ${first} «} class ‸CLASSMore extends TestCase {¦» function testA() { PASS } }`,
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
