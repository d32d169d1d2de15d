// Finds the runner and its version by reading files only.

import { basename, delimiter, join, resolve } from 'node:path';
import { cacheFolderFor, writeAtomically } from './cache';
import { type ComposerPackage, installedVersion, vendorAbove } from './composer';
import { canonical, type Folders, isFile, readBytes } from './disk';
import { pestToPhpunit } from './pest-versions';
import type { Settings } from './settings';
import { knownVersions, lastOfMajor, parseVersion, type Version } from './versions';

export interface Runner {
  kind: 'phpunit' | 'pest' | 'paratest' | 'artisan';
  path: string;
  /** Arguments that belong to it, such as artisan's `test`. */
  args: string[];
  /** Why it was chosen. */
  reason: string;
}

export interface DetectedVersion {
  /** Oldest first. More than one when only a constraint is known, and every known one when nothing is. */
  possible: readonly Version[];
  reason: string;
  /** True when it was read from the very installation that will run. */
  installed: boolean;
}

function runnerAt(path: string, reason: string, args: string[] = []): Runner {
  const name = basename(path).toLowerCase();
  const kind = (['pest', 'paratest', 'artisan'] as const).find((known) => name.startsWith(known)) ?? 'phpunit';
  return { kind, path, args: kind === 'artisan' && args.length === 0 ? ['test'] : args, reason };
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
): Runner | undefined {
  if (settings.phpunit) return configuredRunner(root, settings, settings.phpunit);
  for (const { binDir, root: packageRoot } of packages) {
    const places = [
      [join(binDir, 'pest'), "Pest in Composer's bin-dir"],
      [join(binDir, 'phpunit'), "PHPUnit in Composer's bin-dir"],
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
    const own = packages.find(
      (candidate) => candidate.constraint('pestphp/pest') ?? candidate.constraint('phpunit/phpunit'),
    );
    if (!own) return runnerAt('phpunit', "the wrapper's PATH");
    return runnerAt(join(own.binDir, own.constraint('pestphp/pest') ? 'pest' : 'phpunit'), 'required in composer.json');
  }
  const global = findOnPath('phpunit');
  return global === undefined ? undefined : runnerAt(global, 'found on PATH');
}

/** The versions that a Composer constraint allows, each major by its last minor unless the constraint pins one. */
export function versionsAllowedBy(constraint: string): Version[] {
  const allowed = constraint.split(/\|+/).flatMap((alternative): Version[] => {
    const [, operator = '', major, minor, patch] =
      /^\s*(\^|~|>=?|=*)\s*v?(\d+)(?:\.(\d+))?(\.[\d*x]+)?/.exec(alternative) ?? [];
    if (major === undefined) return [...knownVersions];
    const upper = /(<=?|\s-)\s*v?(\d+)(?:\.(\d+))?/.exec(alternative);
    if (operator.startsWith('>') || upper) {
      const below = upper ? Number(upper[2]) + (upper[1] === '<' && !Number(upper[3]) ? 0 : 1) : Infinity;
      return knownVersions.filter((version) => version >= Number(major) * 100 && version < below * 100);
    }
    const pinsMinor = minor !== undefined && operator !== '^' && (operator !== '~' || patch !== undefined);
    return [pinsMinor ? Number(major) * 100 + Number(minor) : lastOfMajor(Number(major))];
  });
  return [...new Set(allowed)].sort((a, b) => a - b);
}

function bannerFile(root: string): string {
  return join(cacheFolderFor(root), 'banner-v1.txt');
}

/** Keeps the version that the runner printed, for projects whose files don't tell it. */
export function rememberBanner(root: string, version: string): void {
  try {
    writeAtomically(bannerFile(root), version);
  } catch {
    // The next run asks the runner again.
  }
}

export function detectVersion(
  root: string,
  settings: Settings,
  packages: readonly ComposerPackage[],
  runner: Runner | undefined,
): DetectedVersion {
  const exactly = (text: string | undefined, reason: string, installed = false): DetectedVersion | undefined => {
    const version = text === undefined ? undefined : parseVersion(text);
    return version === undefined ? undefined : { possible: [version], reason: `${text}, from ${reason}`, installed };
  };
  const inPackages = (read: (from: ComposerPackage) => string | undefined): string | undefined =>
    packages.reduce<string | undefined>((found, candidate) => found ?? read(candidate), undefined);
  const runnerVendor =
    runner && (vendorAbove(canonical(runner.path)) ?? (runner.kind === 'artisan' ? packages[0]?.vendor : undefined));
  const known =
    exactly(settings.phpunitVersion?.toString(), 'the "phpunitVersion" setting') ??
    exactly(
      runnerVendor && installedVersion(runnerVendor, 'phpunit/phpunit'),
      'vendor/composer/installed.json',
      true,
    ) ??
    exactly(
      inPackages(({ vendor }) => installedVersion(vendor, 'phpunit/phpunit')),
      'vendor/composer/installed.json',
    ) ??
    exactly(
      inPackages((from) => from.lockedVersion('phpunit/phpunit')),
      'composer.lock',
    );
  if (known) return known;

  const own = inPackages((from) => from.constraint('phpunit/phpunit'));
  const pest = inPackages((from) => from.constraint('pestphp/pest'));
  const throughPest = pest?.replace(/(?<![\d.])\d+[\d.*]*/g, (version) =>
    String(parseInt(version, 10) + pestToPhpunit),
  );
  const constraint = own ?? throughPest;
  const possible = constraint === undefined ? [] : versionsAllowedBy(constraint);
  const banner =
    possible.length === 1 ? undefined : exactly(readBytes(bannerFile(root))?.toString(), 'the banner of the last run');
  if (banner) return banner;
  if (possible.length > 0)
    return { possible, reason: `the constraint ${own ?? pest} in composer.json`, installed: false };
  return {
    possible: knownVersions.filter((version) => version >= 900),
    reason: 'unknown until the first run',
    installed: false,
  };
}
