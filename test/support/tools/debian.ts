// Debian's programs for the wide suite. Each is fetched when a test first needs it.
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { relocate, unpackDebian13 } from '../../../scripts/debian-13.mjs';
import { installedOnce } from './installed-once.mjs';

/** Installs those that are missing, which needs root. */
export function needDebianPackages(...names) {
  const missing = names.filter((name) => spawnSync('dpkg', ['--status', name]).status !== 0);
  if (missing.length === 0) return;
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  execFileSync('apt-get', ['update', '-qq'], { env });
  execFileSync('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...missing], { env, maxBuffer: 1 << 26 });
}

/** A wine prefix that says it is Windows 10, as Node wants. */
export function winePrefix() {
  needDebianPackages('wine', 'wine64');
  return installedOnce('wine', (WINEPREFIX) => {
    const options = { env: { ...process.env, WINEPREFIX, WINEDEBUG: '-all' }, stdio: 'ignore' };
    execFileSync('wineboot', ['-i'], options);
    execFileSync('winecfg', ['-v', 'win10'], options);
    execFileSync('wineserver', ['--wait'], options);
  });
}

const extensions = 'json ctype dom iconv mbstring phar posix tokenizer xml xmlwriter'.split(' ');

/** With Debian 11's PHPUnit 9.5, which is `debian/usr/bin/phpunit` beside the binary. */
export function php74() {
  const folder = installedOnce('php-7.4', (own) => {
    const root = join(own, 'debian');
    unpackDebian13(['php7.4-cli', 'php7.4-xml', 'php7.4-mbstring', 'phpunit'], root, 'bullseye');
    relocate(root, 'usr/bin/php7.4', join(own, 'php'));
    const api = readdirSync(join(root, 'usr/lib/php')).find((name) => /^\d{8}$/.test(name));
    const settings = [
      `extension_dir="${join(root, 'usr/lib/php', api)}"`,
      ...extensions.map((name) => `extension=${name}`),
      'error_reporting=-1',
      `include_path=".:${join(root, 'usr/share/php')}"`,
    ];
    // PHP reads a php.ini beside its binary.
    writeFileSync(join(own, 'php.ini'), `${settings.join('\n')}\n`);
  });
  return join(folder, 'php');
}
