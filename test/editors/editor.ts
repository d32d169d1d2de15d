// Runs a scenario in a real editor, set up by a snippet from docs/editors.md.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { loadsDump } from '../support/applications/var-dumper.mjs';
import { copyDemo } from '../support/client.mjs';
import { bin, repository, scratchFolder, writeFiles } from '../support/project';
import { needs } from '../support/tools/needs.mjs';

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

/** A test that prints, and one whose exception is thrown in the source. */
export const tillTest = {
  'dump.php': `<?php ${loadsDump}`,
  'src/Till.php': `<?php
function count_till() { dump(42); }
function open_till() { throw new RuntimeException('jammed'); }`,
  'tests/TillTest.php': `<?php
require_once __DIR__ . '/../src/Till.php'; require_once __DIR__ . '/../dump.php';
final class TillTest extends PHPUnit\\Framework\\TestCase
{
    public function testCounts(): void { count_till(); $this->assertTrue(true); }
    public function testOpens(): void { open_till(); }
}`,
};

/** The path of one of Debian 13's editors. */
export function newer(program) {
  needs('newer-editors');
  const path = join(repository, 'fixtures/newer-editors/bin', program);
  if (!existsSync(path)) throw new Error(`Debian 13's ${program} is not set up: run npm test`);
  return path;
}

/** The demo project in a folder whose name needs escaping, and a home with the servers on its PATH. */
export function makeHome(files = {}, name = 'my shop é') {
  const home = scratchFolder();
  const root = copyDemo(join(home, name));
  writeFiles(root, { '.git/HEAD': 'ref: refs/heads/main\n', ...files });
  for (const folder of ['objects', 'refs']) mkdirSync(join(root, '.git', folder));
  mkdirSync(join(home, 'bin'));
  symlinkSync(bin, join(home, 'bin/phptest-ls'));
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('XDG_'));
  const PATH = join(home, 'bin') + delimiter + process.env.PATH;
  const env = { ...Object.fromEntries(inherited), HOME: home, TMPDIR: home, LC_ALL: 'C.UTF-8', PATH };
  function addIntelephense() {
    needs('intelephense');
    const intelephense = join(repository, 'fixtures/editors/node_modules/.bin/intelephense');
    if (!existsSync(intelephense)) throw new Error('intelephense is not installed: run npm test');
    symlinkSync(intelephense, join(home, 'bin/intelephense'));
  }
  return { home, root, env, addIntelephense };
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

export function inNeovim(config, scenario, place = makeHome(), program = 'nvim') {
  if (program === 'nvim') needs('neovim');
  writeFiles(place.home, { 'init.lua': config, 'scenario.lua': scenario });
  const driver = join(repository, 'test/editors/drive.lua');
  return drive(program, ['--headless', '-n', '-i', 'NONE', '-u', join(place.home, 'init.lua'), '-S', driver], place);
}

export function inEmacs(config, scenario, place = makeHome(), program = 'emacs') {
  if (program === 'emacs') needs('emacs-nox', 'elpa-php-mode', /eglot/.test(config) ? 'elpa-eglot' : 'elpa-lsp-mode');
  writeFiles(place.home, { 'init.el': config, 'scenario.el': `;;; -*- lexical-binding: t -*-\n${scenario}` });
  return drive(program, ['--batch', '-l', join(repository, 'test/editors/drive.el')], place);
}
