// Runs a scenario in a real editor, set up by a snippet from docs/editors.md.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { copyDemo } from '../support/client.mjs';
import { bin, repository, scratchFolder, writeFiles } from '../support/project';

export const clients = join(repository, 'clients');

/** The first code block under a heading. */
export function snippet(heading) {
  const page = readFileSync(join(repository, 'docs/editors.md'), 'utf8');
  const [, code] = /```\w+\n(.*?)```/s.exec(page.split(`# ${heading}\n`)[1]);
  return code.replaceAll('/path/to/phptest-ls/', repository);
}

export const slowTest = {
  'slow/SlowTest.php': `<?php
final class SlowTest extends PHPUnit\\Framework\\TestCase
{
    public function testSleeps(): void
    {
        file_put_contents(__DIR__ . '/started', '');
        sleep(60);
    }
}`,
};

/** A group and a message with what a format string, a pattern or a command line would trip on. */
export const oddGroup = '50% off (a|b)';
export const oddTest = {
  'tests/OddTest.php': `<?php
final class OddTest extends PHPUnit\\Framework\\TestCase
{
    #[PHPUnit\\Framework\\Attributes\\Group('${oddGroup}')]
    public function testOdd(): void
    {
        $this->fail('100%s of %{x}');
    }
}`,
};

/** The demo project in a folder whose name needs escaping, and a home with the servers on its PATH. */
export function makeHome(files = {}) {
  const home = scratchFolder();
  const root = copyDemo(join(home, 'my shop é'));
  writeFiles(root, { '.git/HEAD': 'ref: refs/heads/main\n', ...files });
  for (const folder of ['objects', 'refs']) mkdirSync(join(root, '.git', folder));
  const intelephense = join(repository, 'fixtures/editors/node_modules/.bin/intelephense');
  if (!existsSync(intelephense)) throw new Error('intelephense is not installed: run npm test');
  mkdirSync(join(home, 'bin'));
  symlinkSync(bin, join(home, 'bin/phptest-ls'));
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('XDG_'));
  const PATH = join(home, 'bin') + delimiter + process.env.PATH;
  const env = { ...Object.fromEntries(inherited), HOME: home, TMPDIR: home, LC_ALL: 'C.UTF-8', PATH };
  return { home, root, env, addIntelephense: () => symlinkSync(intelephense, join(home, 'bin/intelephense')) };
}

/** Returns what the scenario noted with `see`. It fails if the scenario did not reach its end. */
async function drive(program, args, { home, root, env }) {
  const editor = spawn(program, args, { cwd: root, env, stdio: ['ignore', 'ignore', 'pipe'], timeout: 55_000 });
  let said = '';
  editor.stderr.on('data', (text) => {
    said += text;
  });
  await once(editor, 'exit');
  const notes = join(home, 'seen.json');
  if (!existsSync(notes)) throw new Error(`${program} did not finish the scenario:\n${said}`);
  return JSON.parse(readFileSync(notes, 'utf8'));
}

export function inNeovim(config, scenario, place = makeHome()) {
  writeFiles(place.home, { 'init.lua': config, 'scenario.lua': scenario });
  const driver = join(repository, 'test/editors/drive.lua');
  return drive('nvim', ['--headless', '-n', '-i', 'NONE', '-u', join(place.home, 'init.lua'), '-S', driver], place);
}

export function inEmacs(config, scenario, place = makeHome()) {
  writeFiles(place.home, { 'init.el': config, 'scenario.el': `;;; -*- lexical-binding: t -*-\n${scenario}` });
  return drive('emacs', ['--batch', '-l', join(repository, 'test/editors/drive.el')], place);
}
