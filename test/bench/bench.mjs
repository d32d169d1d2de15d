// Usage: npm run bench -- [project folder]. docs/benchmarks.md has the method.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startClient } from '../support/client.mjs';

const repository = fileURLToPath(new URL('../..', import.meta.url));
const bin = join(repository, 'dist/phptest-ls.cjs');

function generatedProject() {
  const root = mkdtempSync(join(tmpdir(), 'phptest-bench-'));
  mkdirSync(join(root, 'tests'));
  const body = "        $this->assertSame([1, 'a'], $this->subject->run($value));\n".repeat(8);
  const method = (_, n) => `    /** @dataProvider rows */\n    public function test${n}($value)\n    {\n${body}    }\n`;
  const members = `${Array.from({ length: 10 }, method).join('\n')}    public static function rows() { return [[1], [2]]; }\n`;
  for (let n = 0; n < 2000; n++) {
    writeFileSync(
      join(root, `tests/C${n}Test.php`),
      `<?php\nclass C${n}Test extends PHPUnit\\Framework\\TestCase\n{\n${members}}\n`,
    );
  }
  return root;
}

/** `work` may return a function that cleans up; that is not timed. */
async function medianSeconds(work) {
  const times = [];
  for (let round = 0; round < 3; round++) {
    const start = performance.now();
    const after = await work();
    times.push((performance.now() - start) / 1000);
    if (typeof after === 'function') after();
  }
  return times.sort((a, b) => a - b)[1];
}

const root = process.argv[2] ? resolve(process.env.INIT_CWD ?? '.', process.argv[2]) : generatedProject();
const list = () => execFileSync(process.execPath, [bin, 'list', '--format', 'json'], { cwd: root, maxBuffer: 1 << 30 });
const { tests } = JSON.parse(list());
const files = [...new Set(tests.map(({ file }) => file))].filter((file) => file.endsWith('.php'));

const parseWhole = `
  require('vscode-languageserver/node');
  const { readFileSync } = require('node:fs');
  const { Parser, Language } = require('web-tree-sitter');
  Parser.init().then(async () => {
    const parser = new Parser().setLanguage(await Language.load('dist/tree-sitter-php_only.wasm'));
    for (const file of JSON.parse(readFileSync(0))) parser.parse(readFileSync(file, 'utf8')).delete();
  });`;
const parse = (paths) =>
  execFileSync(process.execPath, ['-e', parseWhole], { cwd: repository, input: JSON.stringify(paths) });

const floor = await medianSeconds(() => parse([]));
const baseline = await medianSeconds(() => parse(files.map((file) => join(root, file))));
const listing = await medianSeconds(list);
const firstLens = await medianSeconds(async () => {
  const client = await startClient(root);
  await client.open(files[0]);
  if ((await client.ask('codeLens', files[0])).length === 0) throw new Error(`No lens in ${files[0]}`);
  return client.close;
});
console.log(`${tests.length} tests in ${files.length} files`);
console.log(`floor       ${floor.toFixed(2)} s`);
console.log(`baseline    ${baseline.toFixed(2)} s`);
console.log(`list        ${listing.toFixed(2)} s  ${(listing / baseline).toFixed(2)} x the baseline`);
console.log(`first lens  ${firstLens.toFixed(2)} s  ${(firstLens / floor).toFixed(2)} x the floor`);
if (!process.argv[2]) rmSync(root, { recursive: true });
