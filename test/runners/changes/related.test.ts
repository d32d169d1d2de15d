// "Run" in a file that holds no tests.
import { expect, onTestFinished, test } from 'vitest';
import { startClient } from '../../support/client.mjs';
import { autoloaded, cli, makeProject, passes, testClass, withPcov, writeFiles } from '../../support/project';

const source = (name, body = '') => ({ [`src/${name}.php`]: `<?php namespace App; class ${name} {\n${body}\n}` });
const calling = (name, code) => `function test${name}() { $this->assertNotNull(${code}); }`;
const files = {
  ...autoloaded,
  ...source('Cart', 'function size() {\nreturn 1;\n}\nfunction total() {\nreturn new Tax();\n}'),
  ...source('Tax'),
  ...source('Till'),
  ...source('Clock'),
  ...source('Unused'),
  'tests/AaaTest.php': `<?php namespace App; #[\\PHPUnit\\Framework\\Attributes\\CoversClass(Till::class)]
    class AaaTest extends \\PHPUnit\\Framework\\TestCase { function testTill() ${passes} }`,
  'tests/CartTest.php': testClass(
    'CartTest',
    calling('Size', '(new Cart)->size()') + calling('Total', '(new Cart)->total()'),
  ),
  'tests/ShopTest.php': testClass('ShopTest', calling('Shop', '(new Cart)->size() . Clock::class . Till::class')),
};

function ran(root, ...args) {
  const { stdout, stderr } = cli(root, 'run', '--format', 'json', ...args);
  const names = stdout ? JSON.parse(stdout).results.map(({ id }) => id.split('::test')[1]) : [];
  return `${stderr.trim()} ${names.sort().join()}`.trim();
}

test('without a driver: by name, by covers, by use, by loading, and else the last run', () => {
  const root = makeProject('11.5', files);
  expect(ran(root, 'src/Unused.php')).toBe(
    'phptest-ls: No test is known for Unused.php, and nothing has been run yet.',
  );
  expect(ran(root, 'src/Cart.php:3')).toBe('Running CartTest.php, named for or covering Cart. Size,Total');
  expect(ran(root, 'Till')).toBe('Running AaaTest.php, named for or covering Till. Till');
  expect(ran(root, 'src/Tax.php')).toBe('Running CartTest.php, which loaded Tax.php. Size,Total');
  expect(ran(root, 'src/Clock.php:1')).toBe('Running ShopTest.php, where Clock is used. Shop');
  expect(ran(root, 'src/Unused.php:1')).toBe('Running the last run, as no test is known for Unused. Shop');
});

test('in the editor, with evidence: the tests that executed the method, and new ones of its class', async () => {
  const root = makeProject('11.5', {
    ...files,
    'tests/AaaTest.php': undefined,
    '.phptest.json': JSON.stringify({ php: withPcov }),
  });
  const client = await startClient(root);
  onTestFinished(client.close);
  await client.open('src/Cart.php');
  const position = { line: 2, character: 0 };
  const actions = () =>
    client.ask('codeAction', 'src/Cart.php', {
      range: { start: position, end: position },
      context: { diagnostics: [] },
    });
  const [related, ...others] = await actions();
  expect([related.title, others]).toEqual(['Run the tests related to Cart::size', []]);

  await client.run({ command: 'phptest.runAffected' });
  expect((await client.run(related.command)).counts).toEqual({ passed: 2 });
  expect(client.all('window/showMessage').at(-1).message).toBe(
    'phptest: 2 passed. Ran the 2 tests that executed Cart::size',
  );

  writeFiles(root, {
    'tests/CartTest.php': files['tests/CartTest.php'].replace('function', `${calling('New', 'null')} $&`),
  });
  expect(ran(root, 'Cart::size')).toBe('Running the 3 tests that executed or may execute Cart::size. New,Shop,Size');
  expect((await actions()).map(({ title }) => title).slice(1)).toEqual([
    'Run the last tests again',
    'Run the failed tests',
  ]);
});
