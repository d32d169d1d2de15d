import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { copyDemo, startClient } from '../../support/client.mjs';
import { repository, scratchFolder, writeFiles } from '../../support/project';
import { needs } from '../../support/tools/needs.mjs';

const npm = (cwd, ...args) => execFileSync('npm', args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();

/** Packs a clone, since packing builds dist/ again while other tests read it. */
function packed() {
  needs('git');
  const clone = scratchFolder();
  execFileSync('git', ['clone', '--quiet', repository, clone]);
  npm(clone, 'ci', '--ignore-scripts', '--prefer-offline');
  return join(clone, npm(clone, 'pack', '--silent').split('\n').at(-1));
}

test.each([
  ['npm pack', packed],
  ['a git URL', () => `git+file://${repository}`],
])('installed from %s, the bin runs a lens and shows the failure', { timeout: 300_000 }, async (_, source) => {
  const home = scratchFolder();
  writeFiles(home, { 'package.json': '{}' });
  npm(home, 'install', '--prefer-offline', source());
  const client = await startClient(copyDemo(scratchFolder()), { bin: join(home, 'node_modules/.bin/phptest-ls') });
  onTestFinished(client.close);
  const file = 'tests/CartTest.php';
  await client.open(file);
  await client.run((await client.ask('codeLens', file))[1].command);
  expect(client.diagnostics(file).find(({ code }) => code === 'test-failed').range.start.line).toBe(10);
});
