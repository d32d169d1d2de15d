import { basename, dirname, join, resolve } from 'node:path';
import { ComposerPackage, composerRoots } from './composer';
import { canonical, type Folders, isFile, isForeignFolder, isInside, readBytes, upFrom } from './disk';
import { PathMapping } from './path-mapping';
import { type PestRules, pestRulesFor } from './pest-versions';
import { configNames, type PhpunitConfig, readPhpunitConfig } from './phpunit-xml';
import { type DetectedVersion, detectRunner, detectVersion, type Runner } from './runner';
import { mergeSettings, readSettingsFile, type Settings, settingsFileName } from './settings';
import type { ConfigProblem } from './text-file';
import { discoveryRules, type Rules, rulesFor } from './versions';

export interface PestProject {
  /** The folder above its vendor folder, which the names of its classes start from. */
  root: string;
  testsFolder: string;
  rules: PestRules;
}

/** One PHPUnit configuration with its runner. It is replaced, not changed, when one of its files changes. */
export interface Project {
  /** The working directory of its runs. */
  root: string;
  config: PhpunitConfig | undefined;
  settings: Settings;
  /** Nearest first. */
  packages: readonly ComposerPackage[];
  runner: Runner | undefined;
  version: DetectedVersion;
  /** The rules of each version that it may be on, oldest first. A check must hold for all of them. */
  possibleRules: readonly Rules[];
  /** The rules that tests are found by. */
  rules: Rules;
  /** Set when Pest runs its tests. */
  pest: PestProject | undefined;
  mapping: PathMapping;
  /** Of its phpunit.xml and .phptest.json. */
  problems: ConfigProblem[];
}

/** The first error in the project's configuration files, if there is one. */
export function configError({ problems }: Project): string | undefined {
  const broken = problems.find(({ severity }) => severity === 'error');
  return broken && `${basename(broken.path)}, line ${broken.line}: ${broken.message}`;
}

const describingNames = new Set([...configNames, settingsFileName, 'composer.json', 'composer.lock', 'installed.json']);

/** Finds the project of a file, and keeps each until `reset`. */
export class Projects {
  editorSettings: Settings = {};
  /** Where a file with no configuration and no composer.json above it belongs. */
  workspaceFolders: string[] = [];
  readonly #byRoot = new Map<string, Project>();
  readonly #rootOf = new Map<string, string>();
  readonly #packages = new Map<string, ComposerPackage>();

  constructor(private readonly folders: Folders) {}

  reset(): void {
    this.#byRoot.clear();
    this.#rootOf.clear();
    this.#packages.clear();
  }

  /** Whether a change to this file can change what a project is. */
  isDescribedBy(path: string): boolean {
    const name = basename(path);
    if (describingNames.has(name) || /^autoload_\w+\.php$|^phpunit.*\.phar$/.test(name)) return true;
    return name.includes('.xml') && [...this.#byRoot.values()].some(({ config }) => config?.path === path);
  }

  get loaded(): Project[] {
    return [...this.#byRoot.values()];
  }

  #hasConfig(folder: string): boolean {
    return configNames.some((name) => isFile(join(folder, name)));
  }

  /** A `.phptest.json` that names a configuration makes a project too. */
  #isRoot(folder: string): boolean {
    const named = this.editorSettings.configuration;
    if (
      this.#hasConfig(folder) ||
      (named !== undefined && this.workspaceFolders.includes(folder) && isFile(resolve(folder, named)))
    )
      return true;
    const content = readBytes(join(folder, settingsFileName));
    return content !== undefined && readSettingsFile(folder, content).settings.configuration !== undefined;
  }

  /** The project around a folder. */
  around(folder: string): Project {
    let root = this.#rootOf.get(folder);
    if (root === undefined) {
      const above = [...upFrom(folder)];
      // A package in vendor/ brings its own phpunit.xml, which says nothing about the project that uses it.
      const vendor = above.findLastIndex((path) => basename(path) === 'vendor' && isFile(join(path, 'autoload.php')));
      const outside = this.workspaceFolders.some((open) => above.slice(0, vendor + 1).includes(open))
        ? above
        : above.slice(vendor + 1);
      root =
        outside.find((path) => this.#isRoot(path)) ??
        outside.find((path) => isFile(join(path, 'composer.json')) || isFile(join(path, settingsFileName))) ??
        outside.find((path) => this.workspaceFolders.includes(path)) ??
        folder;
      this.#rootOf.set(folder, root);
    }
    let project = this.#byRoot.get(root);
    if (!project) {
      project = this.#load(root);
      this.#byRoot.set(root, project);
    }
    return project;
  }

  of(file: string): Project {
    return this.around(dirname(file));
  }

  /** The project around `folder`, then those below it. Yields undefined between folders, so a caller can pause. */
  *within(folder: string): Generator<Project | undefined> {
    const own = this.around(folder);
    let nested = false;
    if (own.config) yield own;
    for (const [path, { files }] of this.folders.walk(
      folder,
      (name, path) => !isForeignFolder(name) && isInside(folder, path),
    )) {
      const isProject = path !== own.root && files.some(({ name }) => configNames.includes(name));
      nested ||= isProject;
      yield isProject ? this.around(path) : undefined;
    }
    if (!own.config && !nested) yield own;
  }

  #load(root: string): Project {
    const above = [...upFrom(root)];
    const settingsPath = above.map((folder) => join(folder, settingsFileName)).find(isFile);
    const content = settingsPath === undefined ? undefined : readBytes(settingsPath);
    const fromFile = settingsPath && content ? readSettingsFile(settingsPath, content) : { settings: {}, problems: [] };
    const fileBase = dirname(settingsPath ?? root);
    const editorBase = above.find((folder) => this.workspaceFolders.includes(folder)) ?? root;
    const settings = mergeSettings(
      anchored(fromFile.settings, fileBase, root),
      anchored(this.editorSettings, editorBase, root),
    );

    const packages = composerRoots(root).map((folder) => {
      const known = this.#packages.get(folder) ?? new ComposerPackage(folder);
      this.#packages.set(folder, known);
      // Listed so that they are watched: these tell what is installed.
      for (const path of [folder, known.vendor, join(known.vendor, 'composer')]) this.folders.list(path);
      return known;
    });
    const runner = detectRunner(root, settings, packages, this.folders);
    const version = detectVersion(root, settings, packages, runner);
    const possibleRules = version.possible.map(rulesFor);
    const rules = discoveryRules(possibleRules);
    const present = configNames.map((name) => join(root, name)).filter(isFile);
    const configPath =
      settings.configuration ?? present.find((path) => rules.findsDistXml || !path.endsWith('.dist.xml')) ?? present[0];
    const config = configPath === undefined ? undefined : readPhpunitConfig(configPath);
    return {
      root,
      config,
      settings,
      packages,
      runner,
      version,
      possibleRules,
      rules,
      pest: pestOf(runner, packages, settings, version),
      mapping: new PathMapping(Object.entries(settings.paths ?? {})),
      problems: [...fromFile.problems, ...(config?.problems ?? [])],
    };
  }
}

function pestOf(
  runner: Runner | undefined,
  packages: readonly ComposerPackage[],
  { args = [] }: Settings,
  { possible }: DetectedVersion,
): PestProject | undefined {
  const owner = packages.find((from) => from.constraint('pestphp/pest') ?? isFile(join(from.binDir, 'pest')));
  const root = (owner ?? packages[0])?.root;
  const runsPest = runner?.kind === 'pest' || (owner !== undefined && (!runner || runner.kind === 'artisan'));
  if (!runsPest || root === undefined) return undefined;
  const folder = /--test-directory[=\0]([^\0]+)/.exec(args.join('\0'))?.[1] ?? 'tests';
  return { root, testsFolder: resolve(root, folder), rules: pestRulesFor(possible.at(-1) ?? 0) };
}

/** Makes the paths in settings absolute. They are relative to `base`, unless the project's root has the file. */
function anchored(settings: Settings, base: string, root: string): Settings {
  const { configuration, phpunit, paths } = settings;
  const locate = (path: string): string => resolve(isFile(resolve(root, path)) ? root : base, path);
  const result = { ...settings };
  if (configuration) {
    // A project below the one that the setting was written for keeps its own configuration.
    const isNested = root !== base && isInside(base, root) && !isInside(root, locate(configuration));
    if (isNested) delete result.configuration;
    else result.configuration = canonical(locate(configuration));
  }
  if (typeof phpunit === 'string' && /[\\/]/.test(phpunit)) result.phpunit = locate(phpunit);
  if (paths)
    result.paths = Object.fromEntries(
      Object.entries(paths).map(([local, remote]) => [canonical(resolve(base, local)), remote]),
    );
  return result;
}
