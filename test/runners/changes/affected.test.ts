import { spawn, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startClient, until } from '../../support/client.mjs';
import {
  autoloaded,
  bin,
  cacheOf,
  cli,
  edit,
  isolated,
  makeProject,
  optionsFor,
  provider,
  run,
  scratchFolder,
  testClass,
  withPcov,
  withXdebug,
  writeFiles,
} from '../../support/project';
import { pestProject } from '../pest/support';

const source = (name, members) => ({ [`src/${name}.php`]: `<?php namespace App;\nclass ${name} {\n${members}\n}\n` });
const claims = (name, claim, more = '') => ({
  [`tests/${name}Test.php`]: testClass(
    `${name}Test`,
    `${more} function test${name}() { $this->assertTrue(${claim}); }`,
  ),
});
const base = {
  ...autoloaded,
  '.phptest.json': JSON.stringify({ php: withPcov, ignoreChanges: ['docs'] }),
  '.gitignore': '/storage\n*.sqlite\n.env\n',
  ...source('Cart', 'const MOST = 3;\nfunction size() {\nreturn 1;\n}\nfunction unused() {\nreturn 0;\n}'),
  ...claims('Cart', '(new Cart)->size() === 1'),
  ...claims('Alone', 'true'),
};
const namesIn = ({ by }) =>
  [...new Set(Object.values(by).map(({ id }) => id.split('::')[1].replace(/^test/, '')))].sort().join(' ');

/** Records, and returns a function that makes a change and gives the tests that it affects. */
function recorded(files = {}, root = makeProject('11.5', { ...base, ...files })) {
  expect(run(root, '--affected')).toMatchObject({
    exit: 0,
    summary: { notices: [expect.stringContaining('nothing has been recorded')] },
  });
  const after = (change) => {
    if (Array.isArray(change)) edit(root, ...change);
    else if (typeof change === 'string') rmSync(join(root, change));
    else writeFiles(root, change);
    return namesIn(run(root, '--affected'));
  };
  return Object.assign(after, { root });
}

test.each([
  ['9.6', withPcov],
  ['11.5', withPcov],
  ['11.5', ['php']],
])('PHPUnit %s with %j: a test is affected by what any one of its data sets used', (version, php) => {
  const names = ['First', 'Middle', 'Last'];
  const root = makeProject(version, {
    ...autoloaded,
    '.phptest.json': JSON.stringify({ php }),
    ...Object.assign({}, ...names.map((name) => source(name, 'static function size() {\nreturn 1;\n}'))),
    ...claims('Alone', 'true'),
    'tests/RowsTest.php': testClass(
      'RowsTest',
      `static function rows() { return [['first'], ['middle'], ['last']]; }
      ${provider('rows')} function testRows($name) { $this->assertSame(1, ('App\\\\' . ucfirst($name))::size()); }`,
    ),
  });
  run(root, '--affected');
  for (const name of names) {
    edit(root, `src/${name}.php`, 'return 1', 'return 2 - 1');
    expect([name, namesIn(run(root, '--affected'))]).toEqual([name, 'Rows']);
  }
});

test('what no test can see runs nothing, a body runs the tests that reach it, and the run says why', () => {
  const after = recorded();
  expect(after(['src/Cart.php', 'return 1;', '// One.\n\n  return   1;'])).toBe('');
  expect(after({ 'docs/a.md': 'words', 'storage/logs/a.log': 'x', 'dev.sqlite': 'x', '.idea/a.xml': 'x' })).toBe('');
  expect(after(['src/Cart.php', 'return 0', 'return 2'])).toBe('Cart');
  edit(after.root, 'src/Cart.php', '1;', '2 - 1;');
  expect(run(after.root, '--affected').summary.notices).toEqual(['Ran 1 of 2 tests: src/Cart.php changed.']);
  expect(after(['tests/AloneTest.php', '(true)', '(1 === 1)'])).toBe('Alone');
  expect(after(claims('New', 'true'))).toBe('New');
  expect(after('tests/NewTest.php')).toBe('');
});

test('everyday edits run the tests near them, and --explain says why without running any', () => {
  const after = recorded();
  edit(after.root, 'src/Cart.php', 'MOST = 3', 'MOST = 4');
  writeFiles(after.root, { 'README.md': 'a', ...claims('New', 'true') });
  expect(cli(after.root, 'run', '--affected', '--explain').stdout).toBe(
    [
      'README.md was added, and reaches no test.',
      'src/Cart.php was edited.',
      '  Tests that executed code in it (1):',
      '    App\\CartTest::testCart',
      'tests/NewTest.php was added, and reaches no test.',
      'Tests that are new, or have no record (1):',
      '  App\\NewTest::testNew',
      '2 of 3 tests would run.\n',
    ].join('\n'),
  );
  expect([after({}), after(source('Added', '')), after('src/Added.php')]).toEqual(['Cart New', '', '']);
});

test('what nothing bounds runs every test, and the run names the file', () => {
  const after = recorded();
  writeFiles(after.root, { '.env': 'A=1' });
  expect(run(after.root, '--affected').summary.notices).toEqual([
    'Ran 2 of 2 tests: .env changed, which can affect any test.',
  ]);
  const changes = [
    { 'resources/views/vendor/a.txt': 'a' },
    ['phpunit.xml', '<phpunit', '<phpunit colors="true"'],
    ['boot.php', /$/, ' $a = 1;'],
    ['tests/AloneTest.php', /$/, 'date_default_timezone_set("UTC");'],
  ];
  for (const change of changes) expect(after(change), JSON.stringify(change)).toBe('Alone Cart');
});

test('evidence is not used under other arguments or variables, and is still there afterwards', () => {
  const { root } = recorded();
  const noticeWith = (env, ...args) => {
    const options = { ...optionsFor(root), env: { ...optionsFor(root).env, ...env } };
    const { stdout } = spawnSync(process.execPath, [bin, 'run', '--affected', '--format=json', '--', ...args], options);
    return JSON.parse(stdout).summary.notices[0];
  };
  expect([
    noticeWith({ DB: 'pgsql' }),
    noticeWith({ DB: 'pgsql' }, '-d', 'precision=3'),
    noticeWith({ TERM: 'other' }, '--log-junit=log.xml'),
  ]).toEqual([
    'Ran 2 of 2 tests: the variable DB differs from when the tests were recorded.',
    'Ran 2 of 2 tests: the arguments differ from when the tests were recorded.',
    'No test is affected.',
  ]);
});

test('a test is not missed for what it says it covers, for running apart, or for reading source', () => {
  const after = recorded({
    ...claims('Narrow', '(new Cart)->size() === 1', '#[\\PHPUnit\\Framework\\Attributes\\CoversNothing]'),
    ...claims('Apart', '(new Cart)->size() === 1', isolated),
    ...claims('Reads', "str_contains(file_get_contents('src/Cart.php'), 'size')"),
    ...claims('Starts', "exec(PHP_BINARY . ' -r \"echo 1;\"') === '1'"),
  });
  expect(after(['src/Cart.php', 'return 1', 'return 2 - 1'])).toBe('Apart Cart Narrow Reads Starts');
});

test.each([
  [
    'a provider',
    {
      'tests/RowsTest.php': testClass(
        'RowsTest',
        `static function rows() { return [[(new Cart)->size()]]; }\n${provider('rows')} function testRows($n) { $this->assertSame(1, $n); }`,
      ),
    },
    'Cart Rows',
  ],
  [
    'a class hook',
    claims(
      'Hook',
      'self::$size === 1',
      'static $size; static function setUpBeforeClass(): void { self::$size = (new Cart)->size(); }\n',
    ),
    'Cart Hook',
  ],
  [
    'a function that keeps its value',
    {
      ...source('Memo', 'static function get() {\nstatic $size;\nreturn $size ??= (new Cart)->size();\n}'),
      ...claims('First', 'Memo::get() === 1'),
      ...claims('Second', 'Memo::get() === 1'),
    },
    'Cart First Second',
  ],
])('code that runs in %s counts for the tests that see its effect', (_, files, names) => {
  expect(recorded(files)(['src/Cart.php', 'return 1', 'return 2'])).toBe(names);
});

test('a class outside the source, a template, a parent test and a generator that is never started', () => {
  const after = recorded({
    'helpers/Maker.php': '<?php class Maker { static function make() {\nreturn 1;\n} }',
    'views/page.php': 'Hello <?= 1 ?>',
    ...source('Feed', 'function items() {\nyield 1;\n}'),
    ...claims('Made', "(require_once 'helpers/Maker.php') && \\Maker::make() > 0"),
    ...claims('Page', "ob_start() && (include 'views/page.php') && ob_get_clean() !== ''"),
    ...claims('Lazy', '(new Feed)->items() instanceof \\Traversable'),
    'tests/HeirTest.php':
      "<?php namespace App; require_once __DIR__ . '/AloneTest.php'; class HeirTest extends AloneTest {\nfunction testHeir() { $this->assertTrue(true); }\n}",
  });
  expect(after(['helpers/Maker.php', 'return 1', 'return 2'])).toBe('Made');
  expect(after(['views/page.php', 'Hello', 'Bye'])).toBe('Page');
  expect(after(['tests/AloneTest.php', 'function test', 'function setUp(): void {} function test'])).toBe('Alone Heir');
  expect(after(['src/Feed.php', 'yield 1', 'return [1]'])).toContain('Lazy');
});

test('a file that the tests write starts nothing, and a test that failed runs first until it passes', () => {
  const after = recorded({
    'order.txt': '',
    ...claims('Writes', "file_put_contents('order.txt', uniqid()) && touch(uniqid('made'))"),
    ...claims('Zed', "!is_file('docs/broken')"),
  });
  expect(after({})).toBe('');
  writeFiles(after.root, { 'docs/broken': '', 'a.txt': '' });
  run(after.root, '--affected');
  writeFiles(after.root, { 'b.txt': '' });
  expect(Object.keys(run(after.root, '--affected').by)[0]).toBe('ZedTest::testZed');
  expect([after({}), after('docs/broken'), after({})]).toEqual(['Zed', 'Zed', '']);
});

test.each(['src/Cart.php', 'fixture.json'])('a save of %s during a run is not lost', async (file) => {
  const root = makeProject('11.5', {
    ...base,
    'fixture.json': '1',
    ...claims(
      'Waits',
      "(new Cart)->size() . file_get_contents('fixture.json') === '11' && $this->waits()",
      "function waits() { touch('storage/started'); while (!is_file('storage/go')) usleep(10000); return true; }\n",
    ),
    'storage/.keep': '',
  });
  const client = await startClient(root);
  onTestFinished(client.close);
  const running = client.run({ command: 'phptest.runCoverage' });
  await until(() => existsSync(join(root, 'storage/started')));
  // Vim saves by replacing the file, which then looks new.
  const text = readFileSync(join(root, file), 'utf8');
  rmSync(join(root, file));
  writeFiles(root, { [file]: text.replace('1', '2') });
  writeFiles(root, { 'storage/go': '' });
  await running;
  await client.request('phptest/names');
  expect(run(root, '--affected').statuses['WaitsTest::testWaits']).toBe('failed');
});

test('with no driver, a change runs the tests that had loaded the file, and the first run says what a driver gives', () => {
  const root = makeProject('11.5', { ...base, '.phptest.json': '{}' });
  expect(run(root, '--affected').summary.notices).toEqual([
    expect.stringContaining('Ran 2 of 2'),
    expect.stringContaining('PCOV is installed but not loaded'),
  ]);
  edit(root, 'src/Cart.php', 'return 1', 'return 2');
  expect(run(root, '--affected')).toMatchObject({
    statuses: { 'CartTest::testCart': 'failed' },
    summary: { notices: ['Ran 1 of 2 tests: src/Cart.php changed.'] },
  });
});

test.each([
  ['PHPUnit 9', '9.6', { php: withPcov }],
  ['PHPUnit 13', '13.4', {}],
  ['Xdebug', '11.5', { php: withXdebug }],
  ['workers behind a wrapper', '11.5', { php: withPcov, command: 'env', parallel: 2 }],
])('with %s, a change runs the test that uses it and no other', (_, version, settings) => {
  const root = makeProject(version, { ...base, '.phptest.json': JSON.stringify(settings) });
  run(root, '--affected');
  edit(root, 'src/Cart.php', 'return 1', 'return 2');
  expect(run(root, '--affected').statuses).toEqual({ 'CartTest::testCart': 'failed' });
});

test("recording leaves Xdebug's other modes on", () => {
  const php = [...withXdebug, '-d', 'xdebug.mode=develop'];
  for (const more of [[], withPcov.slice(1)]) {
    const files = {
      ...claims('Alone', "in_array('develop', xdebug_info('mode'))"),
      '.phptest.json': JSON.stringify({ php: [...php, ...more] }),
    };
    expect(run(makeProject('11.5', { ...base, ...files }), '--affected').exit).toBe(0);
  }
});

test('where PHP works on a copy, a run waits for a save to arrive, and else says that its results are outdated', async () => {
  const copy = scratchFolder();
  const root = makeProject('11.5', {
    ...base,
    '.phptest.json': JSON.stringify({ command: 'env', paths: { '.': copy } }),
  });
  cpSync(root, copy, { recursive: true, verbatimSymlinks: true });
  edit(root, 'src/Cart.php', 'return 1', 'return 2');
  expect(run(root).summary.notices).toEqual([expect.stringContaining('a different version of src/Cart.php')]);
  spawn('sh', ['-c', 'sleep 1.5; cp src/Cart.php "$0/src/"', copy], { cwd: root });
  edit(root, 'src/Cart.php', 'return 2', 'return 3');
  expect(run(root, '--affected').statuses).toEqual({ 'CartTest::testCart': 'failed' });
});

test('the store stays small through many runs, and a damaged file only makes tests run again', async () => {
  const { root } = recorded();
  const client = await startClient(root);
  onTestFinished(client.close);
  for (let count = 0; count < 42; count++)
    await client.run({ command: 'phptest.run', arguments: [{ uri: client.uri('tests/AloneTest.php') }] });
  const folder = join(cacheOf(root), 'evidence-v2');
  expect(readdirSync(folder).length).toBeLessThan(5);
  expect(namesIn(run(root, '--affected'))).toBe('');
  for (const name of readdirSync(folder)) edit(folder, name, 'Cart', 'Kart');
  expect(namesIn(run(root, '--affected'))).toBe('Alone Cart');
});

test.each([
  ['without', ['php']],
  ['with', ['php', '-d', 'opcache.enable_cli=1', '-d', 'opcache.file_update_protection=0']],
])('%s OPcache, a file counts as loaded from the very test that requires it', (_, php) => {
  const step = (name, code = '') => `function test${name}() { ${code} $this->assertTrue(true); }`;
  const steps = [step('A'), step('B'), step('C'), step('D', "require 'src/late.php';"), step('E')];
  const root = makeProject('11.5', {
    '.phptest.json': JSON.stringify({ php }),
    'src/late.php': '<?php $late = 1;',
    'tests/ATest.php': testClass('ATest', steps.join('\n')),
  });
  run(root, '--affected');
  edit(root, 'src/late.php', '1', '2');
  expect(namesIn(run(root, '--affected'))).toBe('D E');
});

test('Pest without a driver: only an arch test and those after it are taken to read the source', () => {
  const root = pestProject(3, {
    'tests/Pest.php': "(require __DIR__ . '/../vendor/autoload.php')->addPsr4('App\\\\', __DIR__ . '/../src');",
    'src/Cart.php': 'namespace App; class Cart {}',
    'tests/ATest.php': "test('Alone', fn () => expect(1)->toBe(1));",
    'tests/RulesTest.php': "test('Rules', function () {\nexpect('App')->not->toUse('var_export'); });",
  });
  run(root, '--affected');
  edit(root, 'src/Cart.php', '{}', '{ function a() {} }');
  expect(namesIn(run(root, '--affected'))).toBe('Rules');
});

test('Pest: Pest.php and the base class reach every test, and an arch test sees any change to the source', () => {
  const root = pestProject(3, {
    '.phptest.json': JSON.stringify({ php: withPcov }),
    'tests/Pest.php':
      "(require __DIR__ . '/../vendor/autoload.php')->addPsr4('App\\\\', __DIR__ . '/../src');\npest()->extend(App\\Base::class)->beforeEach(function () { $this->unit = 'EUR'; })->in('.');",
    'src/Base.php':
      "namespace App; abstract class Base extends \\PHPUnit\\Framework\\TestCase { protected $locale = 'en'; }",
    'src/Cart.php': 'namespace App; class Cart { function size() {\nreturn 1;\n} }',
    'tests/ATest.php': "test('Cart', fn () => expect((new App\\Cart)->size())->toBe(1));",
    'tests/BTest.php': "beforeEach(fn () => 1);\ntest('Alone', fn () => expect($this->unit)->toBeString());",
    'tests/RulesTest.php': "test('Rules', function () {\nexpect('App')->not->toUse('var_export'); });",
  });
  const after = recorded({}, root);
  expect(after(['src/Cart.php', 'return 1', 'return 2 - 1'])).toBe('Cart Rules');
  expect(after(['tests/BTest.php', '=> 1', '=> 2'])).toBe('Alone Rules');
  expect([after(['tests/Pest.php', 'EUR', 'USD']), after(['src/Base.php', "'en'", "'de'"])]).toEqual(
    Array(2).fill('Alone Cart Rules'),
  );
});
