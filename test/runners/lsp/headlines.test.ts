// The first line of a failure, which is all that an editor shows beside the code, for real applications' failures.
import { expect, onTestFinished, test } from 'vitest';
import { makeSymfonyApp } from '../../support/applications/symfony.mjs';
import { inLaravel, inSymfony } from '../../support/cases/headlines';
import { startClient, until } from '../../support/client.mjs';
import { makeLaravelApp } from '../../support/laravel.mjs';
import { cli, edit, run, scratchFolder } from '../../support/project';

async function editorAfterRun(root, file) {
  const client = await startClient(root);
  onTestFinished(client.close);
  await client.open(file);
  await client.run({ command: 'phptest.run', arguments: [{ uri: client.uri(file) }] });
  return client;
}

/** The tests are numbered as the cases are. */
function headlinesOf(client, cases) {
  const results = client.all('phptest/testResult').flatMap((batch) => batch.results);
  return cases.map(([code], n) => [code, results.findLast(({ id }) => id.endsWith(`::test${n}`))?.headline]);
}

test("Laravel's assertions and Pest's expectations, current and outdated", { timeout: 120_000 }, async () => {
  const file = 'tests/Feature/FailTest.php';
  const text = `<?php use App\\Models\\Book;
beforeEach(function () {
  Route::get('/boom', fn () => throw new DomainException('no rate'));
  $book = ['title' => 'Persuasion', 'year' => 1815, 'author' => 'Jane Austen', 'tags' => ['novel', 'classic']];
  Route::get('/json', fn () => ['stock' => 2, 'book' => $book]);
});
${inLaravel.map(([code], n) => `test('test${n}', function () { ${code}; });`).join('\n')}`;
  const root = makeLaravelApp(scratchFolder(), { usesPest: true, files: { [file]: text } });
  const client = await editorAfterRun(root, file);
  expect(headlinesOf(client, inLaravel)).toEqual(inLaravel);
  await client.change(file, text.replace('/books/9', '/books/8'));
  await until(() =>
    client.diagnostics(file).some(({ message }) => message.startsWith(`(outdated) ${inLaravel[0][1]}`)),
  );
});

test("Symfony's assertions", { timeout: 120_000 }, async () => {
  const file = 'tests/FailTest.php';
  const files = {
    'src/Controller/OddController.php': `<?php namespace App\\Controller;
use Symfony\\Component\\Routing\\Attribute\\Route;
class OddController extends \\Symfony\\Bundle\\FrameworkBundle\\Controller\\AbstractController {
  #[Route('/boom')] function boom() { throw new \\DomainException('no rate'); }
  #[Route('/away')] function away() { return $this->redirect('/books'); }
  #[Route('/invalid')] function invalid() {
    return $this->json(['title' => 'Validation Failed', 'detail' => 'name: This value should not be blank.'], 422);
  }
}`,
    [file]: `<?php namespace App\\Tests; class FailTest extends ShopTestCase {
${inSymfony.map(([code], n) => `function test${n}() { ${code}; }`).join('\n')} }`,
  };
  const client = await editorAfterRun(makeSymfonyApp(scratchFolder(), { files }), file);
  expect(headlinesOf(client, inSymfony)).toEqual(inSymfony);
});

test("in a terminal, Symfony's dd() is found in the source, though it does not tell its line", () => {
  const root = makeSymfonyApp(scratchFolder());
  edit(root, 'src/Service/Tax.php', 'return intdiv', 'dd($cents); $&');
  expect(run(root, 'TaxTest').summary.problems).toEqual(['dd() ended the run at Tax.php:5.']);
});

test('dd() is a dump on its line, shown once, and no crash', async () => {
  const file = 'tests/Feature/DumpTest.php';
  const files = { [file]: "<?php\nit('dumps', function () {\n  dd(['shelf' => 1]);\n});\n" };
  const root = makeLaravelApp(scratchFolder(), { usesPest: true, files });
  const message = 'dd() ended the run at DumpTest.php:3.';
  const { stdout, status } = cli(root, 'run', file);
  expect([status, stdout.match(/"shelf" => 1/g).length, stdout.includes(message), /PHP ended/.test(stdout)]).toEqual([
    2,
    1,
    true,
    false,
  ]);

  const client = await editorAfterRun(root, file);
  const [diagnostic] = await until(() => client.diagnostics(file).length > 0 && client.diagnostics(file));
  expect(diagnostic).toMatchObject({ message, severity: 4, range: { start: { line: 2 } } });
  expect(await client.request('phptest/prints', { textDocument: { uri: client.uri(file) } })).toMatchObject([
    { line: 2, label: expect.stringContaining('"shelf" => 1') },
  ]);
});
