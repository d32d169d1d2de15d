// Versions of Node and PHP that Debian does not have, from conda-forge.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { installedOnce } from './installed-once.mjs';

function install(name, ...packageAndOptions) {
  return installedOnce(name, (folder) => {
    // micromamba creates the folder itself.
    rmSync(folder, { recursive: true });
    const options = ['--yes', '--quiet', '--prefix', folder, '--override-channels', '--channel', 'conda-forge'];
    const { error, status, stderr } = spawnSync('micromamba', ['create', ...options, ...packageAndOptions]);
    if (error)
      throw new Error(`This test installs ${name} with micromamba, which could not be started: ${error.message}`);
    if (status !== 0) throw new Error(`micromamba could not install ${name}: ${stderr}`);
  });
}

export const node24 = () => join(install('node-24.16', 'nodejs=24.16'), 'bin/node');

export const windowsNode = () =>
  join(install('node-22.22-windows', '--platform', 'win-64', '--no-deps', 'nodejs=22.22'), 'node.exe');

export const php85 = () => join(install('php-8.5.9', 'php=8.5.9'), 'bin/php');
