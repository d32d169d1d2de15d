// What a run of the affected tests asks the runner for, and how it explains that.
import { expect, test } from 'vitest';
import { historyOf } from '../../../server/run/history/history';
import { affectedAmong, affectedRun, whyNoRecordApplies } from '../../../server/run/plan/affected';
import { selectionsFor } from '../../../server/run/plan/request';
import { suitesSelection } from '../../../server/run/plan/selections';
import { classWith, planning, withPest } from '../../support/planning';
import { depends, phpunitXml, writeFiles } from '../../support/project';

const source = (name, size = 1) =>
  `<?php namespace App; class ${name} {\nfunction size() {\nreturn ${size};\n}\nfunction label() {\nreturn 'a';\n}\n}`;
const [size, label, till] = ['src/Cart.php:return 1', "src/Cart.php:'a'", 'src/Till.php:return 1'];
const steps = { 'ATest::testA': [label], 'ATest::testB': [], 'BTest::testA': [size, till], 'CTest::testA': [] };

function shop(files = {}) {
  const app = planning({
    'src/Cart.php': source('Cart'),
    'src/Till.php': source('Till'),
    'tests/ATest.php': classWith('ATest', 'testA', 'testB'),
    'tests/BTest.php': classWith('BTest', 'testA'),
    'tests/CTest.php': classWith('CTest', 'testA'),
    ...files,
  });
  async function affected({ args = [], except }: { args?; except? } = {}) {
    const whole = suitesSelection(app.workspace, app.project(), { suites: [], groups: [], excludedGroups: [] });
    const run = await affectedRun(
      app.workspace,
      { ...whole, except: except?.map((name) => ({ path: app.pathOf(name) })) },
      args,
    );
    const selection = run.selection && app.described(run.selection);
    return { ...selection, runs: selection !== undefined, spared: run.sparedCount, says: run.explain(run.toRun.size) };
  }
  /** The affected run of some files, with the choices of other projects beside them. */
  async function among(names, others = []) {
    const whole = suitesSelection(app.workspace, app.project(), { suites: [], groups: [], excludedGroups: [] });
    const selections = selectionsFor(app.workspace, {
      kind: 'wanted',
      wanted: names.map((name) => ({ file: app.pathOf(name) })),
    });
    return affectedAmong(await affectedRun(app.workspace, whole, []), [...others, ...selections]).map(app.described);
  }
  return { ...app, affected, among };
}

test('with no record, the whole suite runs, with the files that failed first', async () => {
  const { affected, remember } = shop();
  remember('CTest::testA', 'failed');
  expect(await affected()).toMatchObject({
    except: undefined,
    first: ['tests/CTest.php'],
    targets: Object.keys(steps),
    says: 'Ran 4 of 4 tests: nothing has been recorded of what each test reaches.',
  });
});

test('a project with no known tests is left to the runner', async () => {
  const { affected } = shop({ 'phpunit.xml': phpunitXml.replace('>tests<', '>src<') });
  expect(await affected()).toMatchObject({ runs: true, targets: [] });
});

test('with no change, nothing runs', async () => {
  const { affected, record } = shop();
  await record(steps);
  expect(await affected()).toMatchObject({ runs: false, spared: 4 });
});

test('the tests that a change does not reach are left out, and the likeliest failure comes first', async () => {
  const { affected, record, save } = shop();
  await record(steps);
  save({ 'src/Cart.php': source('Cart', 2) });
  expect(await affected()).toMatchObject({
    selectors: undefined,
    except: ['tests/CTest.php', 'tests/ATest.php ATest testB'],
    first: ['tests/BTest.php', 'tests/ATest.php'],
    targets: ['ATest::testA', 'BTest::testA'],
    says: 'Ran 2 of 4 tests: src/Cart.php changed.',
  });
});

test('failed tests come first, then new ones, and of the others those that execute least', async () => {
  const { affected, record, save, remember } = shop();
  await record({ ...steps, 'ATest::testA': [size, till], 'BTest::testA': [size] });
  remember('CTest::testA', 'failed');
  save({
    'src/Cart.php': source('Cart', 2),
    'src/Till.php': source('Till', 2),
    'tests/DTest.php': classWith('DTest', 'testA'),
  });
  expect(await affected()).toMatchObject({
    first: ['tests/CTest.php', 'tests/DTest.php', 'tests/BTest.php', 'tests/ATest.php'],
    says: 'Ran 4 of 5 tests: src/Cart.php and 1 other file changed.',
  });
});

test('a test that did not pass runs again', async () => {
  const { affected, record } = shop();
  await record(steps, { failed: ['CTest::testA'] });
  expect(await affected()).toMatchObject({
    targets: ['CTest::testA'],
    says: 'Ran 1 of 4 tests: they are new, or did not pass when they last ran.',
  });
});

test.each([
  ['phpunit.xml', phpunitXml.replace('false', 'true')],
  ['rates.csv', '1'],
])('a change to %s, which any test may see, is named as the cause', async (name, text) => {
  const { affected, record, save } = shop();
  await record(steps);
  save({ 'src/Cart.php': source('Cart', 2), [name]: text });
  expect(await affected()).toMatchObject({
    except: undefined,
    says: `Ran 4 of 4 tests: ${name} changed, which can affect any test.`,
  });
});

test('a change counts though no watcher told of it', async () => {
  const { affected, record, root } = shop();
  await record(steps);
  writeFiles(root, { 'tests/CTest.php': classWith('CTest', 'testNew') });
  expect(await affected()).toMatchObject({ targets: ['CTest::testNew'], says: expect.stringContaining('1 of 4') });
  writeFiles(root, { 'phpunit.xml': phpunitXml.replace('</testsuite>', '<exclude>tests/ATest.php</exclude>$&') });
  expect((await affected()).targets).toEqual(['BTest::testA', 'CTest::testNew']);
});

test('a new test file is given to the runner though no test of it is known', async () => {
  const { affected, record, save } = shop();
  await record(steps);
  save({ 'src/Coupon.php': source('Coupon') });
  expect((await affected()).runs).toBe(false);
  save({ 'tests/DTest.php': '<?php class DTest extends Unknown {}' });
  expect(await affected()).toMatchObject({ runs: true, targets: [] });
});

test('a deleted test file runs nothing', async () => {
  const { affected, record, save } = shop();
  await record(steps);
  save({ 'tests/CTest.php': undefined });
  expect(await affected()).toMatchObject({ runs: false, spared: 3 });
});

test('the files that another project runs stay out', async () => {
  const { affected, record, save } = shop();
  expect((await affected({ except: ['tests/ATest.php'] })).except).toEqual(['tests/ATest.php']);
  await record(steps);
  save({ 'src/Cart.php': source('Cart', 2) });
  expect(await affected({ except: ['tests/ATest.php'] })).toMatchObject({
    except: ['tests/ATest.php', 'tests/CTest.php'],
    targets: ['BTest::testA'],
  });
});

test('a test that runs only as a dependency is not counted as left out', async () => {
  const { affected, record, save } = shop({
    'tests/ATest.php': classWith('ATest', `${depends('testB')} testA`, 'testB'),
  });
  await record(steps);
  save({ 'src/Cart.php': source('Cart', 2) });
  expect((await affected()).says).toContain('Ran 2 of 3 tests');
});

test("a test of Pest is left out by the runner's name for it", async () => {
  const pest =
    "<?php test('a', fn () => assert(1)); describe('b', function () { test('c', fn () => 1); }); test('d', fn () => 1);";
  const { affected, record } = shop({
    ...withPest,
    'tests/ATest.php': pest,
    'tests/BTest.php': undefined,
    'tests/CTest.php': undefined,
  });
  await record({ '::a': [], ' c': [] });
  expect((await affected()).except).toEqual(['tests/ATest.php a', 'tests/ATest.php `b` → c']);
});

test('a test that only the runner knows is judged like the others, until its file is gone', async () => {
  const { affected, record, save, root, pathOf } = shop({ 'tests/DTest.php': '<?php // assert' });
  const selector = { path: pathOf('tests/DTest.php'), className: 'DTest', name: 'testD' };
  await record({ ...steps, hidden: [] }, { failed: ['hidden'], hidden: { hidden: { id: 'DTest::testD', selector } } });
  const remember = (details) => {
    const results = [{ result: { status: 'skipped', durationMs: 1 }, details }];
    historyOf(root).record(Date.now(), [{ testFile: selector.path, id: 'DTest::testD', isWhole: true, results }]);
  };
  remember({});
  expect((await affected()).runs).toBe(false);
  remember({ revealed: {} });
  expect(await affected()).toMatchObject({ runs: true, targets: [], first: ['tests/DTest.php'] });
  save({ 'tests/DTest.php': undefined });
  expect((await affected()).runs).toBe(false);
});

test('a record holds only for the arguments that it was made with, from the settings or the command line', async () => {
  const { affected, record } = shop({ '.phptest.json': '{"args": ["--strict-coverage"]}' });
  await record(steps, { args: ['--strict-coverage'] });
  expect((await affected()).runs).toBe(false);
  expect((await affected({ args: ['--fail-on-risky'] })).says).toBe(
    'Ran 4 of 4 tests: the arguments differ from when the tests were recorded.',
  );
});

test.each([
  [['PHP'], 'the PHP differs from when the tests were recorded'],
  [['PHP', 'runner'], 'the PHP and 1 other setting differ from when the tests were recorded'],
])('the conditions %j are named as what differs', (otherConditions, words) => {
  expect(whyNoRecordApplies({ tests: new Map(), otherConditions })).toBe(words);
});

test('within some files, only their affected tests run, and those outside the suites, which have no record', async () => {
  const { among, record, save } = shop({ 'live/DTest.php': classWith('DTest', 'testA') });
  await record(steps);
  expect(await among(['tests/ATest.php', 'live/DTest.php'])).toMatchObject([{ targets: ['DTest::testA'] }]);
  save({ 'src/Cart.php': source('Cart', 2) });
  const elsewhere = { project: { root: '/other' }, targets: () => [] };
  expect(await among(['tests/CTest.php'])).toEqual([]);
  expect(await among(['tests/ATest.php'], [elsewhere])).toMatchObject([
    {
      targets: ['ATest::testA'],
      except: ['tests/ATest.php ATest testB'],
      first: ['tests/BTest.php', 'tests/ATest.php'],
    },
  ]);
});
