// Launchers are programs that start the real runner in other processes: ParaTest and `artisan test`. Symfony's wrapper
// needs no special handling.

import { dirname, join } from 'node:path';
import { isDirectory, isFile } from '../../base/disk';
import type { Project } from '../../project/project';
import { UserArguments } from '../phpunit/running/user-arguments';

/** The program that is started to run a project's tests. */
export interface Launch {
  /** A local path, or a name on PATH. */
  program: string;
  leadingArguments: string[];
  /** The user's arguments, in the form that this program accepts. */
  userArguments: UserArguments;
  env: Record<string, string>;
  startsChildren: boolean;
  startsOwnWorkers: boolean;
  /** artisan names the configuration itself, and PHPUnit warns of an option that is given twice. */
  namesConfiguration: boolean;
}

const artisanOnly = /^--(?:env=|min=|without-tty$|profile$|compact$|(?:no-)?ansi$)/;
const artisanDatabaseOption = /^--((?:recreate|drop|without)-databases|without-cache)$/;

/** artisan accepts no configuration file. To use another one, we start the program that artisan would have started. */
function inPlaceOfArtisan(project: Project, binary: string, user: UserArguments, isParallel: boolean): Launch {
  const binDir = project.packages[0]?.binDir ?? join(project.root, 'vendor', 'bin');
  const needsParaTest = isParallel && binary === 'phpunit';
  const databaseOptions = user.words.flatMap((word) => artisanDatabaseOption.exec(word)?.[1] ?? []);
  const variables = ['', ...databaseOptions.map((name) => `_${name.toUpperCase().replace('-', '_')}`)];
  const isKept = (word: string): boolean =>
    !artisanOnly.test(word) &&
    !artisanDatabaseOption.test(word) &&
    !(needsParaTest && /^(?:-p|--parallel)$/.test(word));
  return {
    program: join(binDir, needsParaTest ? 'paratest' : binary),
    leadingArguments: needsParaTest ? ['--runner=\\Illuminate\\Testing\\ParallelRunner'] : [],
    userArguments: new UserArguments(user.words.filter(isKept)),
    env: isParallel ? Object.fromEntries(variables.map((end) => [`LARAVEL_PARALLEL_TESTING${end}`, '1'])) : {},
    startsChildren: isParallel,
    startsOwnWorkers: isParallel,
    namesConfiguration: false,
  };
}

export function isLauncher({ runner }: Project): boolean {
  return /^(?:artisan|paratest)/.test(runner?.name ?? '');
}

/** `binary` is the framework's own program, such as `phpunit`. */
export function launchFor(project: Project, binary: string, user: UserArguments): Launch {
  const { name = binary, path = binary, args = [] } = project.runner ?? {};
  const isArtisan = name.startsWith('artisan');
  const startsOwnWorkers =
    name.startsWith('paratest') || [...args, ...user.words].some((word) => /^(?:-p|--parallel)$/.test(word));
  const artisansOwn = ['phpunit.xml', 'phpunit.xml.dist'].map((file) => join(dirname(path), file)).find(isFile);
  if (
    isArtisan &&
    (project.config?.path !== artisansOwn || project.cwd !== dirname(path) || user.has('-c', '--configuration'))
  )
    return inPlaceOfArtisan(project, binary, user, startsOwnWorkers);
  return {
    program: path,
    leadingArguments: args,
    userArguments: user,
    env: {},
    startsChildren: isArtisan || startsOwnWorkers,
    startsOwnWorkers,
    namesConfiguration: isArtisan,
  };
}

/**
 * The variables that ParaTest sets for its workers, apart from their number. Laravel needs its own variable to give
 * each worker a database.
 */
export function workerEnvOf({ packages }: Project): Record<string, string> {
  const isLaravel = packages.some(
    ({ root, vendor }) => isFile(join(root, 'artisan')) || isDirectory(join(vendor, 'laravel', 'framework')),
  );
  return { PARATEST: '1', ...(isLaravel && { LARAVEL_PARALLEL_TESTING: '1' }) };
}
