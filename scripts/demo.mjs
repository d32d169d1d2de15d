// Drives the built server over stdio on a copy of fixtures/demo, with real PHPUnit.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { copyDemo, startClient } from '../test/support/client.mjs';

const root = copyDemo(mkdtempSync(join(tmpdir(), 'phptest-demo-')));
const file = 'tests/CartTest.php';
const client = await startClient(root);

async function showLenses(heading) {
  const lenses = await client.ask('codeLens', file);
  console.log(`\n${heading}`);
  for (const { range, command } of lenses) console.log(`  ${file}:${range.start.line + 1}  ${command.title}`);
  return lenses;
}

await client.open(file);
const [, firstTest] = await showLenses('Lenses');
await client.run(firstTest.command);
await showLenses('Lenses after running the first test');
console.log('\nDiagnostics');
for (const { range, code, message } of client.diagnostics(file)) {
  console.log(`  ${file}:${range.start.line + 1}  ${code}\n${message.replace(/^/gm, '    ')}`);
}
client.close();
rmSync(root, { recursive: true, force: true });
