// Which projects there are, and which of them a file belongs to.

import { tmpdir } from 'node:os';
import { basename, dirname, join, relative } from 'node:path';
import { cachedForThisTick } from '../base/cached-for-this-tick';
import { canonical, type Folders, isDirectory, isFile, isInside, statOf, upFrom } from '../base/disk';
import { belongsToAnotherUser } from '../base/files/ownership';
import { homeFolder } from '../base/home';
import { describesContainer } from '../environments/detection';
import { ComposerPackage, composerRoots, isVendorFolder } from './composer';
import type { Suite } from './configuration';
import type { Conventions } from './conventions';
import { hasFile, isTestData, nearbyFoldersWith, ownFolders, type SearchContext } from './detection/search';
import { loadProject } from './load';
import type { Project } from './project';
import { type Settings, settingsFileName } from './settings';
import { namedConfiguration, type SettingsSource, settingsFor, settingsSourcesAt } from './settings-sources';
import { filesOfSuite, placesOutside, reaches, suitesOf } from './suites';

const describingNames = new Set([settingsFileName, '.gitignore', 'composer.json', 'composer.lock', 'installed.json']);

function remembered<T>(known: Map<string, T>, key: string, compute: () => T): T {
  const value = known.get(key) ?? compute();
  known.set(key, value);
  return value;
}

/** Finds the project of a file, and keeps each until `reset`. docs/projects.md has the rules. */
export class Projects {
  editorSettings: Settings = {};
  /** An open folder -> its own editor settings, which take the place of `editorSettings` in it. */
  folderSettings: ReadonlyMap<string, Settings> = new Map();
  /** Where a file with no configuration and no composer.json above it belongs. */
  workspaceFolders: string[] = [];
  /** Maps a project's root to the container that the user picked, if there were several. */
  readonly chosenContainers = new Map<string, string>();
  readonly #byRoot = new Map<string, Project>();
  readonly #rootOf = new Map<string, string>();
  readonly #ownerOf = new Map<string, Project>();
  readonly #nearby = new Map<string, Project[]>();
  readonly #searchedAround = new Map<string, string[]>();
  readonly #packages = new Map<string, ComposerPackage>();
  readonly #sources = new Map<string, SettingsSource[]>();
  readonly #context: SearchContext;
  readonly #lookedUp = cachedForThisTick(() => new Map<string, boolean>());
  readonly #holds = (folder: string, name: string): boolean =>
    !this.folders.lacks(folder, name.split('/')[0] ?? name) &&
    remembered(this.#lookedUp(), `${folder}/${name}`, () => isFile(join(folder, name)));

  /** The names that a configuration file can have. */
  readonly configurationNames: readonly string[];

  constructor(
    private readonly folders: Folders,
    private readonly conventions: readonly Conventions[],
  ) {
    this.configurationNames = conventions.flatMap(({ configuration }) => configuration?.names ?? []);
    this.#context = {
      folders,
      holds: this.#holds,
      packageAt: (folder) => remembered(this.#packages, folder, () => new ComposerPackage(folder)),
      sourcesAt: (folder) =>
        remembered(this.#sources, folder, () =>
          settingsSourcesAt(folder, this.#editorSettingsAt(folder), this.workspaceFolders, this.#holds),
        ),
    };
  }

  #editorSettingsAt(folder: string): Settings {
    return [...upFrom(folder)].flatMap((path) => this.folderSettings.get(path) ?? [])[0] ?? this.editorSettings;
  }

  reset(): void {
    const caches = [
      this.#byRoot,
      this.#rootOf,
      this.#ownerOf,
      this.#nearby,
      this.#searchedAround,
      this.#packages,
      this.#sources,
      this.#lookedUp(),
      this.folders.shallow,
    ];
    for (const cache of caches) cache.clear();
  }

  /** Whether a change to this file can change a project's configuration, runner or packages. */
  isDescribedBy(path: string): boolean {
    const name = basename(path);
    return (
      describingNames.has(name) ||
      this.configurationNames.includes(name) ||
      /^autoload_\w+\.php$|^phpunit.*\.phar$/.test(name) ||
      describesContainer(path) ||
      this.loaded.some(
        ({ config, environment }) =>
          config?.path === path || config?.includes.includes(path) || environment.detected?.files.includes(path),
      )
    );
  }

  /** Whether creating or removing this folder can change a project's configuration, runner or packages. */
  dependsOnFolder(folder: string): boolean {
    return this.loaded.some(
      ({ root, cwd, config, packages }) =>
        [root, cwd, ...(config ? [config.path, ...config.includes] : [])].some((path) => isInside(folder, path)) ||
        packages.some(({ vendor }) => vendor === folder || vendor === dirname(folder)),
    );
  }

  get loaded(): Project[] {
    return [...this.#byRoot.values()];
  }

  /** The project whose root is the nearest at or above a folder. */
  around(folder: string): Project {
    const root = remembered(this.#rootOf, folder, () => this.#rootAbove(folder));
    return remembered(this.#byRoot, root, () => {
      const settings = settingsFor(root, this.#context.sourcesAt(root), (base) => this.#isRoot(base));
      return loadProject(root, settings, this.#context, this.conventions, this.chosenContainers.get(root));
    });
  }

  /** The project that has the file in a suite. For any other file, the project that contains it or tests it. */
  of(file: string): Project {
    return remembered(this.#ownerOf, file, () => this.#findOwner(file));
  }

  /**
   * The projects that "run all" means in a folder: the one around it, then those below it. Yields undefined between
   * folders, so that a caller can pause.
   */
  *within(folder: string): Generator<Project | undefined> {
    const own = this.around(folder);
    const found = new Set(own.config ? [own] : []);
    yield* found;
    const enters = (_: string, path: string): boolean => isInside(folder, path) && !isTestData(folder, path);
    for (const [path, listing] of ownFolders(this.#context, folder, enters)) {
      const mayBeRoot = hasFile(listing, [...this.configurationNames, settingsFileName]) && this.#isRoot(path);
      const project = mayBeRoot ? this.around(path) : own;
      const isNew = project !== own && !found.has(project);
      if (isNew) found.add(project);
      yield isNew ? project : undefined;
    }
    if (own.config) return;
    // Those below the folder that were not found are installed or ignored.
    const beside = found.size > 0 ? [] : this.#standIns(own).filter(({ root }) => !isInside(folder, root));
    yield* beside;
    if (found.size + beside.length === 0 || this.#hasOwnTests(own)) yield own;
  }

  /** The projects from elsewhere whose suites lie in a folder or around it. */
  reachingInto(folder: string): Project[] {
    const overlaps = (place: string): boolean => isInside(folder, place) || isInside(place, folder);
    return [...this.#neighbours(folder)].filter(({ config }) => config && placesOutside(config).some(overlaps));
  }

  /** The files of a suite, a folder at a time. */
  filesOf(suite: Suite): Generator<string[]> {
    const isOtherProject = (path: string): boolean =>
      hasFile(this.folders.list(path), this.configurationNames) && this.#isRoot(path);
    return filesOfSuite(suite, this.folders, (root, enters) =>
      ownFolders(this.#context, root, (name, path) => enters(name, path) && !isOtherProject(path)),
    );
  }

  /**
   * A folder is a project root if its settings name a configuration file. It is also one if it contains a configuration
   * file that no parent folder's settings name.
   */
  #isRoot(folder: string): boolean {
    const hasConfiguration = this.configurationNames.some((name) => this.#holds(folder, name));
    if (!hasConfiguration && !this.workspaceFolders.includes(folder) && !this.#holds(folder, settingsFileName))
      return false;
    let isNamedFromAbove = false;
    const sources = this.#context.sourcesAt(folder);
    for (const source of sources) {
      const named = namedConfiguration(source, sources);
      if (named === undefined) continue;
      // The editor's settings go to every open folder, so they count only where the file exists.
      if (source.base === folder && (source.path !== undefined || statOf(named))) return true;
      isNamedFromAbove = source.base !== folder && (isDirectory(named) ? named : dirname(named)) === folder;
    }
    return hasConfiguration && !isNamedFromAbove;
  }

  #rootAbove(folder: string): string {
    const above = [...upFrom(folder)];
    // An installed package brings its own phpunit.xml, which says nothing about the project that uses it.
    const vendor = above.findLastIndex(
      (path) =>
        this.#holds(path, 'autoload.php') && (basename(path) === 'vendor' || isVendorFolder(this.folders.list(path))),
    );
    const isPackageOpen = above.slice(0, vendor + 1).some((path) => this.workspaceFolders.includes(path));
    // Another user's settings file does not make its folder a project.
    const hasOnlyForeignSettings = (path: string): boolean =>
      this.#holds(path, settingsFileName) &&
      belongsToAnotherUser(join(path, settingsFileName), folder) &&
      !this.workspaceFolders.includes(path) &&
      !['composer.json', ...this.configurationNames].some((name) => this.#holds(path, name));
    const outside = (isPackageOpen ? above : above.slice(vendor + 1)).filter((path) => !hasOnlyForeignSettings(path));
    const root =
      outside.find((path) => this.#isRoot(path)) ??
      outside.find((path) => this.#holds(path, 'composer.json') || this.#holds(path, settingsFileName)) ??
      outside.find((path) => this.workspaceFolders.includes(path));
    // A file outside any project forms one with the files beside it. In the home or temporary folder, subfolders are
    // skipped, since searching them would take long.
    if (root === undefined && [homeFolder(), tmpdir()].some((shared) => shared && isInside(folder, canonical(shared))))
      this.folders.shallow.add(folder);
    return root ?? folder;
  }

  #findOwner(file: string): Project {
    const near = this.around(dirname(file));
    const holdsFile = (project: Project): boolean => reaches(project, file, this.folders);
    const holders = [near, ...this.#enclosing(near)].filter(holdsFile);
    // "Run all" uses the outermost project. So does a single test, unless a nearer project has its own runner
    // installed.
    const holder = holders.find(({ root, runner }) => runner && isInside(root, runner.path)) ?? holders.at(-1);
    if (holder) return holder;
    // Opening a source file of an ordinary project should not start a search.
    const isAmongTests = /test|spec|\.phpt$/i.test(relative(near.root, file));
    if (near.config && !isAmongTests) return near;
    for (const project of this.#neighbours(dirname(file))) if (holdsFile(project)) return project;
    if (near.config) return near;
    const [reaching] = this.reachingInto(near.root);
    const standIns = isAmongTests ? [] : this.#standIns(near);
    return reaching ?? (standIns.length === 1 ? standIns[0] : undefined) ?? near;
  }

  /** The projects around a project that lie in an open folder, nearest first. */
  *#enclosing({ root }: Project): Generator<Project> {
    const isInWorkspace = (path: string): boolean => this.workspaceFolders.some((open) => isInside(open, path));
    for (let inner = root; inner !== dirname(inner) && isInWorkspace(dirname(inner)); ) {
      const outer = this.around(dirname(inner));
      if (!outer.config) return;
      yield outer;
      inner = outer.root;
    }
  }

  /** The projects a few levels below a folder, then below each folder above it, as far as the repository goes. */
  *#neighbours(folder: string): Generator<Project> {
    const seen = new Set<Project>();
    for (const start of remembered(this.#searchedAround, folder, () => this.#foldersToSearch(folder))) {
      const nearby = remembered(this.#nearby, start, () =>
        nearbyFoldersWith(this.#context, start, this.configurationNames).map((path) => this.around(path)),
      );
      for (const project of [this.around(start), ...nearby]) {
        if (project.config && !seen.has(project)) yield project;
        seen.add(project);
      }
    }
  }

  /** The folders at or above `folder` that lie in an open folder, a Composer package or a repository, nearest first. */
  #foldersToSearch(folder: string): string[] {
    const above = [...upFrom(folder)];
    const bounds = [...this.workspaceFolders, ...composerRoots(folder, this.#holds)];
    const repository = above.findIndex((path) => statOf(join(path, '.git')));
    const last = Math.max(
      repository,
      above.findLastIndex((path) => bounds.includes(path)),
    );
    // A repository may be a whole home folder, where looking around would take long.
    return above.slice(0, last + 1).filter((path) => path !== homeFolder() && path !== dirname(path));
  }

  /**
   * For a project without a configuration: the projects whose suites overlap its folder. If there are none, the
   * projects with a configuration in a subfolder of the same Composer package.
   */
  #standIns(own: Project): Project[] {
    const reaching = this.reachingInto(own.root);
    if (reaching.length > 0) return reaching;
    return [...this.#neighbours(own.root)].filter(({ packages }) => packages[0]?.root === own.root);
  }

  /** Whether a project without a configuration has a tests folder with files that no other project takes. */
  #hasOwnTests(own: Project): boolean {
    const inFolder = suitesOf(own).filter(({ entries }) => entries.every(({ path }) => path !== own.root));
    return inFolder.some((suite) => [...this.filesOf(suite)].flat().some((file) => this.of(file) === own));
  }
}
