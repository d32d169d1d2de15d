// Generates small, valid hierarchies around a provider called `rows`. Their namespace is `Tests\ThisCase`.
import fc from 'fast-check';

const oneOf = fc.constantFrom;
const providerBody = oneOf('plain', 'plain', 'helper', 'scoped helper', 'callable', 'inherited', 'property');
const sometimes = (arbitrary) => fc.option(arbitrary, { freq: 2, nil: undefined });

const shape = fc.record({
  isStatic: oneOf(false, false, true),
  isPublic: oneOf(true, true, false),
  hasInterface: fc.boolean(),
  inBase: sometimes(fc.oneof(fc.constant('abstract'), providerBody)),
  inTrait: sometimes(providerBody),
  traitAlias: fc.boolean(),
  inFirst: sometimes(providerBody),
  inSecond: sometimes(providerBody),
  secondExtends: oneOf('ATest', 'Base'),
  testInBase: fc.boolean(),
  inAnonymous: sometimes(providerBody),
  call: oneOf(
    '$this->rows()',
    'static::rows()',
    "call_user_func([$this, 'rows'])",
    '(new Table())->rows()',
    'Relay::of($this)',
  ),
  requirement: oneOf(
    'PHP 7',
    'PHP 99',
    'PHP 99 or so',
    'extension json, pdo',
    'extension absent',
    'function Group::make',
  ),
  usesGroupClass: fc.boolean(),
  importsLate: fc.boolean(),
});

function classesOf(chosen) {
  const { isStatic, hasInterface, inBase, inTrait, traitAlias, secondExtends, testInBase, inAnonymous } = chosen;
  const isPublic = chosen.isPublic || hasInterface || chosen.call.startsWith('Relay');
  const head = `${isPublic ? 'public' : 'protected'} ${isStatic ? 'static ' : ''}function`;
  const isInBase = inBase !== undefined && inBase !== 'abstract';
  /** `inherited` is a call of the version that this one overrides, if there is one. */
  const provider = (body, key, inherited?) => {
    const more = {
      helper: isStatic ? 'static::more()' : '$this->more()',
      'scoped helper': 'self::more()',
      callable: "call_user_func([static::class, 'constant'])",
      inherited,
      property: isStatic ? undefined : '[[$this->number]]',
    }[body];
    return body === undefined ? '' : `${head} rows() { return ['${key}' => [1]] + ${more ?? '[]'}; }`;
  };
  const test = (name, ...more) =>
    `/**\n${['@dataProvider rows', ...more].map((line) => ` * ${line}\n`).join('')} */\nfunction ${name}($n) { $this->assertIsInt($n); }`;
  const fromBase = isInBase ? 'parent::rows()' : undefined;
  const hasAlias = inTrait && traitAlias;
  const inFirst = chosen.inFirst ?? (inTrait || isInBase ? undefined : 'plain');
  const inSecond = chosen.inSecond ?? (secondExtends === 'ATest' || isInBase ? undefined : 'plain');
  const anonymous = `new class ('testFirst') extends ATest { ${provider(inAnonymous, 'anonymous', 'parent::rows()')} }`;
  const base = `abstract class Base extends TestCase ${hasInterface ? 'implements HasRows' : ''} {
    protected $number = 7;
    protected ${isStatic ? 'static ' : ''}function more() { return ['more' => [2]]; }
    static function constant() { return ['constant' => [3]]; }
    ${inBase === 'abstract' ? `abstract ${head} rows();` : provider(inBase, 'base')}
    ${testInBase ? test('testInherited') : ''}
}`;
  const first = `/** @group first */\nclass ATest extends Base {
    ${inTrait ? `use Shared${traitAlias ? ' { rows as sharedRows; }' : ';'}` : ''}
    ${provider(inFirst, 'first', hasAlias ? 'static::sharedRows()' : fromBase)}
    ${test('testFirst', '@group slow', `@requires ${chosen.requirement}`)}
    /** @test */
    function calls() {
        $this->assertNotEmpty(${chosen.call});
        ${chosen.usesGroupClass ? '$this->assertTrue(Group::make());' : ''}
        ${inAnonymous ? `$this->assertIsObject(${anonymous});` : ''}
    }
    /** @depends calls */
    function testLast() { $this->assertTrue(true); }
}${chosen.importsLate ? '\nuse Some\\Late;\nuse Zero\\Last;' : ''}`;
  return [
    base,
    first,
    `class BTest extends ${secondExtends} {\n${provider(inSecond, 'second', secondExtends === 'ATest' ? 'parent::rows()' : fromBase)}\n${test('testSecond')}\n}`,
    'class Table { function rows() { return 5; } }',
    'class Group { static function make() { return true; } }',
    ...(chosen.call.startsWith('Relay') ? ['class Relay { static function of($test) { return $test->rows(); } }'] : []),
    ...(hasInterface ? [`interface HasRows { ${head} rows(); }`] : []),
    ...(inTrait ? [`trait Shared { ${provider(inTrait, 'trait')} }`] : []),
  ];
}

export const hierarchy = shape.map(classesOf);
