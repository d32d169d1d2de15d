// Finds the problems in a project's files that would stop its runs, and says how to fix each.

import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { isFile, isInside, readBytes } from '../../base/disk';
import { findOnPath } from '../../environments/host-php';
import { describeConfigError, type Project, uninstalledPackageOf } from '../../project/project';
import { defaultSuitesOf, missingEntries } from '../../project/suites';
import { whyCannotRun } from '../../run/exec/command';
import { wrapperNotFound } from '../../run/exec/start-advice';

function uninstalledPackages({ packages, runner, settings, config }: Project): string[] {
  // Behind a wrapper, the vendor folder may exist only where PHP runs.
  if (settings.command) return [];
  const installAdvice = (root: string): string => `Run "composer install" in ${root}.`;
  const awaited = packages.find(
    (own) => !own.isInstalled && config?.bootstrap && isInside(own.vendor, config.bootstrap),
  );
  const needing = uninstalledPackageOf({ packages, settings });
  const absent = awaited ?? needing;
  if (absent) return [`Composer's packages are not installed. ${installAdvice(absent.root)}`];
  // Symfony's bin/phpunit is committed, so it exists even after "composer install --no-dev".
  const wrapped = packages.find((own) => runner?.path === join(own.root, 'bin', 'phpunit'));
  const lacksRunner =
    wrapped &&
    ['phpunit/phpunit', 'symfony/phpunit-bridge'].some((name) => wrapped.constraint(name)) &&
    !['phpunit/phpunit/phpunit', 'symfony/phpunit-bridge/bin/simple-phpunit.php'].some((path) =>
      isFile(join(wrapped.vendor, path)),
    );
  return lacksRunner ? [`PHPUnit is not installed, so bin/phpunit cannot start. ${installAdvice(wrapped.root)}`] : [];
}

function missingPaths(project: Project): string[] {
  const { config, settings, packages } = project;
  if (!config) return [];
  const found = missingEntries(defaultSuitesOf(project)).map(
    (path) => `A suite names ${path}, which does not exist. Create it, or take it out of ${config.path}.`,
  );
  const { bootstrap } = config;
  const isComposers = packages.some(({ vendor }) => bootstrap && isInside(vendor, bootstrap));
  // Behind a wrapper, the bootstrap may exist only where PHP runs. It is checked there.
  const isAskedThere = settings.command && bootstrap && !isInside(project.root, bootstrap);
  const isReplaced = settings.args?.some((word) => word.startsWith('--bootstrap'));
  if (bootstrap && !isFile(bootstrap) && !isComposers && !isReplaced && !isAskedThere)
    found.push(`The bootstrap ${bootstrap} does not exist. Correct "bootstrap" in ${config.path}.`);
  return found;
}

/** The problems that can be found without starting PHP. */
export function obstaclesInFiles(project: Project): string[] {
  const first = whyCannotRun(project);
  const errors = project.problems.filter(({ severity }) => severity === 'error').slice(1);
  return [
    ...(first ? [first.message] : []),
    ...errors.flatMap((problem) => describeConfigError({ ...project, problems: [problem] }) ?? []),
    ...uninstalledPackages(project),
    ...missingPaths(project),
  ];
}

/** `program` is the first word of the command that runs the tests. */
export function missingProgram(project: Project, program: string): string | undefined {
  const { root, cwd, settings } = project;
  const path = settings.command ? undefined : settings.env?.PATH?.toString();
  if (isFile(resolve(settings.command ? root : cwd, program)) || findOnPath(program, path)) return undefined;
  if (settings.command) return wrapperNotFound(project);
  return `"${program}" was not found on PATH. Install it, or give its path in the "php" setting.`;
}

/**
 * Only a note, not an error, because a bootstrap may look for the library in places that cannot be read from its code.
 */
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
