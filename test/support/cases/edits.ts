// Cases of edits that must be whole or not made. A case is some classes, each of which gets a file of its own. The edit
// turns each <old> into its <new>, and a case with neither is one that gets no edit.

const body = '{ $this->assertTrue(true); }';
const annotated = `/** @dataProvider rows */ function testA($n) ${body}`;
const testClass = (members, head = 'TestCase', name = 'ATest') => `class ${name} extends ${head} {\n${members}\n}`;
const usingRows = (members, head?) => testClass(`${annotated}\n${members}`, head);
const toStatic = 'public <new>static </new>function';
const rows = `${toStatic} rows() { return [[1]]; }`;
const plainRows = 'public function rows() { return [[1]]; }';

/** "Make rows public static", on PHPUnit 10. */
export const staticCases = {
  'an override': [usingRows(rows), testClass(rows, 'ATest', 'BTest')],
  'an abstract method, and its other implementations': [
    usingRows(rows, 'Base'),
    `abstract class Base extends TestCase { abstract ${toStatic} rows(); }`,
    `abstract class Other extends Base { ${rows} }`,
  ],
  'an interface': [usingRows(rows, 'TestCase implements HasRows'), `interface HasRows { ${toStatic} rows(); }`],
  'a trait that a subclass uses': [
    usingRows(rows),
    testClass('use Shared;', 'ATest', 'BTest'),
    `trait Shared { ${rows} }`,
  ],
  "an override of a trait's alias": [
    usingRows('use Shared { rows as more; }'),
    `trait Shared { ${rows} }`,
    testClass(`${toStatic} more() {}`, 'ATest', 'BTest'),
  ],
  'an anonymous subclass': [usingRows(`${rows} function make() { return new class ('a') extends ATest { ${rows} }; }`)],
  'a subclass that imports its parent under another name': [
    usingRows(rows),
    `use Tests\\ThisCase\\ATest as Above;\n${testClass(rows, 'Above', 'BTest')}`,
  ],
  'the methods that it calls': [
    usingRows(`${toStatic} rows() { <old>$this-></old><new>static::</new>assertTrue(true); return self::more(); }
      private <new>static </new>function more() { return array_map([self::class, 'wrap'], <old>$this-></old><new>self::</new>last()); }
      protected <new>static </new>function wrap($n) { return [$n]; }
      private static function last() { return [1]; }`),
  ],
  'an override that is not public': [
    usingRows('<old>protected</old><new>public static</new> function rows() { return [[1]]; }'),
    testClass('<old>protected</old><new>public static</new> function rows() { return [[2]]; }', 'ATest', 'BTest'),
  ],
  'a $this that is not its own': [
    usingRows(
      `${toStatic} rows() { /* $this */ return [['$this'], [new class { function me() { return $this; } }]]; }`,
    ),
  ],
  'a property': [usingRows('public $n = 1; public function rows() { return [[$this->n]]; }')],
  'a property inside a string': [usingRows('public $n = 1; public function rows() { return [["a $this->n"]]; }')],
  'an override that needs its object': [
    usingRows(plainRows),
    testClass('public function rows() { return [[get_class($this)]]; }', 'ATest', 'BTest'),
  ],
  "a method of TestCase's that is not static": [
    usingRows('public function rows() { return [[self::getMockBuilder(\\stdClass::class)]]; }'),
  ],
  'a method whose name is computed': [
    usingRows('public function rows() { $name = "more"; return self::$name(); } function more() { return [[1]]; }'),
  ],
  'a private method whose namesake below would no longer fit': [
    usingRows('private function rows() { return [[1]]; }'),
    'abstract class Below extends ATest { function rows($more) {} }',
  ],
};

const name = '<old>rows</old><new>cases</new>';
const named = `#[A\\DataProvider('${name}')] function testA($n) ${body}`;
const renamed = `static function ${name}() { return [[1]]; }`;
const calling = (...calls) =>
  `function testB() { ${calls.map((call) => `$this->assertNotEmpty(${call});`).join(' ')} }`;
const kept = (text) => text.replaceAll(name, 'rows');

/** A rename of the first `'rows'` to `cases`. A case that is refused ends with a part of the reason. */
export const renameCases = {
  "a trait's rules": [
    testClass(`${named}\nuse One, Two { One::${name} insteadof Two; Two::${name} as other; }`),
    `trait One { ${renamed} }`,
    `trait Two { ${renamed} }`,
  ],
  "a trait's alias": [
    testClass(`${named}\nuse Shared { numbers as public ${name}; }`),
    'trait Shared { static function numbers() { return [[1]]; } }',
  ],
  'an interface, and its other implementations': [
    testClass(`${named}\n${renamed}\n${calling(`Other::${name}()`)}`, 'TestCase implements HasRows'),
    `interface HasRows { static function ${name}(); }`,
    `class Other implements HasRows { ${renamed} }`,
  ],
  "a helper's subclass": [
    testClass(
      `#[A\\DataProviderExternal(Data::class, '${name}')] function testA($n) ${body}\n${calling('More::all()')}`,
    ),
    `class Data { ${renamed} }`,
    `class More extends Data { static function all() { return parent::${name}(); } }`,
  ],
  'anonymous classes': [
    testClass(`${named}\n${renamed}
      function testB() {
        $table = new class { function size() { return $this->rows(); } function rows() { return 5; } };
        $this->assertSame($table->rows(), $table->size());
        $this->assertNotEmpty((new class ('a') extends ATest { ${renamed} })->${name}());
      }`),
  ],
  'callables and strings': [
    testClass(
      `${named}\n${renamed}\n${calling(
        `call_user_func([$this, '${name}'])`,
        `call_user_func(array(static::class, '${name}'))`,
        `call_user_func('Tests\\ThisCase\\ATest::${name}')`,
        `call_user_func(__CLASS__ . '::${name}')`,
        `method_exists($this, '${name}')`,
        `"{$this->${name}()[0][0]}"`,
        `self::${name}(...)`,
        "['rows' => 'self::rows() and rows']",
      )}`,
    ),
  ],
  'a namesake on another object': [
    testClass(`${named}\n${renamed}\n${calling('$this->table()->rows()')} function table() { return new Table(); }`),
    'class Table { function rows() { return 1; } }',
  ],
  'an object that may be the test': [
    kept(testClass(`${named}\n${renamed}\n${calling('Helper::of($this)')}`)),
    'class Helper { static function of($test) { return $test->rows(); } }',
    { refused: 'Only a run can tell whether rows at Helper.php' },
  ],
  'a callable of a new object': [
    testClass(
      `#[A\\DataProviderExternal(Data::class, '${name}')] function testA($n) ${body}\n${calling(`call_user_func([new Data, '${name}'])`)}`,
    ),
    `class Data { ${renamed} }`,
  ],
  'a mock': [
    testClass(
      `#[A\\DataProviderExternal(Data::class, 'rows')] function testA($n) ${body}\n${calling("$this->createPartialMock(Data::class, ['rows'])")}`,
    ),
    kept(`class Data { ${renamed} }`),
    { refused: 'Only a run can tell' },
  ],
  'a name in a variable': [
    kept(testClass(`${named}\n${renamed}\nfunction testB() { $name = 'rows'; $this->assertNotEmpty(self::$name()); }`)),
    { refused: 'Only a run can tell' },
  ],
  'a new name that a subclass has': [
    kept(testClass(`${named}\n${renamed}`)),
    'abstract class Below extends ATest { function cases($a) {} }',
    { refused: 'Below already has a method cases' },
  ],
};

const tagged = (annotations, attributes) => {
  const comment = `/**\n${annotations.map((line) => ` * ${line}\n`).join('')} */\n`;
  const added = attributes.map((attribute) => `#[\\PHPUnit\\Framework\\Attributes\\${attribute}]\n`).join('');
  return `<old>${comment}</old><new>${added}</new>`;
};
const converted = (annotations, ...attributes) => [
  testClass(`${tagged(annotations, attributes)}function testA() ${body}`),
];
const left = (...annotations) => [
  testClass(`/**\n${annotations.map((line) => ` * ${line}\n`).join('')} */\nfunction testA() ${body}`),
];

/** "Convert all annotations", on PHPUnit 11. The test compares attributes by their full names. */
export const conversionCases = {
  'a remark after an extension': left('@requires extension json for the payload'),
  'a list of extensions': left('@requires extension json, pdo'),
  'a loose version': left('@requires PHP 8.1+', '@requires PHP 8.x', '@requires PHP 99 because of enums'),
  'a size on a method': left('@group large', '@group slow'),
  'a version constraint': converted(['@requires PHP ^5.6 || ^7.0'], "RequiresPhp('^5.6 || ^7.0')"),
  'a version whose operator is not about order': converted(['@requires PHP != 8.1'], "RequiresPhp('!= 8.1')"),
  'two versions': converted(['@requires PHP 99', '@requires PHP 7', '@requires PHP ^5.6'], "RequiresPhp('>= 7.0.0')"),
  'two systems': converted(
    ['@requires OS Plan9', '@requires OS Linux|Darwin'],
    "RequiresOperatingSystem('Linux|Darwin')",
  ),
  'an extension with and without a version': converted(
    ['@requires extension json >=99', '@requires extension json', '@requires extension pcre'],
    "RequiresPhpExtension('json', '>= 99')",
    "RequiresPhpExtension('pcre')",
  ),
  'a method of a class by its short name': converted(
    ['@requires function TestCase::any'],
    "RequiresMethod(\\TestCase::class, 'any')",
  ),
  'a setting': converted(['@requires setting precision 3'], "RequiresSetting('precision', '3')"),
  'what is read only once': converted(
    ['@testdox one', '@testdox two', '@backupStaticAttributes disabled', '@backupStaticProperties enabled'],
    "TestDox('one')",
    'BackupStaticProperties(false)',
  ),
  'JSON that PHP reads otherwise': [
    testClass(
      `${tagged(['@testWith [-9223372036854775808]'], ["TestWithJson('[-9223372036854775808]')"])}function testA($n) { $this->assertIsInt($n); }`,
    ),
  ],
  'a class whose trait has annotations': [
    `/** @group a */\n${testClass(`use Skipped; function testA() ${body}`)}`,
    '/** @requires PHP 99 */\ntrait Skipped { function testB() { $this->assertTrue(true); } }',
  ],
};

/** The files of a case before and after its edit, in the folder and namespace `tests/<folder>`. */
export function filesOfCase(folder, parts) {
  const head = `<?php\nnamespace Tests\\${folder};\nuse PHPUnit\\Framework\\Attributes as A;\nuse PHPUnit\\Framework\\TestCase;\n`;
  const keeping = (side) =>
    Object.fromEntries(
      parts
        .filter((part) => typeof part === 'string')
        .map((code) => [
          `tests/${folder}/${/\b(?:class|trait|interface) (\w+)/.exec(code)[1]}.php`,
          head +
            code
              .replaceAll('ThisCase', folder)
              .replace(/<(old|new)>(.*?)<\/\1>/gs, (_, tag, text) => (tag === side ? text : '')),
        ]),
    );
  return { before: keeping('old'), after: keeping('new'), refused: parts.at(-1).refused };
}
