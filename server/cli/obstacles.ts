// What would stop a project's runs or its coverage, each with what mends it.
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { isFile, isInside, readBytes } from '../base/disk';
import { versionOf } from '../frameworks/phpunit/detection';
import { formatPhpVersion, oldestPhp, parsePhpVersion } from '../frameworks/phpunit/php-versions';
import { describeConfigError, type Project } from '../project/project';
import { findOnPath } from '../project/runner';
import { defaultSuitesOf, missingEntries } from '../project/suites';
import { obstacleTo } from '../run/exec/command';
import type { PhpAnswer } from '../run/exec/php-facts';

/** PHPUnit's launcher refuses to start without these, from 9 on. */
const neededExtensions = ['dom', 'filter', 'json', 'libxml', 'mbstring', 'tokenizer', 'xmlwriter'];

function uninstalledPackages({ packages, runner, settings, config }: Project): string[] {
  // Behind a wrapper, the vendor folder may exist only where PHP runs.
  if (settings.command) return [];
  const mend = (root: string): string => `Run "composer install" in ${root}.`;
  const awaited = packages.find(
    (own) => !own.isInstalled && config?.bootstrap && isInside(own.vendor, config.bootstrap),
  );
  const needing = packages.some((own) => own.isInstalled) ? undefined : packages.find((own) => own.hasDependencies);
  const absent = awaited ?? needing;
  if (absent) return [`Composer's packages are not installed. ${mend(absent.root)}`];
  // Symfony's wrapper is committed, so it is there after "composer install --no-dev" too.
  const wrapped = packages.find((own) => runner?.path === join(own.root, 'bin', 'phpunit'));
  const lacksRunner =
    wrapped &&
    ['phpunit/phpunit', 'symfony/phpunit-bridge'].some((name) => wrapped.constraint(name)) &&
    !['phpunit/phpunit/phpunit', 'symfony/phpunit-bridge/bin/simple-phpunit.php'].some((path) =>
      isFile(join(wrapped.vendor, path)),
    );
  return lacksRunner ? [`PHPUnit is not installed, so bin/phpunit cannot start. ${mend(wrapped.root)}`] : [];
}

function missingPaths(project: Project): string[] {
  const { config, settings, packages } = project;
  if (!config) return [];
  const found = missingEntries(defaultSuitesOf(project)).map(
    (path) => `A suite names ${path}, which does not exist. Create it, or take it out of ${config.path}.`,
  );
  const { bootstrap } = config;
  const isComposers = packages.some(({ vendor }) => bootstrap && isInside(vendor, bootstrap));
  if (bootstrap && !isFile(bootstrap) && !isComposers && !settings.args?.some((word) => word.startsWith('--bootstrap')))
    found.push(`The bootstrap ${bootstrap} does not exist. Correct "bootstrap" in ${config.path}.`);
  return found;
}

/** What files alone tell. */
export function obstaclesInFiles(project: Project): string[] {
  const first = obstacleTo(project);
  const errors = project.problems.filter(({ severity }) => severity === 'error').slice(1);
  return [
    ...(first ? [first.message] : []),
    ...errors.flatMap((problem) => describeConfigError({ ...project, problems: [problem] }) ?? []),
    ...uninstalledPackages(project),
    ...missingPaths(project),
  ];
}

/** `program` is the first word of the command that runs the tests. */
export function missingProgram({ cwd, settings }: Project, program: string): string | undefined {
  if (isFile(resolve(cwd, program)) || findOnPath(program)) return undefined;
  return `"${program}" was not found on PATH. Install it, or give its path in the "${settings.command ? 'command' : 'php'}" setting.`;
}

export function obstaclesInPhp(project: Project, php: PhpAnswer): string[] {
  if (php.kind === 'failed') {
    const mend = project.settings.command
      ? 'Start what the "command" setting enters, or correct it.'
      : 'Correct the "php" setting.';
    return [`PHP did not start (${php.cause}). ${mend}`];
  }
  const found: string[] = [];
  const oldest = oldestPhp(project);
  if (parsePhpVersion(php.version) < oldest)
    found.push(
      `The project needs PHP ${formatPhpVersion(oldest)} or newer, not ${php.version}. Name one in the "php" setting.`,
    );
  const isChecked = (versionOf(project).possible[0] ?? 0) >= 900;
  const absent = isChecked ? neededExtensions.filter((name) => !php.extensions.includes(name)) : [];
  if (absent.length > 0)
    found.push(
      `PHPUnit needs these PHP extensions: ${absent.join(', ')}. Install them, or enable them in the file that "php --ini" names.`,
    );
  return found;
}

/** The driver that coverage would use, or how to get one. */
export function coverageDriver(
  { settings }: Project,
  { extensions, installedDrivers }: PhpAnswer & { kind: 'started' },
): string {
  if (extensions.includes('pcov')) return 'PCOV';
  if (extensions.includes('xdebug')) return 'Xdebug';
  const [installed] = installedDrivers;
  if (!installed) return 'none; coverage needs PCOV or Xdebug, for example from "pecl install pcov"';
  const php = [
    ...[settings.php ?? 'php'].flat(),
    '-d',
    installed === 'pcov' ? 'extension=pcov' : 'zend_extension=xdebug',
  ];
  return `none; ${installed} is installed but not loaded, so for coverage set "php": ${JSON.stringify(php)}`;
}

/** A note and no obstacle, since a bootstrap may look for the library in more places than reading can tell. */
export function wordPressLibraryNote({ config, settings, packages }: Project): string | undefined {
  const mentions = (path: string | undefined): boolean => readBytes(path ?? '')?.includes('WP_TESTS_DIR') ?? false;
  if (settings.command || !mentions(config?.bootstrap) || mentions(config?.path)) return undefined;
  if (packages.some((own) => own.constraint('wp-phpunit/wp-phpunit'))) return undefined;
  const folder = String(
    settings.env?.WP_TESTS_DIR ?? process.env.WP_TESTS_DIR ?? join(tmpdir(), 'wordpress-tests-lib'),
  );
  if (isFile(join(folder, 'includes', 'functions.php'))) return undefined;
  return `WordPress's test library is not in ${folder}. Name its folder with "env": {"WP_TESTS_DIR": "…"}, or set "command" to where it is installed.`;
}
