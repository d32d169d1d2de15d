import { describe, expect, test } from 'vitest';
import { until } from '../../support/client.mjs';
import { cli, writeFiles } from '../../support/project';
import { editor, positionOf, read } from '../checks/editing';
import { ok, pest, pestProject, pestVersions } from './support';

const file = 'tests/ATest.php';
const two = 'fn ($a, $b) => expect(1)->toBe(1)';

describe.each(pestVersions)('Pest %i', (version) => {
  const cases = [
    ['dataset-not-found', `test('a', ${two})->with('pair');`],
    ['test-duplicate-name', `test('it a', ${ok}); it('a', ${ok});`],
    ['depends-not-found', `it('a', ${ok}); test('b', ${ok})->depends('a');`],
    ['data-set-arity', `test('a', ${two})->with([[1, 2], [1]]);`],
    [version > 1 ? 'test-duplicate-name' : undefined, `test('a.b', ${ok}); test('A-b', ${ok});`],
    [version > 1 ? 'dataset-not-found' : undefined, `test('a', ${two})->with('theirs');`],
    [
      undefined,
      `it('a', fn () => expect(1)->toBe(1)->value); test('b', ${two})->with([1])->depends('it a');
       test('c', ${two})->with('pairs')->with([1]); test('d', ${two})->with([1], [2]);
       ${version > 1 ? `test('e', ${two})->with([fn () => [1, 2]]);` : ''}
       if (getenv('X')) { test('f', ${ok}); } else { test('f', ${ok}); }`,
    ],
  ];

  test('a check fires exactly where Pest does not pass the file', { timeout: 120_000 }, () => {
    const root = pestProject(version, {
      'tests/Datasets.php': "dataset('pairs', [[1, 2]]);",
      'tests/AA/FirstTest.php': `dataset('theirs', [[1, 2]]); test('z', ${ok});`,
    });
    for (const [code, text] of cases) {
      writeFiles(root, { [file]: `<?php ${text}` });
      const { stdout } = pest(root);
      expect(/Tests: +\d+ passed/.test(stdout), text + stdout).toBe(code === undefined);
      const { diagnostics } = JSON.parse(cli(root, 'check', '--format', 'json').stdout);
      expect(
        diagnostics.map((found) => `${found.severity} ${found.code}`),
        text,
      ).toEqual(code ? [`error ${code}`] : []);
    }
  });
});

test.each([
  ['nothing', '', ['dataset-not-found']],
  ['a file without datasets', "require __DIR__ . '/Helpers/none.php';", ['dataset-not-found']],
  ["the dataset's file", "require __DIR__ . '/Helpers/pairs.php';", []],
  ["a file that requires the dataset's", "require __DIR__ . '/Helpers/all.php';", []],
  ['computed paths', "foreach (glob(__DIR__ . '/Helpers/p*.php') as $path) require $path;", []],
])('when Pest.php requires %s, a dataset of Pest 1 is missing only if Pest says so', (_, setUp, codes) => {
  const root = pestProject(1, {
    'tests/Pest.php': setUp,
    'tests/Helpers/none.php': '',
    'tests/Helpers/all.php': "require __DIR__ . '/pairs.php';",
    'tests/Helpers/pairs.php': "dataset('pairs', [[1, 2]]);",
    [file]: `test('a', ${two})->with('pairs');`,
  });
  expect(pest(root).status === 0).toBe(codes.length === 0);
  expect(JSON.parse(cli(root, 'check', '--format', 'json').stdout).diagnostics.map(({ code }) => code)).toEqual(codes);
});

test('lenses, failures, navigation, completion and watch mode work in a Pest file', async () => {
  const shared = 'tests/Datasets/Shared.php';
  const root = pestProject(3, {
    [shared]: "dataset('it\\'s numbers', [\n1,\n2,\n]);",
    [file]: `describe('sums', function () {
      it('adds', function ($n) {
        expect($n)->toBe(1);
      })->with('it\\'s numbers');
      it('starts', ${ok});
      test('follows', ${ok})->depends('it starts');
    });`,
  });
  const client = await editor(root, [file, shared]);
  const text = read(root, file);
  const lenses = await client.ask('codeLens', file);
  expect(lenses.map(({ range, command }) => `${range.start.line} ${command.title}`)).toEqual([
    '0 ▶ Run file',
    '1 ▶ Run block',
    '2 ▶ Run test',
    '5 ▶ Run test',
    '6 ▶ Run test',
  ]);
  expect(await client.run(lenses[4].command)).toMatchObject({ counts: { passed: 2 } });
  expect(await client.run(lenses[1].command)).toMatchObject({ counts: { passed: 3, failed: 1 } });
  const lines = (path) => client.diagnostics(path).map(({ code, range }) => `${code} ${range.start.line}`);
  expect([lines(file), lines(shared)]).toEqual([['test-failed 3'], ['test-failed 3']]);
  expect(await client.run({ command: 'phptest.runFailed' })).toMatchObject({ summary: '1 failed' });
  expect(await client.run({ command: 'phptest.run', arguments: [{ uri: client.uri(shared), line: 2 }] })).toMatchObject(
    { summary: '1 passed' },
  );

  const ask = (feature, word, after?) =>
    client.ask(feature, file, { position: positionOf(text, word, after), context: {} });
  const at = (path, line) => [{ uri: client.uri(path), range: { start: { line } } }];
  expect(await ask('definition', 'numbers')).toMatchObject(at(shared, 1));
  expect(await ask('definition', 'starts', 'depends')).toMatchObject(at(file, 5));
  expect(await ask('references', 'starts')).toMatchObject(at(file, 6));
  expect(await client.ask('references', shared, { position: { line: 1, character: 12 }, context: {} })).toMatchObject(
    at(file, 4),
  );
  const offered = async (...where) => (await ask('completion', ...where)).items.map(({ textEdit }) => textEdit.newText);
  expect(await offered("it\\'s")).toEqual(["it\\'s numbers"]);
  expect(await offered('starts', 'depends')).toEqual(['it adds', 'it starts']);
  expect(await client.request('phptest/tests')).toMatchObject([
    {
      children: [
        {
          kind: 'file',
          children: [{ kind: 'describe', children: [{ children: [{ name: '(1)' }, { name: '(2)' }] }, {}, {}] }],
        },
      ],
    },
  ]);

  await client.execute('phptest.toggleWatch');
  writeFiles(root, { [file]: text.replace('toBe(1)', 'toBeInt()') });
  await client.change(file, read(root, file));
  await client.notify('textDocument/didSave', { textDocument: { uri: client.uri(file) } });
  expect(await until(() => client.all('phptest/runFinished')[4])).toMatchObject({ summary: '4 passed' });
});
