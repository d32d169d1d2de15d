// Finds the problems with a project's PHP that would stop its runs or its coverage.

import { createHash } from 'node:crypto';
import { basename, join } from 'node:path';
import { isFile, isInside, readBytes } from '../../base/disk';
import { phpRequirementsOf } from '../../frameworks/all';
import { formatPhpVersion, parsePhpVersion } from '../../php/version';
import type { Project } from '../../project/project';
import type { FileFacts, PhpFacts } from '../../run/exec/php-facts';
import { settingThatLoads } from '../../run/exec/probes';
import { missingRemotePathMessage } from '../../run/exec/start-advice';

/** The local paths of what a run needs before its first test, outermost first. */
export function filesNeededToStart({ cwd, config, runner, packages, settings }: Project): string[] {
  const namesBootstrap = settings.args?.some((word) => word.startsWith('--bootstrap'));
  const vendor = packages.find((own) => runner && isInside(own.vendor, runner.path))?.vendor;
  const paths = [
    cwd,
    config?.path,
    // A name without a folder is looked up on the PATH behind the wrapper.
    runner && basename(runner.path) !== runner.path ? runner.path : undefined,
    vendor && join(vendor, 'autoload.php'),
    namesBootstrap ? undefined : config?.bootstrap,
  ];
  return [...new Set(paths.flatMap((path) => path ?? []))];
}

function faultOf(project: Project, path: string, { exists, isReadable, syntaxError }: FileFacts): string | undefined {
  const { mapping, settings } = project;
  const remote = mapping.toRemote(path);
  if (!exists && settings.command) return missingRemotePathMessage(project, remote);
  // A file that is missing on this machine has been reported already.
  if (!exists) return isFile(path) ? `PHP cannot see ${path}. Check its open_basedir.` : undefined;
  if (!isReadable) return `PHP's user may not read ${remote}. Change its permissions, or run as another user.`;
  return syntaxError && `This PHP cannot parse ${remote}: ${syntaxError}.`;
}

export function obstaclesInPhp(project: Project, php: PhpFacts): string[] {
  const found: string[] = [];
  const { oldestVersion, extensions } = phpRequirementsOf(project);
  if (parsePhpVersion(php.version) < oldestVersion)
    found.push(
      `The project needs PHP ${formatPhpVersion(oldestVersion)} or newer, not ${php.version}. Name one in the "php" setting.`,
    );
  const absent = extensions.filter((name) => !php.extensions.includes(name));
  if (absent.length > 0)
    found.push(
      `PHPUnit needs these PHP extensions: ${absent.join(', ')}. Install them, or enable them in the file that "php --ini" names.`,
    );
  // Report only the first, since the others usually have the same cause.
  const fault = filesNeededToStart(project)
    .map((path, index) => php.files[index] && faultOf(project, path, php.files[index]))
    .find(Boolean);
  return [...found, ...(fault ? [fault] : [])];
}

/** Problems that do not stop a run, but may make it behave differently than the user expects. */
export function notesOnPhp(project: Project, php: PhpFacts): string[] {
  const { settings, mapping, packages } = project;
  if (!settings.command) return [];
  const differing = filesNeededToStart(project).filter((path, index) => {
    const [here, there] = [readBytes(path), php.files[index]];
    const isInstalled = packages.some(({ vendor }) => isInside(vendor, path));
    return here && !isInstalled && there?.isReadable && there.hash !== createHash('sha1').update(here).digest('hex');
  });
  return [
    ...differing.map(
      (path) => `${mapping.toRemote(path)} differs from ${path}, so PHP runs another copy of the project.`,
    ),
    ...(php.hasTemporaryFolder
      ? []
      : ['No temporary folder can be written where PHP runs, so statuses are coarser. Set TMPDIR there.']),
  ];
}

/** The driver that coverage would use, or how to get one. */
export function coverageDriver(project: Project, { extensions, installedDrivers }: PhpFacts): string {
  if (extensions.includes('pcov')) return 'PCOV';
  if (extensions.includes('xdebug')) return 'Xdebug';
  const [installed] = installedDrivers;
  if (!installed) return 'none; coverage needs PCOV or Xdebug, for example from "pecl install pcov"';
  return `none; ${installed} is installed but not loaded, so for coverage set ${settingThatLoads(project, installed)}`;
}
