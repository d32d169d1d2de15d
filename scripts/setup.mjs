// Installs what is missing, then builds. With --editors it also makes sure of the editors that the tests drive.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const env = { ...process.env, COMPOSER_ALLOW_SUPERUSER: '1', DEBIAN_FRONTEND: 'noninteractive' };

function must(program, args, cwd = root) {
  if (spawnSync(program, args, { cwd, env, stdio: 'inherit', shell: process.platform === 'win32' }).status === 0)
    return;
  console.error(`Set-up failed at: ${program} ${args.join(' ')}`);
  process.exit(1);
}

const hasExtension = (name) => ['php', '-r', `exit(extension_loaded('${name}') ? 0 : 1);`];
const hasLibrary = (name) => ['emacs', '--batch', '--eval', `(require '${name})`];
const probes = {
  'php-cli': ['php', '-v'],
  'php-xml': hasExtension('dom'),
  'php-mbstring': hasExtension('mbstring'),
  composer: ['composer', '--version'],
  unzip: ['unzip', '-v'],
  ...(process.argv.includes('--editors') && {
    git: ['git', '--version'],
    procps: ['ps', '-A'],
    neovim: ['nvim', '--version'],
    'emacs-nox': ['emacs', '--version'],
    'elpa-eglot': hasLibrary('eglot'),
    'elpa-php-mode': hasLibrary('php-mode'),
  }),
};
const missing = Object.entries(probes).flatMap(([name, [program, ...args]]) =>
  spawnSync(program, args, { env }).status === 0 ? [] : [name],
);
if (missing.length > 0) {
  if (process.getuid?.() !== 0 || !existsSync('/etc/debian_version')) {
    console.error(
      `Missing: ${missing.join(', ')}. On Debian or Ubuntu, run:\n  sudo apt-get install ${missing.join(' ')}`,
    );
    process.exit(1);
  }
  must('apt-get', ['update', '-qq']);
  must('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...missing]);
}

const isStale = (made, from) => !existsSync(made) || statSync(made).mtimeMs < statSync(from).mtimeMs;
if (isStale(join(root, 'node_modules/.package-lock.json'), join(root, 'package-lock.json')))
  must('npm', ['ci', '--ignore-scripts', '--include=dev']);
for (const name of readdirSync(join(root, 'fixtures/runners'))) {
  const folder = join(root, 'fixtures/runners', name);
  if (isStale(join(folder, 'vendor/composer/installed.json'), join(folder, 'composer.json')))
    must('composer', ['update', '--no-interaction', '--quiet'], folder);
}
must('node', ['scripts/build.mjs']);
