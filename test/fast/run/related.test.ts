// Which tests "run" means in a file of source code.
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { historyOf } from '../../../server/run/history/history';
import { isSourceFile, noRelatedTests, relatedTests, subjectAt } from '../../../server/run/plan/related';
import { classWith, planning, withoutSlow, withPest } from '../../support/planning';
import { group, passes, testClass } from '../../support/project';

const cart = `<?php namespace App;
class Cart {
  function size() {
    return 1; }
  function label() { return 'a'; }
  function unused() { return 0; }
}
function cents() { return 100; }`;
const [size, label] = ['src/Cart.php:return 1', "src/Cart.php:'a'"];
const using = (name, code = 'new Cart') => testClass(name, `function testA() { assert(${code}); }`);
const elsewhere = (text) => text.replace('namespace App', 'namespace Other');

function shop(files) {
  const app = planning({ 'src/Cart.php': cart, ...files });
  function related(line?, file = 'src/Cart.php') {
    const found = relatedTests(app.workspace, app.pathOf(file), line);
    const wanted = found?.request.kind === 'wanted' ? found.request.wanted : [];
    return found && [found.description, ...wanted.map(({ file, id }) => id?.replace('App\\', '') ?? basename(file))];
  }
  return { ...app, related };
}

test.each([
  ['src/Cart.php', cart, true],
  ['src/Test.php.twig', 'a', true],
  ['src/a.phpt.txt', 'a', true],
  ['src/Gone.php', undefined, false],
  ['src/OddTest.php', cart, false],
  ['src/a.phpt', '', false],
  ['src/Checks.php', classWith('Checks', 'testA'), false],
  ['src/Base.php', classWith('Base', 'testA').replace('class', 'abstract class'), false],
  ['src/Checks.php', '<?php class Cart {} class Checks extends Unknown\\TestCase { use Tests; }', false],
  ['src/Base.php', '<?php abstract class Base extends Unknown\\TestCase {}', true],
])('%s is source code, of which the runner takes no test: %j', (name, text, expected) => {
  const { workspace, pathOf } = planning({ [name]: text });
  expect(isSourceFile(workspace, pathOf(name))).toBe(expected);
});

test.each([
  [undefined, { label: 'Cart.php', names: ['App\\Cart', 'App\\cents'] }],
  [0, { label: 'Cart.php', names: ['App\\Cart', 'App\\cents'] }],
  [1, { label: 'Cart', names: ['App\\Cart'] }],
  [4, { label: 'Cart::label', functionName: 'Cart::label', names: ['App\\Cart'] }],
  [7, { label: 'cents', functionName: 'cents', names: ['App\\cents'] }],
])('the code at line %s', (line, subject) => {
  const { workspace, pathOf } = shop({});
  expect(subjectAt(workspace.testsIn(pathOf('src/Cart.php')), line)).toEqual(subject);
});

test('a file that is not PHP declares nothing', () => {
  const { workspace, pathOf } = planning({ 'cart.md': cart });
  expect(subjectAt(workspace.testsIn(pathOf('cart.md')), 1)).toEqual({ label: 'cart.md', names: [] });
});

const own = ['CartTest.php, named for or covering Cart', 'CartTest.php'];
const covering = ['ShopTest.php, named for or covering Cart', 'ShopTest.php'];
const used = ['TillTest.php, where Cart is used', 'TillTest.php'];
const pest = (code) => ({
  ...withPest,
  'tests/ShopTest.php': `<?php use App\\Cart;\n${code}\ntest('a', fn () => new Cart);`,
});

test.each([
  ['a test file of its name', { 'tests/CartTest.php': classWith('CartTest', 'testA') }, own],
  ['a Pest file of its name', { ...withPest, 'tests/CartTest.php': "<?php test('a', fn () => 1);" }, own],
  [
    'a class that covers it',
    {
      'tests/ShopTest.php': using('ShopTest').replace(
        'class',
        '#[\\PHPUnit\\Framework\\Attributes\\CoversClass(Cart::class)] class',
      ),
    },
    covering,
  ],
  ['a Pest file that covers it', pest('covers(Cart::class);'), covering],
  ['a Pest file that covers it among others', pest('coversClass(Till::class);\ncoversClass(Cart::class);'), covering],
  [
    'a Pest file that covers another class',
    pest('covers(CartLine::class);'),
    ['2 test files, where Cart is used', 'ShopTest.php', 'TillTest.php'],
  ],
  ['only a test file that uses it', {}, used],
  ['a file of its name with no tests', { 'tests/CartTest.php': '<?php namespace App; new Cart;' }, used],
  [
    'the test file of a namesake',
    {
      'composer.json': '{"autoload": {"psr-4": {"App\\\\": "src", "Other\\\\": "other"}}}',
      'other/Cart.php': elsewhere(cart),
      'tests/CartTest.php': elsewhere(using('CartTest')),
    },
    used,
  ],
])('with no record and %s', (_, files, expected) => {
  expect(shop({ 'tests/TillTest.php': using('TillTest'), ...files }).related(2)).toEqual(expected);
});

test('a script is related to the test file of its name', () => {
  const { related } = shop({ 'src/Boot.php': '<?php boot();', 'tests/BootTest.php': classWith('BootTest', 'testA') });
  expect(related(0, 'src/Boot.php')).toEqual(['BootTest.php, named for or covering Boot.php', 'BootTest.php']);
});

test('a provider runs the tests that take its data sets', () => {
  const external = "#[\\PHPUnit\\Framework\\Attributes\\DataProviderExternal(Rows::class, 'all')]";
  const { related, workspace } = shop({
    'src/Rows.php': '<?php namespace App; class Rows { static function all() { return [[1], [2]]; } }',
    'tests/ATest.php': testClass('ATest', `${external} function testA($a) ${passes}`),
  });
  Array.from(workspace.index());
  expect(related(0, 'src/Rows.php')).toEqual(['the 1 test that takes data sets from Rows.php', 'ATest::testA']);
});

const tests = { ...withoutSlow, 'tests/ATest.php': classWith('ATest', 'testA', 'testB', `${group('slow')} testSlow`) };

test('with a driver, the tests that executed the method, or else its class', async () => {
  const { related, record } = shop(tests);
  await record({ testA: [size], testB: [label], testSlow: [size, 'src/Cart.php:return 0'] });
  expect([related(2), related(5), related()]).toEqual([
    ['the 1 test that executed Cart::size', 'ATest::testA'],
    ['the 2 tests that executed Cart', 'ATest::testA', 'ATest::testB'],
    ['the 2 tests that executed Cart.php', 'ATest::testA', 'ATest::testB'],
  ]);
});

test('the new and the failed tests of its own test file run too', async () => {
  const { related, record, save } = shop({ 'tests/CartTest.php': classWith('CartTest', 'testA', 'testB', 'testGone') });
  await record({ testA: [size], testB: [], testGone: [size] }, { failed: ['testA'] });
  expect(related(2)[0]).toBe('the 2 tests that executed Cart::size');
  save({ 'tests/CartTest.php': classWith('CartTest', 'testA', 'testB', 'testNew') });
  expect(related(2)).toEqual([
    'the 2 tests that executed or may execute Cart::size',
    'CartTest::testA',
    'CartTest::testNew',
  ]);
});

test.each(['failed', 'aborted'])('a test of another file that %s runs too, until it is recorded', async (status) => {
  const { related, record, remember } = shop(tests);
  await record({ testA: [size] });
  remember('testB', status);
  expect(related(2)).toEqual(['the 2 tests that executed or may execute Cart::size', 'ATest::testA', 'ATest::testB']);
  await record({ testB: [] }, { failed: ['testB'] });
  expect(related(2)).toEqual(['the 1 test that executed Cart::size', 'ATest::testA']);
});

test('with no driver, the test file that loaded it first, as long as that has tests', async () => {
  const { related, record, save } = shop({ ...tests, 'tests/BTest.php': classWith('BTest', 'testC') });
  await record({ testA: [], testC: [size] }, { hasDriver: false });
  expect(related(2)).toEqual(['BTest.php, which loaded Cart.php', 'BTest.php']);
  save({ 'tests/BTest.php': '<?php' });
  expect(related(2)).toBeUndefined();
});

test('where no test is related, the last run is repeated', () => {
  const { workspace, root, pathOf } = shop(tests);
  historyOf(root).record(1, [], { kind: 'failed' });
  expect(relatedTests(workspace, pathOf('src/Cart.php'), 2)).toEqual({
    request: { kind: 'failed' },
    description: 'the last run, as no test is known for Cart',
  });
  expect(noRelatedTests(pathOf('src/Cart.php'))).toBe('No test is known for Cart.php, and nothing has been run yet.');
});
