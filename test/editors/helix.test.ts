import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { until } from '../support/client.mjs';
import { writeFiles } from '../support/project';
import { needs } from '../support/tools/needs.mjs';
import { clients, makeHome, newer } from './editor';

test('Helix runs a test by a code action, shows its failure, and keeps the verdict in its status line', async () => {
  needs('tmux', 'newer-editors');
  const { home, root, env } = makeHome();
  writeFiles(home, { '.config/helix/languages.toml': readFileSync(join(clients, 'helix/languages.toml')) });
  const tmux = (...args) => execFileSync('tmux', ['-S', join(home, 'tmux'), ...args], { env, encoding: 'utf8' });
  const screen = () => tmux('capture-pane', '-p');
  const shows = (text) => until(() => screen().includes(text));
  tmux('new-session', '-d', '-x', '200', '-y', '40', '-c', root, newer('hx'), 'tests/CartTest.php:11');
  onTestFinished(() => void tmux('kill-server'));
  async function runTestAt(line, name) {
    tmux('send-keys', `${line}G`, 'gs', 'Space', 'a');
    await shows(`Run test ${name}`);
    tmux('send-keys', 'Enter');
  }

  await shows('●');
  await runTestAt(17, 'testOneItem');
  await shows('phptest: 2 passed');
  await runTestAt(11, 'testTotal');
  await shows("Expected '6', got '5'.");
  // The failure is marked as soon as its test ends, which is before the run does.
  await shows('phptest: 1 failed');
  expect(screen().trimEnd().split('\n').at(-1)).toContain('phptest: 1 failed');
});
