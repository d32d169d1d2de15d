// Reads a project from its files.
import { dirname, join } from 'node:path';
import { isDirectory, isFile, readBytes } from '../base/disk';
import type { ConfigProblem } from '../base/files/text-file';
import { memoize } from '../base/memoize';
import { PathMapping } from '../environments/path-mapping';
import { composerRoots } from './composer';
import type { Configuration } from './configuration';
import { configurationArguments } from './configuration-arguments';
import type { Conventions, ProjectSite } from './conventions';
import { detectRunner, isStandaloneExecutable } from './detection/runner';
import type { SearchContext } from './detection/search';
import { environmentFor } from './environment';
import type { Project } from './project';
import type { Settings } from './settings';
import { placesOutside } from './suites';

function configurationOf(
  site: ProjectSite,
  conventions: readonly Conventions[],
  { holds }: SearchContext,
): Configuration | undefined {
  const { configuration: named, args = [] } = site.settings;
  const { isDisabled, path: argument } = configurationArguments(args);
  // An argument that is still there names a file that exists only behind the wrapper.
  if (isDisabled || argument !== undefined) return undefined;
  const format = conventions.find(({ configuration }) => configuration)?.configuration;
  if (!format) return undefined;
  if (named !== undefined && !isDirectory(named)) return format.read(named, site);
  const folder = named ?? site.root;
  const present = format.names.filter((name) => holds(folder, name)).map((name) => join(folder, name));
  // A named folder that has none is reported as a file that does not exist.
  const path = format.choose(present, site) ?? (named && join(named, format.names[0] ?? ''));
  return path ? format.read(path, site) : undefined;
}

/**
 * If a folder such as build/ holds the configuration of the enclosing package, tests run from the package's root, as
 * with `phpunit -c build`.
 */
function defaultCwd({ root, packages }: ProjectSite, config: Configuration | undefined): string {
  const servesPackage = config !== undefined && dirname(config.path) === root && placesOutside(config).length > 0;
  return (servesPackage && packages[0]?.root) || root;
}

function missingCwd(cwd: string, settingsPath: string): ConfigProblem {
  const lines = readBytes(settingsPath)?.toString().split('\n') ?? [];
  return {
    path: settingsPath,
    line: Math.max(lines.findIndex((line) => line.includes('"cwd"')) + 1, 1),
    column: 1,
    severity: 'error',
    message: `The "cwd" setting names ${cwd}, which is not a folder.`,
  };
}

export function loadProject(
  root: string,
  written: Settings,
  context: SearchContext,
  conventions: readonly Conventions[],
  chosenContainer: string | undefined,
): Project {
  const { folders } = context;
  const packages = composerRoots(root, context.holds).map(context.packageAt);
  // List these folders so that they are watched, since they show what is installed.
  for (const { root: folder, vendor } of packages)
    for (const path of isDirectory(vendor) ? [folder, vendor, join(vendor, 'composer')] : [folder]) folders.list(path);
  const needsPhp = (): boolean => {
    const runner = detectRunner(root, written, packages, folders, conventions);
    return !runner || !isFile(runner.path) || !isStandaloneExecutable(runner.path);
  };
  const environment = environmentFor(root, written, packages, needsPhp, chosenContainer);
  const { settings } = environment;
  // Of a monorepo's many projects, most are read only for their suites.
  const runnerOf = memoize((_: ProjectSite) => detectRunner(root, settings, packages, folders, conventions));
  const site: ProjectSite = {
    root,
    cwd: root,
    settings,
    packages,
    get runner() {
      return runnerOf(site);
    },
  };
  const config = configurationOf(site, conventions, context);
  for (const path of config ? [config.path, ...config.includes] : []) folders.list(dirname(path));

  const sources = context.sourcesAt(root);
  const problems = [...sources.flatMap((source) => source.problems), ...(config?.problems ?? [])];
  if (settings.cwd !== undefined && !isDirectory(settings.cwd)) {
    const source = sources.findLast((candidate) => candidate.settings.cwd !== undefined);
    problems.push(missingCwd(settings.cwd, source?.path ?? root));
  }
  // Reuse the object, so that the values which frameworks have cached on it stay valid.
  return Object.assign(site, {
    cwd: settings.cwd ?? defaultCwd(site, config),
    config,
    environment,
    mapping: new PathMapping(Object.entries(settings.paths ?? {})),
    problems,
  });
}
