// Decides where a project's PHP runs, and fills in the settings for that.

import { delimiter, dirname } from 'node:path';
import { isInside } from '../base/disk';
import type { Container } from '../environments/container';
import { containerNamedBy, containersFor, pathsNamedBy } from '../environments/detection';
import { findOnPathCached, herdPhp } from '../environments/host-php';
import { PathMapping } from '../environments/path-mapping';
import type { ComposerPackage } from './composer';
import type { Settings } from './settings';

export interface PhpEnvironment {
  /** The user's settings, plus the detected ones. */
  settings: Settings;
  /** The container that runs are made in, if the user has set no wrapper. */
  detected?: Container;
  /** The containers that the user has to choose from. */
  undecided?: Container[];
  /** Whether the PHP is Laravel Herd's, and is not on PATH. */
  isHerd?: boolean;
}

function hasPhpOnPath(path: string | undefined): boolean {
  return findOnPathCached('php', path) !== undefined;
}

/** Where one folder is mounted twice, the first place counts. */
function pathsOf(pairs: readonly [string, string][]): Record<string, string> {
  return Object.fromEntries(pairs.toReversed());
}

function withWorkedOutPaths(root: string, settings: Settings): Settings {
  const { command, paths } = settings;
  if (!command || paths) return settings;
  const pairs = [...pathsNamedBy(root, command), ...(containerNamedBy(root, command)?.paths ?? [])];
  return pairs.some(([local]) => isInside(local, root)) ? { ...settings, paths: pathsOf(pairs) } : settings;
}

/** Whether vendor/ is a container volume. Such a project can't run on the host's PHP, even after `composer install`. */
function keepsPackagesInside({ paths, volumes = [] }: Container, { vendor }: ComposerPackage): boolean {
  return volumes.includes(new PathMapping(paths).toRemote(vendor));
}

/**
 * `needsPhp` says whether the runner is a PHP script and not an executable. `chosen` is the name of the container that
 * the user picked, if there were several.
 */
export function environmentFor(
  root: string,
  settings: Settings,
  [own]: readonly ComposerPackage[],
  needsPhp: () => boolean,
  chosen: string | undefined,
): PhpEnvironment {
  if (settings.command || settings.php) return { settings: withWorkedOutPaths(root, settings) };
  const path = settings.env?.PATH === undefined ? process.env.PATH : String(settings.env.PATH);
  const herd = hasPhpOnPath(path) ? undefined : herdPhp();
  const hasPhp = herd !== undefined || hasPhpOnPath(path);
  const fitting = hasPhp
    ? own && !own.isInstalled
      ? containersFor(root).filter((container) => keepsPackagesInside(container, own))
      : []
    : needsPhp()
      ? containersFor(root)
      : [];
  const detected = fitting.length === 1 ? fitting[0] : fitting.find(({ name }) => name === chosen);
  if (detected)
    return {
      detected,
      settings: { ...settings, command: detected.command, paths: settings.paths ?? pathsOf(detected.paths) },
    };
  if (fitting.length > 0) return { settings, undecided: fitting };
  if (!herd) return { settings };
  // Tests and launchers start `php` too.
  const env = { ...settings.env, PATH: [dirname(herd), path ?? []].flat().join(delimiter) };
  return { isHerd: true, settings: { ...settings, php: herd, env } };
}
