// Provides Debian 13's Neovim, Emacs and Helix as fixtures/newer-editors/bin/{nvim,emacs,hx}, beside the machine's own.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { librariesOf, relocate, unpackDebian13 } from './debian-13.mjs';

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** A script that starts a program below `root` with the variables and arguments that tell it where its files are. */
function writeLauncher(launcher, root, program, variables, args = []) {
  const copy = `${join(root, program)}-relocated`;
  relocate(root, program, copy);
  const exports = Object.entries(variables).map(([name, value]) => `export ${name}=${quoted(value)}\n`);
  const words = [copy, ...args].map(quoted).join(' ');
  writeFileSync(launcher, `#!/bin/sh\n${exports.join('')}exec ${words} "$@"\n`, { mode: 0o755 });
}

function provideEmacs(launcher, root) {
  const [version] = readdirSync(join(root, 'usr/libexec/emacs'));
  const [machine] = readdirSync(join(root, 'usr/libexec/emacs', version));
  const [shared, programs] = [
    join(root, 'usr/share/emacs', version),
    join(root, 'usr/libexec/emacs', version, machine),
  ];
  const packages = join(root, 'usr/share/emacs/site-lisp/elpa-src');
  // Native compilation would call a C compiler, which is not unpacked.
  writeFileSync(
    join(shared, 'site-lisp/site-start.el'),
    `(setq native-comp-jit-compilation nil
      native-comp-enable-subr-trampolines nil
      package-directory-list (list ${JSON.stringify(packages)}))\n`,
  );
  const variables = {
    EMACSDATA: join(shared, 'etc'),
    EMACSDOC: join(shared, 'etc'),
    EMACSLOADPATH: `${join(shared, 'site-lisp')}:${join(shared, 'lisp')}`,
    EMACSPATH: programs,
  };
  const dump = readdirSync(programs).find((name) => name.endsWith('.pdmp'));
  writeLauncher(launcher, root, 'usr/bin/emacs-nox', variables, ['--dump-file', join(programs, dump)]);
  // Debian compiles a package when it is installed. Uncompiled, php-mode takes seconds to load.
  const sources = join(
    packages,
    readdirSync(packages).find((name) => name.startsWith('php-mode')),
  );
  const files = ['php.el', 'php-mode.el'];
  execFileSync(launcher, ['--batch', '-L', '.', '-f', 'batch-byte-compile', ...files], { cwd: sources, stdio: 'pipe' });
}

export function provideNewerEditors(folder) {
  const launcherOf = (name) => join(folder, 'bin', name);
  const broken = () => ['nvim', 'emacs', 'hx'].find((name) => spawnSync(launcherOf(name), ['--version']).status !== 0);
  if (!broken()) return;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, 'bin'), { recursive: true });
  const root = join(folder, 'debian');
  unpackDebian13(['neovim', 'emacs-nox', 'elpa-php-mode', 'hx'], root);
  writeLauncher(launcherOf('nvim'), root, 'usr/bin/nvim', {
    VIMRUNTIME: join(root, 'usr/share/nvim/runtime'),
    LUA_CPATH: join(librariesOf(root), 'lua/5.1/?.so'),
  });
  provideEmacs(launcherOf('emacs'), root);
  // Helix comes last, so that a set-up that was cut short is begun again.
  writeLauncher(launcherOf('hx'), root, 'usr/lib/hx/hx', { HELIX_RUNTIME: join(root, 'usr/lib/hx/runtime') });
  if (broken()) throw new Error(`${launcherOf(broken())} was unpacked from Debian 13, but does not run.`);
}
