import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadsDump } from '../../support/applications/var-dumper.mjs';
import { until } from '../../support/client.mjs';
import { cli, makeProject, passes, phpunitXml, testClass, writeFiles } from '../../support/project';
import { ok, pestProject } from '../pest/support';
import { editing, file } from './support';

const till = 'src/Till.php';
const tillCode = `<?php namespace App;
class Till {
  function open() { $this->unlock(); }
  function unlock() { throw new \\RuntimeException('jammed'); }
  function count() { dump([1]); }
} ${loadsDump}`;
const withTill = (body) =>
  makeProject('11.5', {
    'phpunit.xml': phpunitXml.replace('<phpunit', `<phpunit bootstrap="${till}"`),
    [till]: tillCode,
    [file]: testClass('ATest', body),
  });
const throwing = `function testA() { (new Till)->open(); }
  function testB() { try { (new Till)->open(); } catch (\\Exception $e) { throw new \\LogicException('wrapped', 0, $e); } }`;

test('an exception is marked where it was thrown, follows edits, and is told once in the output', async () => {
  const client = await editing(withTill(throwing), [file, till]);
  await client.runAll();
  const mark = 'RuntimeException: jammed (in ATest::testA and 1 more)';
  expect([client.marks(file), client.marks(till)]).toEqual([
    ['3 RuntimeException: jammed', '4 LogicException: wrapped'],
    [`3 ${mark}`],
  ]);
  expect(client.diagnostics(file)[0].message).toBe('RuntimeException: jammed\nat src/Till.php:4\nat src/Till.php:3');
  expect(client.diagnostics(till)[0].message).toContain('in ATest::testB');
  expect(client.output()).toMatch(/^Running 2 tests\nPHPUnit 11/);
  expect(client.output().match(/LogicException: wrapped/g)).toHaveLength(1);
  const runnerText = readFileSync(new URL((await client.execute('phptest.showRunnerOutput')).uri), 'utf8');
  expect(runnerText).toMatch(/^\$ .*phpunit.*There were 2 errors/s);

  const [rerun] = await client.actions(till, 3);
  expect([rerun.title, (await client.run(rerun.command)).summary]).toEqual(['Run ATest::testA', '1 errored']);
  await client.change(till, tillCode.replace('class', '\n\nclass'));
  await until(() => client.marks(till).join() === `5 ${mark}`);
  await client.change(till, tillCode.replace(/throw.*;/, ''));
  await until(() => client.marks(till).length === 0);
});

test('the terminal, the page and JSON have the stack, and the runner speaks only when it was given arguments', () => {
  const root = withTill(throwing);
  const { stdout } = cli(root, 'run', '--html', 'page.html');
  expect(stdout).toMatch(
    /at src\/Till.php:4\n.*> 4 \|[^\n]*jammed.*from src\/Till.php:3\n +from tests\/ATest.php:4\n/s,
  );
  expect(stdout).toContain('Caused by RuntimeException: jammed');
  expect(stdout).not.toContain('There were 2 errors');
  const page = readFileSync(join(root, 'page.html'), 'utf8');
  expect(page).toMatch(/<p>phptest-\w+ · <time .*src\/Till.php:4<\/div><pre class="excerpt">.*<mark>[^<]*jammed/s);
  const json = cli(root, 'run', '--format', 'json', '--', '--testdox');
  expect(JSON.parse(json.stdout).results[1].causes[0].stack[0]).toEqual({ file: till, line: 4 });
  expect(json.stderr).toContain('PHPUnit 11');
});

test('what was dumped is a hint on its line, what was echoed on its test, and each is whole on hover and in the output', async () => {
  const body = `function testA() {
    echo '<b>', str_repeat('long ', 50), '\`\`\`end';
    (new Till)->count(); $this->assertTrue(true); }
  function testB() { fwrite(STDERR, "unplaced\\n"); usleep(50000); $this->assertTrue(true); }`;
  const capabilities = { workspace: { inlayHint: { refreshSupport: true } } };
  const client = await editing(withTill(body), [file, till], { capabilities });
  expect(await client.runAll()).toMatchObject({ summary: '2 passed' });
  const labels = async (path) => (await client.hints(path)).map(({ position, label }) => `${position.line} ${label}`);
  expect(await labels(file)).toEqual([expect.stringMatching(/^3 » <b>long .{30,40}….*end$/), '6 » unplaced']);
  expect(await labels(till)).toEqual(['4 » array:1 [ 0 => 1 ]']);
  expect(client.all('workspace/inlayHint/refresh').length).toBeGreaterThan(0);
  const { contents } = await client.ask('hover', file, { position: { line: 3, character: 5 } });
  expect(contents.value).toContain(`\`\`\`\`text\nATest::testA printed:\n<b>${'long '.repeat(50)}\`\`\`end\n\`\`\`\``);
  expect((await client.lenses())[1]).toBe('✓ passed · printed · ▶ Run test');

  const { command } = (await client.actions(file, 4)).find(({ title }) => title === 'Show the output of test testA');
  const shown = readFileSync(new URL((await client.execute(command.command, command.arguments)).uri), 'utf8');
  expect([shown.includes('0 => 1'), shown.includes('unplaced')]).toEqual([true, false]);
});

test('a test that prints and exits has the error and the hint, and the tests after it are not blamed', async () => {
  const client = await editing(
    withTill(`function testA() {\necho 'last words'; exit(1); }\nfunction testB() ${passes}`),
  );
  await client.runAll();
  expect(client.diagnostics(file).map(({ range, severity }) => [range.start.line, severity])).toEqual([
    [3, 1],
    [5, 4],
  ]);
  expect(await client.hints(file)).toMatchObject([{ position: { line: 3 }, label: '» last words' }]);
});

test('a long failure is short in its diagnostic, and whole one action away', async () => {
  const body = `function testA() { $this->assertStringContainsString('checkout', implode("\\n", range(1000, 4000))); }`;
  const client = await editing(withTill(body));
  await client.runAll();
  const [{ message }] = client.diagnostics(file);
  expect(message).toMatch(/^Failed asserting that '1000 1001 .*…' contains "checkout"\.\n.{1,300}$/s);
  const { text } = await client.request('phptest/testOutput', { id: 'App\\ATest::testA' });
  expect(text.match(/\b[1-3]\d{3}(?=\\n)/g)).toHaveLength(3000);
});

const brokenClass = testClass('ATest', `function testA() ${passes}\nfunction testB() {\n$a = 1 2;\n}`);
test.each([
  ['PHPUnit 9', () => makeProject('9.6', { [file]: brokenClass })],
  ['PHPUnit 11', () => makeProject('11.5', { [file]: brokenClass })],
  ['Pest', () => pestProject(3, { [file]: `it('a', ${ok});\n\n\nit('b', function () {\n$a = 1 2;\n});` })],
])("with %s, a syntax error is marked once, on PHP's line, until the file changes", async (_, project) => {
  const root = project();
  const client = await editing(root);
  await client.runAll();
  expect(client.marks(file)).toEqual([expect.stringMatching(/^5 .*syntax error, unexpected integer "2"/)]);
  expect(client.all('window/showMessage').at(-1).message).toMatch(/^phptest: ATest.php:6: .*syntax error/);
  expect(client.output().match(/syntax error/g)).toHaveLength(1);
  await client.change(file, readFileSync(join(root, file), 'utf8').replace('1 2', '1'));
  await until(() => client.marks(file).length === 0);
});

test.each([
  ['the bootstrap', till, () => withTill(`function testA() ${passes}`)],
  ['Pest.php', 'tests/Pest.php', () => pestProject(3, { [file]: `it('a', ${ok});` })],
])('a syntax error in %s is marked there, and on no test', async (_, broken, project) => {
  const root = project();
  writeFiles(root, { [broken]: '<?php\n\n1 2;' });
  const client = await editing(root);
  await client.runAll();
  expect([client.marks(broken), client.marks(file)]).toEqual([[expect.stringMatching(/^2 .*syntax error/)], []]);
  expect(client.output().match(/syntax error/g)).toHaveLength(1);
});

test('a syntax error in a file that tests load is marked there once', async () => {
  const root = withTill(`function testA() { require 'src/bad.php'; }\nfunction testB() { require 'src/bad.php'; }`);
  writeFiles(root, { 'src/bad.php': '<?php\n\n1 2;' });
  const client = await editing(root);
  await client.runAll();
  expect(client.marks('src/bad.php')).toEqual([expect.stringMatching(/^2 ParseError: syntax error.*testA and 1 more/)]);
});

test('what is printed outside any test, or by a passing one, is in TAP, JUnit and the page', () => {
  const root = withTill(`function testA() { echo 'from the test'; $this->assertTrue(true); }`);
  writeFiles(root, { [till]: '<?php echo "from the bootstrap\\n";' });
  const texts = ['tap', 'junit'].map((format) => cli(root, 'run', '--format', format, '--html', 'page.html').stdout);
  for (const text of [...texts, readFileSync(join(root, 'page.html'), 'utf8')])
    expect([text.includes('from the bootstrap'), text.includes('from the test')]).toEqual([true, true]);
});
