// What the runner is asked for, given what the user asked for.
import { describe, expect, test } from 'vitest';
import { historyOf } from '../../../server/run/history/history';
import { lastRequest, locatorsAt } from '../../../server/run/plan/request';
import { classWith, installed, planning, withoutSlow, withPest } from '../../support/planning';
import { group, passes, phpunitXml, provider, testClass } from '../../support/project';

const slow = (name) => `${group('slow')} ${name}`;
const withRows = (rows, name = 'RowsTest') =>
  testClass(name, `${provider('rows')} function testRow($a) ${passes}\nstatic function rows() {\nreturn ${rows}; }`);
const shop = {
  ...withoutSlow,
  'tests/ATest.php': classWith('ATest', 'testA', slow('testSlow')),
  'tests/BTest.php': classWith('BTest', `${group('db')} testB`, 'testBB'),
  'tests/Slow/SlowTest.php': classWith('SlowTest', slow('testSlow')),
};
const suites = (more = {}) => ({ kind: 'suites', suites: [], groups: [], excludedGroups: [], ...more });

/** Each place is `[file, id, data set]`. */
function wanted(files, places, more = {}) {
  const { selections, pathOf } = planning(files);
  const locators = places.map(([file, id, dataSet]) => ({ file: pathOf(file), id, dataSet }));
  return selections({ kind: 'wanted', wanted: locators, ...more });
}

describe('where the configuration leaves a group out', () => {
  const slowTest = ['tests/ATest.php', 'App\\ATest::testSlow'];

  test.each([
    ['a file leaves it out', ['tests/ATest.php'], 'tests/ATest.php', false, ['ATest::testA']],
    ['a class leaves it out', ['tests/ATest.php', 'App\\ATest'], 'tests/ATest.php ATest', false, ['ATest::testA']],
    ['a test of it runs', slowTest, 'tests/ATest.php ATest testSlow', true, ['ATest::testSlow']],
    [
      'a file with nothing else runs',
      ['tests/Slow/SlowTest.php'],
      'tests/Slow/SlowTest.php',
      true,
      ['SlowTest::testSlow'],
    ],
    ['a folder with nothing else does not', ['tests/Slow'], 'tests/Slow', false, []],
    ['a file with no known tests heeds it', ['tests/None.php'], 'tests/None.php', false, []],
  ])('%s', (_, place, selector, overridesGroups, targets) => {
    expect(wanted(shop, [place])).toMatchObject([{ selectors: [selector], suites: [], overridesGroups, targets }]);
  });

  test('a test of it gets a process of its own, apart from the parts that heed the configuration', () => {
    expect(wanted(shop, [slowTest, ['tests/ATest.php'], ['tests/BTest.php', 'App\\BTest::testB']])).toMatchObject([
      { overridesGroups: true, selectors: ['tests/ATest.php ATest testSlow'] },
      { overridesGroups: false, selectors: ['tests/ATest.php', 'tests/BTest.php BTest testB'] },
    ]);
  });

  test('tests that were all chosen one by one share a process, each once', () => {
    expect(wanted(shop, [slowTest, ['tests/BTest.php', 'App\\BTest::testB'], slowTest])).toMatchObject([
      { overridesGroups: true, selectors: ['tests/ATest.php ATest testSlow', 'tests/BTest.php BTest testB'] },
    ]);
  });

  test.each([
    [{ groups: ['slow'] }, ['ATest::testSlow']],
    [{ groups: ['db'] }, ['BTest::testB']],
    [{ excludedGroups: ['db'] }, ['ATest::testSlow', 'BTest::testBB']],
    [{ groups: ['db'], excludedGroups: ['slow'] }, ['BTest::testB']],
  ])("the user's own %j decide instead", (groups, targets) => {
    expect(wanted(shop, [slowTest, ['tests/BTest.php']], groups)).toMatchObject([
      { ...groups, overridesGroups: false, targets },
    ]);
  });

  test('asking for one group does not bring in another that is left out', () => {
    const files = {
      ...shop,
      'tests/CTest.php': classWith('CTest', `#[\\PHPUnit\\Framework\\Attributes\\Group('db')] ${slow('testC')}`),
    };
    expect(planning(files).selections(suites({ groups: ['db'] }))[0].targets).toEqual(['BTest::testB']);
  });
});

test('a configuration that includes a group expects only its tests', () => {
  const files = { ...shop, 'phpunit.xml': withoutSlow['phpunit.xml'].replaceAll('exclude', 'include') };
  expect(planning(files).selections(suites())[0].targets).toEqual(['ATest::testSlow', 'SlowTest::testSlow']);
});

test('a folder with no known tests is still given to the runner, and a test that is gone is not', () => {
  expect(wanted({ 'more/a.txt': '' }, [['more']])).toMatchObject([{ selectors: ['more'], targets: [] }]);
  expect(wanted(shop, [['tests/ATest.php', 'App\\ATest::testGone']])).toEqual([]);
});

test.each([
  ['that is there runs alone', "['a' => [1], 'b' => [2]]", 'RowsTest::testRow "b"'],
  ['that is gone gives way to its test', "['a' => [1]]", 'RowsTest::testRow'],
  ['that cannot be read is left to the runner', 'load()', 'RowsTest::testRow "b"'],
])('a data set %s', (_, rows, target) => {
  const place = ['tests/RowsTest.php', 'App\\RowsTest::testRow', '"b"'];
  expect(wanted({ 'tests/RowsTest.php': withRows(rows) }, [place])[0].targets).toEqual([target]);
});

const inherited = {
  ...withoutSlow,
  'tests/Base.php': classWith('Base', 'testA', slow('testSlow')).replace('class', 'abstract class'),
  'tests/OneTest.php': '<?php namespace App; class OneTest extends Base {}',
};

test('an abstract class runs its usual tests in the classes that extend it', () => {
  expect(wanted(inherited, [['tests/Base.php']])).toMatchObject([{ selectors: ['tests/OneTest.php OneTest testA'] }]);
});

test('a file with an abstract class and a test class runs as a file', () => {
  const files = { 'tests/OneTest.php': `${inherited['tests/Base.php']}class OneTest extends Base {}` };
  expect(wanted(files, [['tests/OneTest.php']])).toMatchObject([{ selectors: ['tests/OneTest.php'] }]);
});

describe('with Pest', () => {
  const files = {
    ...withPest,
    ...withoutSlow,
    'tests/ATest.php':
      "<?php\ndescribe('cart', function () {\ntest('a', fn () => 1);\ntest('b', fn () => 1)->group('slow');\n});\ntest('cartel', fn () => 1);",
  };

  test('a describe block runs its usual tests', () => {
    const { selections, workspace, pathOf } = planning(files);
    const locators = locatorsAt(workspace, pathOf('tests/ATest.php'), 1);
    expect(selections({ kind: 'wanted', wanted: locators })).toMatchObject([
      { selectors: ['tests/ATest.php `cart` → a'] },
    ]);
    expect(selections({ kind: 'ids', ids: [locators[0].id] })[0].targets).toHaveLength(2);
  });

  test('`only` leaves the other tests out', () => {
    const only = { ...files, 'tests/BTest.php': "<?php test('b', fn () => 1)->only();" };
    expect(planning(only).selections(suites())[0].targets).toEqual(['tests/BTest.php::b']);
  });
});

test.each([
  ['no line', 'tests/RowsTest.php', undefined, [{}]],
  ['a line outside the class', 'tests/RowsTest.php', 0, [{}]],
  ['the line of the class', 'tests/RowsTest.php', 2, [{ id: 'App\\RowsTest' }]],
  ['a test', 'tests/RowsTest.php', 3, [{ id: 'App\\RowsTest::testRow' }]],
  ['a data set', 'tests/RowsTest.php', 6, [{ id: 'App\\RowsTest::testRow', dataSet: '#1' }]],
])('%s means the innermost thing there', (_, file, line, locators) => {
  const { workspace, pathOf } = planning({ [file]: withRows('[[1],\n[2]]') });
  expect(locatorsAt(workspace, pathOf(file), line)).toEqual(locators.map((one) => ({ file: pathOf(file), ...one })));
});

test('a line in an abstract class means its usual tests, or the one that is there', () => {
  const { workspace, pathOf } = planning(inherited);
  const idsAt = (line) => locatorsAt(workspace, pathOf('tests/Base.php'), line).map(({ id }) => id);
  expect([idsAt(2), idsAt(4)]).toEqual([['App\\OneTest::testA'], ['App\\OneTest::testSlow']]);
});

test.each([
  ['App\\BTest::testB', ['BTest::testB']],
  ['App\\BTest', ['BTest::testB', 'BTest::testBB']],
  ['App\\BTest::testB with data set "a with data set\nb"', ['BTest::testB "a with data set\nb"']],
  ['App\\B', undefined],
])('the id %j', (id, targets) => {
  expect(planning(shop).selections({ kind: 'ids', ids: [id] })[0]?.targets).toEqual(targets);
});

test('an id means every test that has it, and is not cut where a test has those words in its name', () => {
  const { selections } = planning({
    ...withPest,
    'tests/ATest.php': classWith('ATest', 'testA'),
    'tests/Copy/ATest.php': classWith('ATest', 'testA'),
    'tests/BTest.php': "<?php test('a', fn () => 1); test('a with data set b', fn () => 1);",
  });
  expect(
    selections({ kind: 'ids', ids: ['App\\ATest::testA', 'tests/BTest.php::a with data set b'] })[0].selectors,
  ).toEqual(['tests/ATest.php ATest testA', 'tests/Copy/ATest.php ATest testA', 'tests/BTest.php a with data set b']);
});

test.each(['App\\Shop', '\\App\\Shop\\'])(
  'the namespace %s holds its own classes, and not those of App\\Shopping',
  (namespace) => {
    const within = (name, text) => text.replace('namespace App', `namespace App\\${name}`);
    const other = within('Shopping', classWith('BTest', 'testB'));
    const { selections } = planning({
      'tests/ATest.php': within('Shop', classWith('ATest', 'testA')) + other.replace('<?php', ''),
      'tests/BTest.php': other,
    });
    expect(selections({ kind: 'namespace', namespace })).toMatchObject([
      { selectors: ['tests/ATest.php Shop\\ATest'] },
    ]);
  },
);

describe('in a repository of several projects', () => {
  const repository = {
    'tests/ATest.php': classWith('ATest', 'testA'),
    ...installed('lib/'),
    'lib/phpunit.xml': phpunitXml.replace(
      '</testsuites>',
      '<testsuite name="live"><directory>live</directory></testsuite>$&',
    ),
    'lib/tests/BTest.php': classWith('BTest', `${group('db')} testB`),
    'lib/live/CTest.php': classWith('CTest', 'testC'),
  };

  test('each project runs its own tests', () => {
    const expected = [
      { project: '', targets: ['ATest::testA'] },
      { project: 'lib', targets: ['BTest::testB', 'CTest::testC'] },
    ];
    expect(planning(repository).selections(suites())).toMatchObject(
      expected.map((one) => ({ ...one, suites: [], selectors: undefined, except: undefined })),
    );
    const inFolder = wanted(repository, [['.']]).map(({ project, targets }) => [project, targets.sort()]);
    expect(inFolder.sort()).toEqual(expected.map(({ project, targets }) => [project, targets]));
  });

  test('a suite or a group runs only in the projects that have it', () => {
    const { selections } = planning(repository);
    expect(selections(suites({ suites: ['live'] }))).toMatchObject([{ suites: ['live'], targets: ['CTest::testC'] }]);
    expect(selections(suites({ groups: ['db'] }))).toMatchObject([{ project: 'lib', targets: ['BTest::testB'] }]);
  });

  test('suites can be chosen project by project, where the default ones take in any others', () => {
    const { selections, root, pathOf } = planning(repository);
    const chosen = (...names) => selections({ kind: 'wanted', wanted: [], suites: names });
    const live = { root: pathOf('lib'), name: 'live' };
    expect(chosen(live, { root })).toMatchObject([
      { project: '', suites: [], groups: [], excludedGroups: [], targets: ['ATest::testA'] },
      { project: 'lib', suites: ['live'], targets: ['CTest::testC'] },
    ]);
    expect(chosen(live, { root: live.root })).toMatchObject([{ project: 'lib', suites: [] }]);
  });

  test('a project is left to the runner though none of its tests is known', () => {
    expect(planning({ ...repository, 'tests/ATest.php': '<?php' }).selections(suites())).toHaveLength(2);
    expect(planning({}).selections(suites({ groups: ['db'] }))).toHaveLength(1);
  });

  test('a file that two projects hold runs in one', () => {
    const both = phpunitXml.replace('</testsuite>', '<directory>lib/tests</directory>$&');
    const selections = planning({ ...repository, 'phpunit.xml': both }).selections(suites());
    expect(selections.flatMap(({ targets }) => targets).sort()).toEqual([
      'ATest::testA',
      'BTest::testB',
      'CTest::testC',
    ]);
    expect(selections.flatMap(({ except = [] }) => except)).toEqual(['lib/tests/BTest.php']);
  });

  test('the last request is the latest of any project', () => {
    const projects = planning(repository).workspace.allProjects();
    expect(lastRequest(projects)).toBeUndefined();
    for (const [index, { root }] of [...projects, ...projects].entries()) {
      historyOf(root).record(index + 1, [], { kind: 'ids', ids: [index] });
      expect(lastRequest(projects).ids).toEqual([index]);
    }
  });

  const uninstalled = (folder, bootstrap, code?) => ({
    [`${folder}/composer.json`]: '{"require-dev": {"phpunit/phpunit": "*"}}',
    [`${folder}/phpunit.xml`]: phpunitXml.replace('<phpunit', bootstrap ? `<phpunit bootstrap="${bootstrap}"` : '$&'),
    [`${folder}/tests/DTest.php`]: classWith('DTest', 'testD'),
    ...(code && { [`${folder}/${bootstrap}`]: code }),
  });

  test.each([
    ['vendor/autoload.php', undefined, false],
    ['boot.php', "<?php require __DIR__ . '/vendor/autoload.php';", false],
    ['boot.php', '<?php  $loader  =  require_once (__DIR__."/vendor/autoload.php");', false],
    ['tests/boot.php', "<?php\n$loader=require(dirname(__DIR__)  .  '/vendor/autoload.php');", false],
    ['tests/a/boot.php', "<?php\nrequire dirname(__DIR__, 2) . '/vendor/autoload.php';", false],
    ['tests/a/boot.php', "<?php\nrequire dirname(__DIR__,2) . '/vendor/autoload.php';", false],
    ['tests/boot.php', "<?php\nrequire 'vendor/autoload.php';", false],
    ['tests/boot.php', "<?php\nrequire dirname(__DIR__, 2) . '/vendor/autoload.php';", true],
    ['boot.php', "<?php if ($own) {\n  require __DIR__ . '/vendor/autoload.php';\n}", true],
    ['../vendor/autoload.php', undefined, true],
    [undefined, undefined, true],
  ])('a package that is not installed, with the bootstrap %s: %j', (bootstrap, code, runs) => {
    const selections = planning(uninstalled('extra', bootstrap, code)).selections(suites());
    expect(selections.map(({ project }) => project)).toEqual(runs ? ['', 'extra'] : ['']);
    expect(selections[0].notices === undefined).toBe(runs);
  });

  const extras = {
    ...repository,
    ...uninstalled('b', 'vendor/autoload.php'),
    ...uninstalled('a', 'vendor/autoload.php'),
  };
  const projectsOf = (selections) => selections.map(({ project }) => project).sort();

  test('the user is told which packages were left out', () => {
    const notices = ['Left out until "composer install" is run there: a, b.'];
    expect(planning(extras).selections(suites({ suites: ['unit'] }))).toMatchObject([{ notices }, { notices }]);
  });

  test('a package is not left out if it is named, installed, or run through a wrapper', () => {
    expect(projectsOf(wanted(extras, [['.'], ['a/tests']]))).toEqual(['', 'a', 'lib']);
    const files = { ...extras, ...installed('a/'), 'b/.phptest.json': '{"command": "docker exec b"}' };
    expect(projectsOf(planning(files).selections(suites()))).toEqual(['', 'a', 'b', 'lib']);
  });

  test('with nothing installed, the project around the others runs, and without one they all do', () => {
    const bare = Object.fromEntries(
      Object.keys({ ...installed(), 'phpunit.xml': '' }).map((name) => [name, undefined]),
    );
    const files = { ...bare, ...uninstalled('a', 'vendor/autoload.php'), ...uninstalled('b', 'vendor/autoload.php') };
    expect(projectsOf(planning(files).selections(suites()))).toEqual(['a', 'b']);
    expect(projectsOf(planning({ ...files, ...uninstalled('.', 'vendor/autoload.php') }).selections(suites()))).toEqual(
      [''],
    );
  });
});

describe('running the failed tests', () => {
  /** The parts that run after `ATest::testA` has failed and the files have changed. */
  function afterFailure(changed, files = {}, passed = []) {
    const { remember, save, selections } = planning({
      'tests/ATest.php': classWith('ATest', 'testA', 'testB'),
      ...files,
    });
    remember('ATest::testA', 'failed');
    for (const id of ['ATest::testB', ...passed]) remember(id, 'passed');
    save(changed);
    return selections({ kind: 'failed' }).flatMap(({ selectors }) => selectors);
  }
  const gone = { 'tests/ATest.php': undefined };
  const rewritten = (name) => testClass(name, 'function testA() { other(); }');

  test.each([
    ['nothing changed', {}, ['tests/ATest.php ATest testA']],
    ['the test was renamed', { 'tests/ATest.php': classWith('ATest', 'testC') }, ['tests/ATest.php']],
    ['its file was deleted', { ...gone, 'tests/BTest.php': classWith('BTest', 'testB') }, []],
    [
      'its class moved to another file',
      {
        ...gone,
        'tests/BTest.php': rewritten('BTest'),
        'tests/Moved/ATest.php': rewritten('ATest'),
        'tests/Other/ATest.php': rewritten('ATest').replace('App', 'Other'),
      },
      ['tests/Moved/ATest.php ATest testA'],
    ],
    [
      'its file moved to another namespace, and it was rewritten',
      {
        ...gone,
        'tests/BTest.php': rewritten('BTest'),
        'tests/Other/ATest.php': rewritten('ATest').replace('App', 'Other'),
      },
      ['tests/Other/ATest.php Other\\ATest testA'],
    ],
    [
      'two new tests could be it',
      { ...gone, 'tests/BTest.php': rewritten('BTest'), 'tests/CTest.php': rewritten('CTest') },
      [],
    ],
    [
      'a copy of its file was made',
      { 'tests/CTest.php': classWith('CTest', 'testA'), 'tests/ATest.php': rewritten('ATest') },
      ['tests/ATest.php ATest testA'],
    ],
  ])('after %s', (_, changed, selectors) => {
    expect(afterFailure(changed)).toEqual(selectors);
  });

  test("a test of Pest, whose id has its file's name, is found again by its code", () => {
    const code = (value) => `<?php test('a', fn () => ${value});`;
    const { remember, save, selections } = planning({ ...withPest, 'tests/ATest.php': code(1) });
    remember('::a', 'failed');
    save({ ...gone, 'tests/BTest.php': code(2), 'tests/CTest.php': code(1) });
    expect(selections({ kind: 'failed' })[0].selectors).toEqual(['tests/CTest.php a']);
  });

  test('a test of that name that has never run is taken for it', () => {
    const before = { 'tests/BTest.php': rewritten('BTest') };
    expect(afterFailure({ ...gone, 'tests/CTest.php': rewritten('CTest') }, before, ['BTest::testA'])).toEqual([
      'tests/CTest.php CTest testA',
    ]);
  });

  test.each([
    ['a numbered data set follows its content', '[[1], [2]]', '#1', '[[0], [1], [2]]', ' #2'],
    ['one that was edited takes the whole test', '[[1], [2]]', '#1', '[[1], [3]]', ''],
    ['a named one keeps its name', "['a' => [1]]", '"a"', "['a' => [2]]", ' "a"'],
    ['one that was renamed takes the whole test', "['a' => [1]]", '"a"', "['b' => [1]]", ''],
  ])('%s', (_, before, dataSet, after, now) => {
    const { remember, save, selections } = planning({ 'tests/RowsTest.php': withRows(before) });
    remember('testRow', 'failed', dataSet);
    save({ 'tests/RowsTest.php': withRows(after) });
    expect(selections({ kind: 'failed' })[0].selectors).toEqual([`tests/RowsTest.php RowsTest testRow${now}`]);
  });

  test('a failure that an earlier release stored, with no hash of its code, is still found', () => {
    const { root, pathOf, selections } = planning({ 'tests/RowsTest.php': withRows('[[1]]') });
    const results = [{ result: { status: 'failed', dataSet: '#0', durationMs: 1 } }];
    historyOf(root).record(1, [{ testFile: pathOf('tests/OldTest.php'), id: 'OldTest::testRow', results }]);
    expect(selections({ kind: 'failed' })[0].selectors).toEqual(['tests/RowsTest.php RowsTest testRow']);
  });
});

describe('a request with exclusions', () => {
  const [rowsFile, row] = ['tests/RowsTest.php', 'App\\RowsTest::testRow'];
  const files = { 'tests/ATest.php': classWith('ATest', 'testA', 'testB'), [rowsFile]: withRows('[[1], [2], [3]]') };

  function without(request, places, more = {}) {
    const { selections, pathOf } = planning({ ...files, ...more });
    const locators = (list) => list.map(([file, id, dataSet]) => ({ file: pathOf(file), id, dataSet }));
    return selections({
      ...(request ? { kind: 'wanted', wanted: locators(request) } : suites()),
      excluded: locators(places),
    });
  }

  test.each([
    ['a file', [['tests/ATest.php']], ['tests/ATest.php'], ['RowsTest::testRow']],
    ['a class', [['tests/ATest.php', 'App\\ATest']], ['tests/ATest.php ATest'], ['RowsTest::testRow']],
    ['a test', [[rowsFile, row]], [`${rowsFile} RowsTest testRow`], ['ATest::testA', 'ATest::testB']],
    [
      'two data sets',
      [
        [rowsFile, row, '#0'],
        [rowsFile, row, '#2'],
      ],
      [`${rowsFile} RowsTest testRow #0`, `${rowsFile} RowsTest testRow #2`],
      ['ATest::testA', 'ATest::testB', 'RowsTest::testRow #1'],
    ],
  ])('leaves out %s', (_, places, except, targets) => {
    expect(without(undefined, places)).toMatchObject([{ except, targets }]);
  });

  test('takes a chosen data set out only if that or its test is excluded', () => {
    const chosen = [
      [rowsFile, row, '#0'],
      [rowsFile, row, '#1'],
    ];
    expect(without(chosen, [chosen[0]])[0].targets).toEqual(['RowsTest::testRow #1']);
    expect(without(chosen, [[rowsFile, row]])).toEqual([]);
  });

  test('still expects a test whose data sets cannot be read', () => {
    expect(without([[rowsFile]], [[rowsFile, row, '#0']], { [rowsFile]: withRows('load()') })).toMatchObject([
      { except: [`${rowsFile} RowsTest testRow #0`], targets: ['RowsTest::testRow'] },
    ]);
  });

  test('tells the runner only of the files that were chosen', () => {
    const testA = ['tests/ATest.php', 'App\\ATest::testA'];
    expect(without([[rowsFile]], [testA])[0].except).toBeUndefined();
    expect(without([['tests/ATest.php']], [testA, [rowsFile]])[0].except).toEqual(['tests/ATest.php ATest testA']);
  });

  test('cannot leave out a test that only a run can name, except with its file', () => {
    const { selections, workspace } = planning({
      ...withPest,
      'tests/ATest.php': "<?php test('a', fn () => 1); test(name(), fn () => 1);",
      'tests/BTest.php': "<?php test('b', fn () => 1);",
    });
    const { file, id } = workspace.allTests().find(({ isNamed }) => !isNamed);
    const excepted = (locator) => selections(suites({ excluded: [locator] }))[0].except;
    expect([excepted({ file, id }), excepted({ file })]).toEqual([undefined, ['tests/ATest.php']]);
  });
});
