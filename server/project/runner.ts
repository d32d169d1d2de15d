// Finds the runner by reading files only.

import { basename, delimiter, join, resolve } from 'node:path';
import { type Folders, isFile } from '../base/disk';
import type { ComposerPackage } from './composer';
import type { Conventions, Runner } from './conventions';
import type { Settings } from './settings';

function runnerAt(path: string, reason: string, args: string[] = []): Runner {
  const name = basename(path).toLowerCase();
  return { name, path, args: name.startsWith('artisan') && args.length === 0 ? ['test'] : args, reason };
}

export function findOnPath(name: string): string | undefined {
  const extensions = process.platform === 'win32' ? ['', ...(process.env.PATHEXT ?? '.EXE').split(';')] : [''];
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.flatMap((folder) => extensions.map((extension) => join(folder, name + extension))).find(isFile);
}

function configuredRunner(root: string, settings: Settings, written: string | string[]): Runner {
  const [path = '', ...args] = typeof written === 'string' ? written.split(/(?<=artisan) (?=test$)/) : written;
  const local = resolve(root, path);
  const isBareName = !/[\\/]/.test(path) && !isFile(local);
  const found = isBareName ? ((settings.command ? undefined : findOnPath(path)) ?? path) : local;
  return runnerAt(found, 'the "phpunit" setting', args);
}

export function detectRunner(
  root: string,
  settings: Settings,
  packages: readonly ComposerPackage[],
  folders: Folders,
  conventions: readonly Conventions[],
): Runner | undefined {
  // A framework that builds on another brings that one's program along.
  const preferred = conventions.toReversed();
  if (settings.phpunit) return configuredRunner(root, settings, settings.phpunit);
  for (const { binDir, root: packageRoot } of packages) {
    const places = [
      ...preferred.map(({ name, binary }) => [join(binDir, binary), `${name} in Composer's bin-dir`] as const),
      [join(packageRoot, 'bin', 'phpunit'), "Symfony's wrapper"],
      [join(binDir, 'simple-phpunit'), "Symfony's wrapper"],
    ] as const;
    const found = places.find(([path]) => isFile(path));
    if (found) return runnerAt(found[0], found[1]);
  }
  const phar = [root, join(root, 'tools')]
    .flatMap((folder) => folders.list(folder).files)
    .find(({ name }) => /^phpunit.*\.phar$/.test(name) || name === 'phpunit');
  if (phar) return runnerAt(phar.path, 'a phar or script in the project');
  if (settings.command) {
    // The vendor folder may exist only where PHP runs.
    for (const own of packages) {
      const required = preferred.find((framework) => own.constraint(framework.package));
      if (required) return runnerAt(join(own.binDir, required.binary), 'required in composer.json');
    }
    return runnerAt('phpunit', "the wrapper's PATH");
  }
  const global = findOnPath('phpunit');
  return global === undefined ? undefined : runnerAt(global, 'found on PATH');
}
