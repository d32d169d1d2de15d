import { basename, dirname, join, resolve } from 'node:path';
import { canonical, type Folders, isFile, isForeignFolder, isInside, readBytes, upFrom } from '../base/disk';
import type { ConfigProblem } from '../base/text-file';
import { ComposerPackage, composerRoots } from './composer';
import type { Configuration } from './configuration';
import type { Conventions, ProjectSite } from './conventions';
import { PathMapping } from './path-mapping';
import { detectRunner } from './runner';
import { mergeSettings, readSettingsFile, type Settings, settingsFileName } from './settings';

/** One test configuration with its runner. It is replaced, not changed, when one of its files changes. */
export interface Project extends ProjectSite {
  config: Configuration | undefined;
  mapping: PathMapping;
  /** Of its phpunit.xml and .phptest.json. */
  problems: ConfigProblem[];
}

/** The first error in the project's configuration files, if there is one. */
export function configError({ problems }: Project): string | undefined {
  const broken = problems.find(({ severity }) => severity === 'error');
  return broken && `${basename(broken.path)}, line ${broken.line}: ${broken.message}`;
}

const describingNames = new Set([settingsFileName, 'composer.json', 'composer.lock', 'installed.json']);

/** Finds the project of a file, and keeps each until `reset`. */
export class Projects {
  editorSettings: Settings = {};
  /** Where a file with no configuration and no composer.json above it belongs. */
  workspaceFolders: string[] = [];
  readonly #byRoot = new Map<string, Project>();
  readonly #rootOf = new Map<string, string>();
  readonly #packages = new Map<string, ComposerPackage>();

  /** The names that a configuration file can have. */
  readonly configurationNames: readonly string[];

  constructor(
    private readonly folders: Folders,
    private readonly conventions: readonly Conventions[],
  ) {
    this.configurationNames = conventions.flatMap(({ configuration }) => configuration?.names ?? []);
  }

  reset(): void {
    this.#byRoot.clear();
    this.#rootOf.clear();
    this.#packages.clear();
  }

  /** Whether a change to this file can change what a project is. */
  isDescribedBy(path: string): boolean {
    const name = basename(path);
    if (
      describingNames.has(name) ||
      this.configurationNames.includes(name) ||
      /^autoload_\w+\.php$|^phpunit.*\.phar$/.test(name)
    )
      return true;
    return name.includes('.xml') && [...this.#byRoot.values()].some(({ config }) => config?.path === path);
  }

  get loaded(): Project[] {
    return [...this.#byRoot.values()];
  }

  #hasConfig(folder: string): boolean {
    return this.configurationNames.some((name) => isFile(join(folder, name)));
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
      const isProject = path !== own.root && files.some(({ name }) => this.configurationNames.includes(name));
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
    const runner = detectRunner(root, settings, packages, this.folders, this.conventions);
    const site: ProjectSite = { root, cwd: root, settings, packages, runner };
    const config = this.#configurationOf(site);
    // The same object, so that what a framework has worked out for the site holds for the project.
    return Object.assign(site, {
      config,
      mapping: new PathMapping(Object.entries(settings.paths ?? {})),
      problems: [...fromFile.problems, ...(config?.problems ?? [])],
    });
  }

  #configurationOf(site: ProjectSite): Configuration | undefined {
    for (const { configuration } of this.conventions) {
      const present = configuration?.names.map((name) => join(site.root, name)).filter(isFile) ?? [];
      const path = site.settings.configuration ?? configuration?.choose(present, site);
      if (configuration && path !== undefined) return configuration.read(path);
    }
    return undefined;
  }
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
