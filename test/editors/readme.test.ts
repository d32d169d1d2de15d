import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { copyDemo } from '../support/client.mjs';
import { bin, repository, scratchFolder, writeFiles } from '../support/project';

/** Starts a real editor on the demo project, configured by the README's first snippet in that language. */
function drive(language, config, program, args) {
  const home = scratchFolder();
  const root = copyDemo(scratchFolder());
  const [, snippet] = readFileSync(join(repository, 'README.md'), 'utf8').split(`\`\`\`${language}\n`);
  writeFiles(root, { [config]: snippet.split('```')[0] });
  symlinkSync(bin, join(home, 'phptest-ls'));
  spawnSync('git', ['init', '--quiet'], { cwd: root });
  const env = { ...process.env, HOME: home, XDG_CACHE_HOME: home, PATH: home + delimiter + process.env.PATH };
  return spawnSync(program, args, { cwd: root, env, encoding: 'utf8', timeout: 55_000 });
}

test('Neovim runs a lens, shows the failure, clears it after the fix, and jumps to a provider', () => {
  const script = join(repository, 'test/editors/neovim.lua');
  const { stdout, stderr } = drive('lua', 'init.lua', 'nvim', ['--headless', '-n', '-u', 'init.lua', '-S', script]);
  expect(stdout, stderr).toBe(
    'the server\nthe lens\nthe failure on line 11\nthe failure go\nthe provider on line 26\n',
  );
});

test('eglot runs a code action and shows the failure', () => {
  const script = join(repository, 'test/editors/eglot.el');
  const { stdout, stderr } = drive('elisp', 'init.el', 'emacs', ['--batch', '-l', './init.el', '-l', script]);
  expect(stdout, stderr).toBe('failure on line 11');
});
