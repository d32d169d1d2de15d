// The rules of the model, on runs that are made in memory from the events that the reporter would send.
import { describe, expect, test } from 'vitest';
import { finder, kernel, recorded } from '../../support/recorded-run';

const cart =
  'class Cart {\nconst MOST = 3;\nfunction size() {\nreturn 1;\n}\nfunction label() {\nreturn "a";\n}\nfunction unused() {\nreturn 0;\n}\n}';
const shop = {
  files: {
    'src/Cart.php': cart,
    'src/Till.php': 'class Till {\nfunction most() {\nreturn Cart::MOST;\n}\n}',
    'src/Big.php': 'class Big extends Cart {}',
    'src/Limits.php': 'class Limits {\nconst TOP = Cart::MOST;\n}',
  },
  tests: {
    Early: ['1'],
    Size: ['make()', 'src/Cart.php:return 1'],
    Label: ['make()', 'src/Cart.php:return "a"'],
    Mock: ['mock(Cart::class)'],
    Till: ['new Till', 'src/Till.php:MOST'],
    Big: ['new Big', 'src/Big.php'],
    Top: ['Limits::TOP', 'src/Limits.php'],
    Alone: ['1'],
  },
};
const namers = 'Size file, Label file, Mock names, Till names, Big names, Top names';

describe('with a driver', () => {
  const after = recorded(shop);

  test('a body reaches the tests that executed its file or name its class, and says which executed the function', () => {
    expect(after('src/Cart.php', 'return 1', 'return 2')).toBe('Size function, Label file, Mock names');
  });

  test('a plain comment reaches none', () => {
    expect(after('src/Cart.php', 'return 1', '// One.\nreturn  1')).toBe('');
  });

  test.each([
    ['a constant', 'MOST = 3', 'MOST = 4'],
    ['a new method', 'function unused', 'function more() {}\nfunction unused'],
    ['a doc comment', 'function size', '/** How many. */\nfunction size'],
    ['a body that was never seen running', 'return 0', 'return 2'],
  ])('%s also reaches the users of the class, following parents and constants', (_, from, to) => {
    expect(after('src/Cart.php', from, to)).toBe(namers);
  });

  test('a deleted class reaches its users, and a new one nobody', () => {
    expect([after('src/Cart.php', ''), after('src/Coupon.php', undefined, 'class Coupon {}')]).toEqual([namers, '']);
  });

  test('a syntax error, or code that runs on loading, reaches all that had loaded the file', () => {
    for (const reached of [
      after('src/Cart.php', 'return 1;', 'return 1 1;', true),
      after('src/Cart.php', /$/, 'die();'),
    ])
      expect(reached.match(/[A-Z]\w+/g).join(' ')).toBe('Size Label Mock Till Big Top Alone');
  });

  test('a test file reaches its own tests', () => {
    expect(after('tests/AloneTest.php', '1;', '2;')).toBe('Alone own');
  });

  test('a class that no test executes or names is loaded by one', () => {
    const change = recorded({
      files: { 'src/Cart.php': cart },
      tests: { A: ['1'], B: ['1', 'src/Cart.php'], C: ['1'] },
    });
    expect(change('src/Cart.php', 'return 1', 'break')).toBe('B loader');
  });

  test('a constructor reaches all that use code which names the class', () => {
    const files = {
      'src/Mailer.php': 'class Mailer {\nfunction __construct() {\n$this->from = 1;\n}\n}',
      'boot.php': 'share(Mailer::class);',
    };
    const change = recorded({
      files,
      bootstrap: ['boot.php:share'],
      tests: { A: ['get()', 'src/Mailer.php:from'], B: ['get()'] },
    });
    expect(change('src/Mailer.php', '= 1', '= 2')).toBe('A function, B names');
  });

  test('a value in a static reaches the tests that read it, through any depth of calls', () => {
    const files = {
      'src/Cart.php': cart,
      'src/Sum.php': 'class Sum {\nfunction of() {\nreturn (new Cart)->size();\n}\n}',
      'src/Memo.php':
        'class Memo {\nstatic $sum;\nfunction get() {\nreturn self::$sum ??= (new Sum)->of();\n}\nfunction other() {\nreturn 5;\n}\n}',
    };
    const tests = {
      First: ['1', 'src/Memo.php:??=', 'src/Sum.php:size', 'src/Cart.php:return 1'],
      Second: ['1', 'src/Memo.php:??='],
      Other: ['1', 'src/Memo.php:return 5'],
    };
    expect(recorded({ files, tests })('src/Cart.php', 'return 1', 'return 2')).toBe('First function, Second state');
  });

  test("what a provider or a hook ran counts for its tests, and what nobody's code leads to for all", () => {
    const files = { 'src/Cart.php': cart, 'src/Seed.php': 'class Seed {\nfunction run() {\nreturn 1;\n}\n}' };
    const tests = {
      Alone: ['1', 'before', 'src/Cart.php:return 1', 'src/Seed.php:return 1'],
      Rows: ['new Maker'],
      RowsOther: ['1'],
      Hook: ['new Maker', 'before', 'src/Maker.php:Cart', 'src/Cart.php:return 1'],
    };
    tests.Alone.push('src/Maker.php:Cart');
    const change = recorded({
      files: { ...files, 'src/Maker.php': 'class Maker {\nfunction make() {\nreturn new Cart;\n}\n}' },
      tests,
    });
    expect(change('src/Cart.php', 'return 1', 'return 2')).toBe('Rows function, Hook function');
    expect(change('src/Seed.php', 'return 1', 'return 2')).toBe(
      'Alone function, Rows function, RowsOther function, Hook function',
    );
  });

  test('a function that was loaded before recording reaches its callers, or all if an early script may call it', () => {
    const files = {
      'src/functions.php': 'function cents() {\nreturn 100;\n}',
      'tests/Pest.php': 'define("A", cents());',
    };
    const tests = { A: ['1', 'src/functions.php:100'], B: ['1'] };
    const reached = [['src/functions.php'], Object.keys(files)].map((early) =>
      recorded({ files, tests, early })('src/functions.php', '100', '10'),
    );
    expect(reached).toEqual(['A function', 'A function, B function']);
  });

  test('a test that starts a process or reads source sees any code', () => {
    const tests = {
      Starts: ['exec("php a")'],
      Tokens: ['token_get_all($a)'],
      Reads: ['file("src/Cart.php")'],
      Data: ['file("a.csv")'],
    };
    const change = recorded({ files: { 'src/Cart.php': cart }, tests });
    expect(change('src/Cart.php', 'return 1', 'return 2')).toBe('Starts unseen, Tokens unseen, Reads reads');
    expect(change('src/Cart.php', 'return 1', '// One.\nreturn 1')).toBe('Tokens unseen, Reads reads');
  });

  test('a required script, and what a framework reads as it boots, are no reading of source', () => {
    const files = { 'src/Cart.php': cart, 'config/disks.php': 'return ["src/uploads"];' };
    const boots = [`${kernel}:`, `${finder}:`, 'config/disks.php:return'];
    const tests = {
      Boots: ['get("/")', ...boots],
      Finds: ['Finder::create()->in(app_path())', ...boots],
      Names: ['lint("src")', ...boots],
      Requires: ['file(require __DIR__ . "/a.php")'],
      Globs: ['glob("$folder/*.php")'],
    };
    expect(recorded({ files, tests })('src/Cart.php', 'return 1', 'return 2')).toBe(
      'Finds reads, Names reads, Globs reads',
    );
  });
});

describe('in an application', () => {
  const boot = [`${kernel}:`, 'routes/web.php:route'];
  const application = {
    files: {
      'routes/web.php': 'route(1);',
      'database/create.php': 'create(1);',
      'views/a.blade.php': 'A',
      'views/b.blade.php': 'B',
      'src/Listener.php':
        'class Listener {\nfunction on(int $a) {\nreturn 1;\n}\nstatic function events() {\nreturn 2;\n}\n}',
      'src/Pass.php': 'class Pass {\nfunction process() {\nreturn 1;\n}\n}',
      'var/container.php': 'App\\Listener App\\Pass',
    },
    tests: {
      First: ['1', ...boot, 'database/create.php:create', 'src/Listener.php', 'views/a.blade.php:A'],
      Unit: ['1'],
      Second: ['1', ...boot, 'src/Listener.php:return 1', 'views/b.blade.php:B'],
      Third: ['1', ...boot],
    },
  };
  const after = recorded(application);

  test('a script reaches the tests that executed it, and one that ran once those that boot after it too', () => {
    expect(after('routes/web.php', '1', '2')).toBe('First file, Second file, Third file');
    expect(after('database/create.php', '1', '2')).toBe('First file, Second file, Third file');
  });

  test('a view reaches the tests that rendered it', () => {
    expect(after('views/a.blade.php', 'A', 'C')).toBe('First file');
  });

  test('a new class, and a declaration in one that nothing names, may be found by convention', () => {
    expect(after('src/New.php', undefined, 'class Policy {}')).toBe(
      'First convention, Second convention, Third convention',
    );
    expect(after('src/Listener.php', 'int $a', 'string $a')).toBe('First convention, Second file, Third convention');
    expect(after('src/Listener.php', 'return 1', 'return 3')).toBe('Second function');
  });

  test('a warm cache holds what a class said when it was made, whether or not the class is loaded', () => {
    const tests = { Unit: ['1', 'src/Listener.php:return 2'], Page: ['1', 'var/container.php:App'] };
    const change = recorded({ ...application, tests });
    expect(change('src/Listener.php', 'return 2', 'return 3')).toBe('Unit function, Page generated');
    expect(change('src/Pass.php', 'return 1', 'return 2')).toBe('Page generated');
  });

  test('what ran while a cache was made counts for its later users', () => {
    const files = { ...application.files, 'var/container.php': 'Nothing' };
    const tests = {
      First: ['1', 'src/Pass.php:return 1', 'var/container.php:Nothing'],
      Unit: ['1'],
      Second: ['1', 'var/container.php:Nothing'],
    };
    expect(recorded({ files, tests, made: ['var/container.php'] })('src/Pass.php', 'return 1', 'return 2')).toBe(
      'First function, Second function',
    );
  });
});

describe('other files', () => {
  const after = recorded({
    tests: {
      Reads: ['file($path)'],
      Parses: ['parse("fixtures/rates.yaml")'],
      Boots: ['1', `${kernel}:`],
      Alone: ['1'],
    },
  });

  test('a data file reaches the tests that name it, read files or boot a framework', () => {
    expect(after('tests/fixtures/rates.yaml', 'a', 'b')).toBe('Reads reads, Parses path, Boots convention');
  });

  test('a data file reaches every test if nothing shows who reads it', () => {
    expect(after('.env', 'a', 'b')).toBe('Reads reads, Parses any, Boots convention, Alone any');
  });

  test.each(['README.md', 'docs/a.rst', '.github/workflows/ci.yml', 'resources/js/app.ts'])(
    '%s reaches only tests that read files',
    (name) => {
      expect(after(name, 'a', 'b')).toBe('Reads reads');
    },
  );

  test('a fixture is no documentation, whatever its name', () => {
    expect(after('tests/posts/README.md', 'a', 'b')).toContain('Alone any');
  });
});

describe('with no driver', () => {
  const after = recorded({ ...shop, hasDriver: false });

  test('a file reaches the tests that had loaded it', () => {
    expect(after('src/Limits.php', 'TOP', 'MOST')).toBe('Top loaded, Alone loaded');
    expect(after('src/Other.php', 'class Other {}', 'class Other { const A = 1; }')).toBe('');
  });

  test("a test file reaches its own tests, and others' only by what they name or what it does on loading", () => {
    expect(after('tests/MockTest.php', 'mock', 'stub')).toBe('Mock own');
    expect(after('tests/MockTest.php', /$/, 'ini_set("a", 1);')).toContain('Early loaded');
    const change = recorded({ hasDriver: false, tests: { Base: ['1'], Heir: ['BaseTest::ONE'], Alone: ['1'] } });
    expect(change('tests/BaseTest.php', '1;', '2;')).toBe('Base own, Heir names');
  });
});

const boots = `${kernel}:`;
const classOf = (name, code = 'return 1', more = '') => `class ${name} ${more} {\nfunction f() {\n${code};\n}\n}`;

test('the configuration reaches every test', () => {
  expect(recorded({ tests: { A: ['1'], B: ['1'] } })('phpunit.xml', 'a', 'b')).toBe('A configuration, B configuration');
});

describe('a path in a string', () => {
  test.each([
    ['data/rates.csv', 'rates.csv', 'A path'],
    ['data/rates.csv', 'data/', 'A path'],
    ['tests/data/rates.csv', 'data/', 'A path'],
    ['tests/data/rates.csv', 'tests/', 'A any, B any'],
    ['rates.csv', 'rates', 'A path, B any'],
    ['rates.csv', '*.csv', 'A path, B any'],
    ['README.md', 'README.md', 'A path'],
    ['tests/data/Rates.php', 'data/', 'A path'],
    ['tests/Rates.php', 'tests/', ''],
    ['tests/Rates.php', '*.php', ''],
    ['src/data/Rates.php', 'data/', ''],
  ])('a change to %s, where a test has "%s", reaches: %s', (name, path, expected) => {
    const files = name.endsWith('.php') ? { [name]: classOf('Rates') } : {};
    const change = recorded({ files, tests: { A: [`load("${path}")`], B: ['1'] } });
    expect(change(name, '1', '2')).toBe(expected);
  });

  test("in a constant reaches the tests that name its class, unless that is a test's own", () => {
    const files = { 'src/Paths.php': 'class Paths {\nconst RATES = "rates.csv";\n}' };
    const tests = { A: ['load(Paths::RATES)', 'src/Paths.php'], B: ['load("rates.csv")'], C: ['BTest::class'] };
    expect(recorded({ files, tests })('rates.csv', 'a', 'b')).toBe('A path, B path');
  });

  test('that another run has shown spares the tests of this one', () => {
    const other = { tests: { B: ['load("rates.csv")'] } };
    expect(recorded({ tests: { A: ['1'] } }, other)('rates.csv', 'a', 'b')).toBe('');
  });

  test('with no driver reaches the tests that had loaded its code', () => {
    const files = { 'src/Rates.php': classOf('Rates', 'load("rates.csv")') };
    const tests = { A: ['1'], B: ['1', 'src/Rates.php'], C: ['1'] };
    expect(recorded({ files, tests, hasDriver: false })('rates.csv', 'a', 'b')).toBe('B path, C path');
  });
});

describe('by what a test can see', () => {
  const tests = {
    Boots: ['1', boots],
    Lists: ['glob($a)'],
    Starts: ['exec($a)'],
    Tokens: ['token_get_all("a.csv")'],
    Alone: ['1'],
  };
  const files = { 'a.blade.php': 'A', 'config/app.php': 'return 1;', 'tests/rows.php': 'return 1;' };
  const after = recorded({ files, tests });
  const asData = 'Boots convention, Lists reads, Starts unseen, Tokens unseen, Alone any';

  test.each([
    ['an edited page', ['docs/a.md', 'a', 'b'], 'Lists reads, Starts unseen'],
    ['a new page', ['docs/a.md', undefined, 'b'], 'Boots convention, Lists reads, Starts unseen'],
    ['composer.json', ['composer.json', 'a', 'b'], 'Boots convention, Lists reads, Starts unseen'],
    ['a view that no test rendered', ['a.blade.php', 'A', 'B'], asData],
    ['a script among the tests that none loaded', ['tests/rows.php', '1', '2'], asData],
    ['a script elsewhere that none loaded', ['config/app.php', '1', '2'], 'Starts unseen, Tokens unseen'],
    ['a new script', ['config/new.php', undefined, 'return 1;'], asData.replace('reads', 'convention')],
    ['a new test file', ['tests/NewTest.php', undefined, 'class NewTest {}'], 'Tokens unseen'],
    [
      'a new test file that does something on loading',
      ['tests/NewTest.php', undefined, 'putenv("A=1");'],
      'Boots any, Lists any, Starts any, Tokens unseen, Alone any',
    ],
    ['a test file that does so now', ['tests/OldTest.php', 'a', 'putenv("A=1");'], 'Tokens unseen'],
    ['a .phpt file that did not run', ['tests/a.phpt', 'a', 'b'], asData],
  ])('%s', (_, change, expected) => {
    expect(after(...change)).toBe(expected);
  });

  test('a .phpt file that any run has had as a test is that test alone', () => {
    const ownFiles = {
      'tests/a.phpt': ['tests/a.phpt'],
      'tests/AloneTest.php': ['tests/AloneTest.php', 'tests/a.phpt'],
    };
    expect(recorded({ tests, ownFiles }, { tests })('tests/a.phpt', 'a', 'b')).toBe('Alone own');
  });

  test('a view that another run rendered is no data file, unless it is deleted', () => {
    const change = recorded({ files, tests }, { files, tests: { A: ['1', 'a.blade.php:A'] } });
    expect([change('a.blade.php', 'A', 'B'), change('a.blade.php', 'A')]).toEqual([
      'Starts unseen, Tokens unseen',
      asData,
    ]);
  });

  test('a script that another run loaded is no data file', () => {
    const change = recorded(
      { files, tests: { Alone: ['1'] } },
      { files, tests: { A: ['1', 'tests/rows.php:return'] } },
    );
    expect(change('tests/rows.php', '1', '2')).toBe('');
  });

  test('a script that none loaded reaches the tests that name it', () => {
    expect(recorded({ files, tests: { A: ['config("app")'], B: ['1'] } })('config/app.php', '1', '2')).toBe('A path');
  });

  test('in a framework, source is read by code that reads files itself or through a file system', () => {
    const more = {
      'src/Cart.php': cart,
      'config/paths.php': 'return "src";',
      'src/Reader.php': classOf('Reader', 'file($a)'),
      'src/Disk.php': classOf('Disk', 'new Filesystem'),
      'var/cache.php': 'Filesystem',
    };
    const all = [boots, `${finder}:`, 'config/paths.php:return', 'unread.php'];
    const readers = {
      A: ['1', ...all, 'src/Reader.php:file'],
      B: ['1', ...all, 'src/Disk.php:new'],
      C: ['1', ...all, 'var/cache.php:'],
    };
    expect(recorded({ files: more, tests: readers })('src/Cart.php', 'return 1', '// One.\nreturn 1')).toBe(
      'A reads, B reads',
    );
  });
});

test("a URL that is named like a view's folder is no sign that a test reads the view", () => {
  const view = 'resources/views/orders/list.blade.php';
  const reading = [boots, `${finder}:`];
  const tests = {
    Renders: ['1', `${view}:A`],
    Url: ['"/orders"', ...reading],
    Folder: ['"views/orders"', ...reading],
    Name: ['"list.blade.php"', ...reading],
  };
  expect(recorded({ files: { [view]: 'A' }, tests })(view, 'A', 'B')).toBe('Renders file, Folder reads, Name reads');
});

describe('a class that a framework may find by itself', () => {
  const change = (text, user) =>
    recorded({
      files: { 'src/Cart.php': text, 'src/Till.php': classOf('Till', user) },
      tests: { Unit: ['Cart::class', 'src/Cart.php', 'src/Till.php'], Boots: ['1', boots] },
    });

  test.each([
    ['one that only tests name', classOf('Cart'), '1', 'Unit names, Boots convention'],
    ['one that source code names', classOf('Cart'), 'new Cart', 'Unit names'],
    ['one with attributes', `#[Entity] ${classOf('Cart')}`, 'new Cart', 'Unit names, Boots convention'],
  ])('%s', (_, text, user, expected) => {
    expect(change(text, user)('src/Cart.php', 'f()', 'f($a)')).toBe(expected);
  });

  test('any that is deleted', () => {
    expect(change(classOf('Cart'), 'new Cart')('src/Cart.php', '')).toBe('Unit names, Boots convention');
  });

  test('no test class', () => {
    expect(change(cart, '1')('tests/UnitTest.php', 'test()', 'test($a)')).toBe('Unit own');
  });
});

test('a new class reaches the tests that name it', () => {
  const change = recorded({ tests: { A: ['class_exists(Cart::class)'], B: ['1'] } });
  expect(change('src/Cart.php', undefined, cart)).toBe('A names');
});

describe('a body', () => {
  const files = { 'src/Cart.php': cart, 'src/Till.php': classOf('Till', 'new Cart'), 'lib/Cart.php': cart };
  const till = ['1', 'src/Cart.php', 'src/Till.php:new'];

  test('that another run saw running is not taken for one that ran unseen', () => {
    const other = { files, tests: { A: ['1', 'src/Cart.php:return 1'] } };
    expect(recorded({ files, tests: { Till: till } }, other)('src/Cart.php', 'return 1', 'return 2')).toBe('');
  });

  test('is not that of a namesake in another file', () => {
    const tests = { Lib: ['1', 'lib/Cart.php:return 1'], First: ['1', 'src/Cart.php'], Till: till };
    expect(recorded({ files, tests })('src/Cart.php', 'return 1', 'return 2')).toBe('First loader, Till names');
  });

  test('that ran unseen counts though another that changed was seen', () => {
    const tests = { Both: ['1', 'src/Cart.php:return 1|return "a"'], Till: till };
    expect(recorded({ files, tests })('src/Cart.php', /return (\d)/g, 'return -$1')).toBe('Both function, Till names');
  });

  test('in a script does not reach the tests that only loaded it', () => {
    const script = { 'a.php': 'boot();\nfunction one() {\nreturn 1;\n}\nfunction two() {\nreturn 2;\n}' };
    const tests = { Loads: ['1', 'a.php:boot'], Two: ['1', 'a.php:boot|return 2'], One: ['1', 'a.php:return 1'] };
    expect(recorded({ files: script, tests })('a.php', 'return 1', 'return 3')).toBe('Two file, One function');
  });

  test('in a test file that did not run needs no test to load it', () => {
    const change = recorded({ files: { 'tests/LeftTest.php': cart }, tests: { A: ['1', 'tests/LeftTest.php'] } });
    expect(change('tests/LeftTest.php', 'return 1', 'return 2')).toBe('');
  });
});

test('what a script does reaches those who ran it, and what a test file does all who loaded it', () => {
  const files = { 'a.php': 'boot(1);', 'b.php': 'boot(1);', 'tests/LeftTest.php': 'boot(1);' };
  const tests = { A: ['1', 'a.php:boot', 'tests/LeftTest.php:boot'], B: ['1', 'b.php:boot'] };
  const change = recorded({ files, tests });
  expect([change('a.php', '1', '2'), change('tests/LeftTest.php', '1', '2')]).toEqual(['A file', 'A loaded, B loaded']);
});

describe('a kept value', () => {
  const keeper = (name, value) =>
    `class ${name} {\nfunction get() {\nreturn self::$a ??= ${value};\n}\nfunction other() {\nreturn 5;\n}\n}`;
  const files = {
    'src/Cart.php': cart,
    'src/Sum.php': classOf('Sum', 'return Cart::MOST + load("rates.csv")'),
    'src/Memo.php': keeper('Memo', 'new Sum'),
    'src/Clock.php': keeper('Clock', 'time()'),
    'src/Later.php': keeper('Later', 'new Sum'),
  };
  const tests = {
    First: ['1', 'src/Cart.php', 'src/Memo.php:??=', 'src/Sum.php:MOST', 'src/Clock.php:??='],
    Memo: ['1', 'src/Memo.php:??=|return 5'],
    Clock: ['1', 'src/Clock.php:??='],
    Later: ['1', 'src/Later.php:??='],
  };

  test('that was made from a constant reaches its readers, and not those of other values', () => {
    expect(recorded({ files, tests })('src/Cart.php', '= 3', '= 4')).toBe('First loader, Memo state');
  });

  test('is followed through code that ran while it was made, and not through other code', () => {
    const more = { ...files, 'src/Memo.php': keeper('Memo', 'new Shop'), 'src/Shop.php': classOf('Shop', 'new Sum') };
    const reached = (step) => recorded({ files: more, tests: { First: [...tests.First, step], Memo: tests.Memo } });
    expect(reached('src/Shop.php:new')('rates.csv', 'a', 'b')).toBe('First path, Memo state');
    expect(reached('src/Shop.php:new')('src/Sum.php', '+', '-')).toBe('First function, Memo state');
    expect(reached('src/Shop.php')('src/Sum.php', '+', '-')).toBe('First function');
  });
});

describe('generated code', () => {
  const files = {
    'src/Cart.php': cart,
    'src/Till.php': classOf('Till', 'new Cart'),
    'config/app.php': 'return 1;',
    'var/container.php': 'Cart',
  };
  const tests = {
    Before: ['1', boots, 'src/Till.php'],
    Runs: ['1', 'var/container.php:', 'src/Cart.php:return 1'],
    After: ['1', boots],
  };
  const after = recorded({ files, tests });

  test('holds the declarations of a class that it names, and no body that was seen running under it', () => {
    expect(after('src/Cart.php', '= 3', '= 4')).toBe('Before generated, Runs file, After generated');
    expect(after('src/Cart.php', 'return 1', 'return 2')).toBe('Runs function');
  });

  test('is made anew from every class, so a syntax error reaches each test that boots', () => {
    expect(after('src/Cart.php', 'return 1', 'return 1 1', true)).toBe('Before generated, Runs function, After loaded');
  });

  test('holds nothing of a class that it does not name', () => {
    expect(after('src/Till.php', 'f()', 'f($a)')).toBe('Before loader, Runs convention, After convention');
  });

  test('may hold any script that was not loaded, such as cached configuration', () => {
    expect(after('config/app.php', '1', '2')).toBe('Runs generated, After generated');
  });
});

test('with no driver, a view reaches the tests that had loaded it', () => {
  const change = recorded({
    hasDriver: false,
    files: { 'a.blade.php': 'A' },
    tests: { A: ['1'], B: ['1', 'a.blade.php'] },
  });
  expect(change('a.blade.php', 'A', 'B')).toBe('B loaded');
});

test('with no driver, a test file is followed through other test files, and not through source code', () => {
  const files = { 'src/Sum.php': classOf('Sum', 'HeirTest::ONE') };
  const tests = {
    Base: ['1'],
    Heir: ['BaseTest::ONE'],
    Next: ['HeirTest::ONE'],
    Far: ['NextTest::ONE'],
    Sum: ['1', 'src/Sum.php'],
  };
  expect(recorded({ hasDriver: false, files, tests })('tests/BaseTest.php', '1;', '2;')).toBe(
    'Base own, Heir names, Next names, Far names',
  );
});

test('a value in a static is not made of code that never ran together with the function that stores it', () => {
  const files = {
    'src/Cart.php': cart,
    'src/Pool.php':
      'class Pool {\nstatic function fill() { self::$all[] = new Cart; }\nstatic function flush() { self::$all = []; }\n}',
  };
  const [flushes, fills] = [['src/Pool.php:flush'], ['src/Pool.php:fill']];
  const reached = [flushes, fills].map((steps) => {
    const tests = { Uses: ['', 'src/Cart.php:return 1', ...steps], Other: ['', ...flushes] };
    return recorded({ files, tests })('src/Cart.php', 'return 1', 'return 2');
  });
  expect(reached).toEqual(['Uses function', 'Uses function, Other state']);
});

test('code that ran where eval declared a class reaches the later tests that may use that class', () => {
  const files = {
    'src/Cart.php': cart,
    'src/Views.php':
      'class Views {\nfunction load($name) {\nif (!class_exists($name))\neval($code);\n}\nfunction names() { return 5; }\n}',
  };
  const tests = {
    Before: ['', 'src/Views.php:class_exists'],
    Compiles: ['', 'src/Views.php:eval', 'src/Cart.php:return 1'],
    Reuses: ['', 'src/Views.php:class_exists'],
    Other: ['', 'src/Views.php:return 5'],
  };
  const after = recorded({ files, tests });
  expect(after('src/Cart.php', 'return 1', 'return 2')).toBe('Compiles function, Reuses evaluated');
  expect(after('src/Cart.php', '= 3', '= 4')).toBe('Compiles file, Reuses evaluated');
});
