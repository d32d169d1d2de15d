// The sources of a folder's settings, and how their relative paths are resolved for a project.
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import { canonical, isFile, isInside, readBytes, statOf, upFrom } from '../base/disk';
import { belongsToAnotherUser } from '../base/files/ownership';
import type { ConfigProblem } from '../base/files/text-file';
import { PathMapping } from '../environments/path-mapping';
import { configurationArguments } from './configuration-arguments';
import { mergeSettings, readSettingsFile, type Settings, settingsFileName, unreadableSettings } from './settings';
import { withWorkspaceFolder } from './workspace-variable';

/** A `.phptest.json`, or the editor. */
export interface SettingsSource {
  settings: Settings;
  /** The folder that its relative paths start from. */
  base: string;
  /** Undefined for the editor. */
  path: string | undefined;
  problems: ConfigProblem[];
  /** Whether its `exclude` setting names a path. */
  excludes(path: string): boolean;
}

function exclusionOf(globs: readonly string[], base: string, workspaceFolder: string): (path: string) => boolean {
  const matchers = globs.map((written) => {
    const glob = written.replace(/^\$\{workspaceFolder\}[\\/]?/, '');
    const from = glob === written ? base : workspaceFolder;
    const pattern = (isAbsolute(glob) && isInside(from, glob) ? relative(from, glob) : glob).replace(/^\/|\/$/g, '');
    const matches = picomatch([pattern || '.', `${pattern || '.'}/**`], { dot: true });
    return (path: string) => isInside(from, path) && matches(relative(from, path).replaceAll(sep, '/'));
  });
  return (path) => matchers.some((matches) => matches(path));
}

function sourceOf(written: Settings, base: string, workspaceFolder: string): SettingsSource {
  return {
    settings: withWorkspaceFolder(written, workspaceFolder),
    base,
    path: undefined,
    problems: [],
    excludes: exclusionOf(written.exclude ?? [], base, workspaceFolder),
  };
}

function ignoredSettings(path: string): ConfigProblem {
  const message = 'It is ignored, since it is above the project and belongs to another user.';
  return { path, line: 1, column: 1, severity: 'warning', message, kind: 'ignoredFile' };
}

/** The nearest `.phptest.json` at or above `folder` that can be trusted, if there is one, and then the editor. */
export function settingsSourcesAt(
  folder: string,
  editor: Settings,
  openFolders: readonly string[],
  holds: (folder: string, name: string) => boolean,
): SettingsSource[] {
  const openAround = (inner: string): string => [...upFrom(inner)].find((path) => openFolders.includes(path)) ?? inner;
  const open = openAround(folder);
  const paths = [...upFrom(folder)]
    .filter((above) => holds(above, settingsFileName))
    .map((base) => join(base, settingsFileName));
  const path = paths.find((candidate) => !belongsToAnotherUser(candidate, folder));
  const ignored = paths.slice(0, path === undefined ? undefined : paths.indexOf(path));
  const fromEditor = { ...sourceOf(editor, open, open), problems: ignored.map(ignoredSettings) };
  const content = path === undefined ? undefined : readBytes(path);
  if (path === undefined || (content === undefined && !isFile(path))) return [fromEditor];
  const { settings, problems } = content
    ? readSettingsFile(path, content)
    : unreadableSettings(path, 'it could not be opened');
  return [{ ...sourceOf(settings, dirname(path), openAround(dirname(path))), path, problems }, fromEditor];
}

/** A path in a setting is relative to its source, unless the project's root has that file. */
function locate(path: string, base: string, root: string): string {
  return resolve(isFile(resolve(root, path)) ? root : base, path);
}

/** Local folder -> the same folder as PHP sees it, with absolute local paths. */
function pathPairsOf({ settings, base }: SettingsSource): [string, string][] {
  return Object.entries(settings.paths ?? {}).map(([local, remote]) => [canonical(resolve(base, local)), remote]);
}

/** The file or folder that one of `sources` names as the configuration, in `args` or else in `configuration`. */
export function namedConfiguration(
  { settings, base }: SettingsSource,
  sources: readonly SettingsSource[],
  root = base,
): string | undefined {
  const argument = configurationArguments(settings.args ?? []).path;
  if (argument === undefined) return settings.configuration && canonical(locate(settings.configuration, base, root));
  // An argument is a path as the runner sees it: relative to its working directory, and behind any wrapper.
  const local = new PathMapping(sources.flatMap(pathPairsOf)).toLocal(argument);
  const cwd = sources.flatMap((from) => (from.settings.cwd ? [resolve(from.base, from.settings.cwd)] : [])).at(-1);
  const path = canonical(cwd === undefined ? locate(local, base, root) : resolve(cwd, local));
  const existsOnlyRemotely = sources.some((from) => from.settings.command) && !statOf(path);
  return existsOnlyRemotely ? undefined : path;
}

/** A source's settings with absolute paths. `baseIsProject` says whether its own folder has a configuration. */
function anchored(
  source: SettingsSource,
  sources: readonly SettingsSource[],
  root: string,
  baseIsProject: boolean,
): Settings {
  const { settings, base } = source;
  const { phpunit, paths, cwd, args } = settings;
  const result = { ...settings };
  // A project below the one that the settings were written for keeps its own configuration and working directory.
  const isBelow = root !== base && isInside(base, root);
  const configuration = namedConfiguration(source, sources, root);
  delete result.configuration;
  if (configuration && (!isBelow || isInside(root, configuration))) result.configuration = configuration;
  // Runs name the configuration themselves, and PHPUnit warns of an option that is given twice.
  if (configuration && args) result.args = configurationArguments(args).others;
  if (isBelow && baseIsProject) delete result.cwd;
  else if (cwd !== undefined) result.cwd = canonical(resolve(base, cwd));
  if (typeof phpunit === 'string' && /[\\/]/.test(phpunit)) result.phpunit = locate(phpunit, base, root);
  if (paths) result.paths = Object.fromEntries(pathPairsOf(source));
  return result;
}

/** The settings of the project at `root`. `isProject` says whether a folder has a configuration. */
export function settingsFor(
  root: string,
  sources: readonly SettingsSource[],
  isProject: (folder: string) => boolean,
): Settings {
  return sources
    .map((source) => anchored(source, sources, root, source.base !== root && isProject(source.base)))
    .reduce(mergeSettings, {});
}
