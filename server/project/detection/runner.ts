// Finds the runner by reading files only.

import { basename, join, resolve } from 'node:path';
import { type Folders, isFile, readBytes } from '../../base/disk';
import { findOnPath, findOnPathCached } from '../../environments/host-php';
import type { ComposerPackage } from '../composer';
import type { Conventions, Runner } from '../conventions';
import type { Settings } from '../settings';

function runnerAt(path: string, reason: string, args: string[] = []): Runner {
  const name = basename(path).toLowerCase();
  return { name, path, args: name.startsWith('artisan') && args.length === 0 ? ['test'] : args, reason };
}

/** Whether a runner is started by itself and not by PHP: a shell script, a Windows shim, or a name on PATH. */
export function isStandaloneExecutable(path: string): boolean {
  const isShellScript = /^#!.*\b(?:ba)?sh\b/.test(readBytes(path)?.toString('latin1', 0, 80) ?? '');
  return isShellScript || basename(path) === path || /\.(?:bat|cmd|exe)$/i.test(path);
}

function configuredRunner(root: string, settings: Settings, written: string | string[]): Runner {
  const [path = '', ...args] = typeof written === 'string' ? written.split(/(?<=artisan) (?=test$)/) : written;
  const local = resolve(root, path);
  const isBareName = !/[\\/]/.test(path) && !isFile(local);
  const found = isBareName ? ((settings.command ? undefined : findOnPath(path)) ?? path) : local;
  return runnerAt(found, 'the "phpunit" setting', args);
}

/** The runner that Composer installed, or that Symfony's recipe did. */
function installedRunner({ binDir, root }: ComposerPackage, preferred: readonly Conventions[]): Runner | undefined {
  const places = [
    ...preferred.map(({ name, binary }) => [join(binDir, binary), `${name} in Composer's bin-dir`] as const),
    [join(root, 'bin', 'phpunit'), "Symfony's wrapper"],
    [join(binDir, 'simple-phpunit'), "Symfony's wrapper"],
  ] as const;
  const found = places.find(([path]) => isFile(path));
  return found && runnerAt(found[0], found[1]);
}

/** The runner as Composer would install it, for a vendor folder that exists only where PHP runs. */
function requiredRunner(packages: readonly ComposerPackage[], preferred: readonly Conventions[]): Runner | undefined {
  for (const own of packages) {
    const required = preferred.find((framework) => own.needs(framework.package));
    if (required) return runnerAt(join(own.binDir, required.binary), 'required in composer.json');
  }
  return undefined;
}

export function detectRunner(
  root: string,
  settings: Settings,
  packages: readonly ComposerPackage[],
  folders: Folders,
  conventions: readonly Conventions[],
): Runner | undefined {
  if (settings.phpunit) return configuredRunner(root, settings, settings.phpunit);
  // Installing Pest also installs PHPUnit's binary, which cannot run Pest tests. So a framework that builds on another
  // is preferred.
  const preferred = conventions.toReversed();
  const building = preferred.filter(({ configuration }) => !configuration);
  let needed: Conventions | undefined;
  for (const own of packages) {
    needed ??= building.find((framework) => own.needs(framework.package));
    const found = installedRunner(own, preferred);
    if (found && (!needed || found.name === needed.binary)) return found;
  }
  if (needed) return settings.command ? requiredRunner(packages, [needed]) : undefined;
  const phar = [root, join(root, 'tools')]
    .flatMap((folder) => folders.list(folder).files)
    .find(({ name }) => /^phpunit.*\.phar$/.test(name) || name === 'phpunit');
  if (phar) return runnerAt(phar.path, 'a phar or script in the project');
  if (settings.command) return requiredRunner(packages, preferred) ?? runnerAt('phpunit', "the wrapper's PATH");
  const global = findOnPathCached('phpunit');
  return global === undefined ? undefined : runnerAt(global, 'found on PATH');
}
