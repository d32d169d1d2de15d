// Everything that is known about the open folders. The language server and the command line both start here. All paths
// are canonical.

import { basename, dirname } from 'node:path';
import { Folders, isDirectory, isFile, isVendorOrHiddenFolder, statOf } from '../base/disk';
import type { Framework } from '../model/framework';
import { type Test, type TestFile, testsById } from '../model/test';
import type { Suite } from '../project/configuration';
import type { Project } from '../project/project';
import { Projects } from '../project/projects';
import type { Settings } from '../project/settings';
import { suitesOf } from '../project/suites';
import { ClassFinder, searchesAffectedBy } from './class-finder';
import { Classes } from './classes';
import { Dependents } from './dependents';
import { Files } from './files';
import { Memo } from './memo';

/** The memo input that changes whenever a file or folder is created or removed. */
export const layout = 'layout';
const openFiles = 'open files';
const indexed = 'indexed';

export class Workspace {
  readonly memo = new Memo();
  readonly folders = new Folders();
  readonly files = new Files(this.memo);
  readonly projects: Projects;
  readonly #classes = new Map<Project, Classes>();
  readonly #dependents = new Map<Project, Dependents>();
  #indexed = false;
  /** Notified after the workspace has processed a change. */
  readonly listeners = new Set<{
    changedOnDisk(paths: readonly string[]): void;
    changedInBuffer(path: string): void;
  }>();
  /** The paths that a watcher has seen change, and holds back in case more changes follow. */
  readonly pendingChanges = new Set<string>();
  /** Adds the tests that only earlier runs have found. It does nothing where no run history is kept. */
  withTestsFoundByRuns: (file: TestFile) => TestFile = (file) => file;

  constructor(
    private readonly frameworks: readonly Framework<Workspace>[],
    folders: string[],
    settings: Settings = {},
  ) {
    this.projects = new Projects(
      this.folders,
      frameworks.map(({ conventions }) => conventions),
    );
    this.configure(folders, settings);
  }

  configure(folders: string[], settings: Settings, byFolder: ReadonlyMap<string, Settings> = new Map()): void {
    this.projects.workspaceFolders = folders;
    this.projects.editorSettings = settings;
    this.projects.folderSettings = byFolder;
    this.resetProjects();
  }

  /** Clears all projects and cached values, but keeps the parsed files. */
  resetProjects(): void {
    this.projects.reset();
    this.#classes.clear();
    this.#dependents.clear();
    this.memo.clear();
    this.#indexed = false;
  }

  /** A new workspace, which reads every file from disk. */
  withoutBuffers(): Workspace {
    const { workspaceFolders, editorSettings, folderSettings } = this.projects;
    const workspace = new Workspace(this.frameworks, []);
    workspace.configure(workspaceFolders, editorSettings, folderSettings);
    return workspace;
  }

  /** Sets an editor's buffer, or drops it with undefined. */
  setBuffer(path: string, text: string | undefined): void {
    const wasOpen = this.files.isOpenInEditor(path);
    const differs = this.files.setBuffer(path, text);
    if (wasOpen !== this.files.isOpenInEditor(path)) this.memo.invalidateOnly([openFiles]);
    if (!differs) return;
    if (text === undefined) this.#noteInCatalogs([path]);
    this.memo.invalidate(this.inputsAffectedBy([path]));
    for (const listener of this.listeners) listener.changedInBuffer(path);
  }

  #noteInCatalogs(paths: readonly string[]): void {
    for (const { finder } of this.#classes.values()) for (const path of paths) finder.note(path);
  }

  /** The inputs of the memo that a change of these files invalidates. */
  inputsAffectedBy(paths: readonly string[]): string[] {
    return [...paths, ...paths.flatMap((path) => searchesAffectedBy(this.files.peek(path)))];
  }

  /** Call with files and folders that were created, changed or removed. */
  changedOnDisk(paths: readonly string[]): void {
    const files = new Set(paths);
    let changesProjects = false;
    for (const path of paths) {
      const wasListedFile = this.folders.hasFile(path);
      // An editor saves through temporary files, which no longer exist by now.
      if (wasListedFile ? isFile(path) : this.folders.lacks(dirname(path), basename(path)) && !statOf(path)) continue;
      this.folders.forget(path);
      this.memo.invalidate([layout]);
      if (wasListedFile || isFile(path)) continue;
      for (const file of this.#filesBelow(path)) files.add(file);
      changesProjects ||= this.projects.dependsOnFolder(path);
    }
    this.folders.listAgain();
    const changed = [...files].filter(
      (path) => (/\.(?:phpt?|inc)$/.test(path) || this.files.isOpenInEditor(path)) && this.files.reload(path),
    );
    if (changesProjects || [...files].some((path) => this.projects.isDescribedBy(path))) this.resetProjects();
    this.#noteInCatalogs(changed);
    this.memo.invalidate(this.inputsAffectedBy(changed));
    for (const listener of this.listeners) listener.changedOnDisk(paths);
  }

  /** The files that a folder held when they were read, and those that it holds now. */
  *#filesBelow(folder: string): Generator<string> {
    yield* this.files.loadedIn(folder);
    if (!isDirectory(folder) || isVendorOrHiddenFolder(basename(folder))) return;
    for (const [, { files }] of this.folders.walk(folder, (name) => !isVendorOrHiddenFolder(name))) {
      for (const { path } of files) yield path;
    }
  }

  classesOf(project: Project): Classes {
    let classes = this.#classes.get(project);
    if (!classes) {
      classes = new Classes(project, new ClassFinder(project, this.files, this.folders, this.memo), this.memo);
      this.#classes.set(project, classes);
    }
    return classes;
  }

  /**
   * Reads only the file and what it inherits from. Pass `project` to read a file as one of that project's suites would.
   */
  testsIn(path: string, project: Project = this.projects.of(path)): TestFile {
    return this.memo.get(`tests ${project.root} ${path}`, (): TestFile => {
      const found = this.frameworksOf(project).map((framework) => framework.discover(this, path, project));
      const read: TestFile = {
        path,
        project,
        facts: path.endsWith('.phpt') ? undefined : this.files.facts(path),
        tests: found.flatMap(({ tests }) => tests),
        blocks: found.flatMap(({ blocks }) => blocks),
        templates: found.flatMap(({ templates }) => templates),
      };
      return this.withTestsFoundByRuns(read);
    });
  }

  testWithId(path: string, id: string, project?: Project): Test | undefined {
    return testsById(this.testsIn(path, project)).get(id);
  }

  /** The frameworks that apply to a project. The last of them runs its tests. */
  frameworksOf(project: Project): Framework<Workspace>[] {
    return this.frameworks.filter((framework) => framework.appliesTo(project));
  }

  /**
   * Reads one file during a pass over a whole project. If nothing else needs the file, it is dropped afterwards, to
   * save memory.
   */
  visit<T>(path: string, project: Project, read: (file: TestFile) => T): T {
    if (this.files.isParsed(path)) return read(this.testsIn(path, project));
    const value = this.memo.withoutKeeping(path, () => read(this.testsIn(path, project)));
    this.files.release(path);
    return value;
  }

  /** The files of some of a project's suites, each once, in the runner's order. */
  suiteFiles(project: Project, suites: readonly Suite[] = suitesOf(project)): string[] {
    const files = suites.flatMap((suite) =>
      this.memo.get(`suite ${JSON.stringify(suite)}`, () => {
        this.memo.read(layout);
        return [...this.projects.filesOf(suite)].flat().sort();
      }),
    );
    return [...new Set(files)];
  }

  /** The files of a project's suites, and its open files. */
  testFilesOf(project: Project): readonly string[] {
    return this.memo.get(`test files ${project.root}`, () => {
      this.memo.read(openFiles);
      const open = this.files.buffers.filter((path) => this.projects.of(path) === project);
      return [...new Set([...this.suiteFiles(project), ...open])];
    });
  }

  /** Every test of those files. Slow until the workspace is indexed. */
  testsOf(project: Project): Test[] {
    return this.testFilesOf(project).flatMap((path) => this.testsIn(path, project).tests);
  }

  /** The other files that a test needs: those that it inherits from, and those of its providers. */
  supportingFilesOf(test: Test): string[] {
    return this.frameworksOf(test.project).flatMap((framework) => framework.supportingFilesOf(this, test));
  }

  #dependentsIn(project: Project): Dependents {
    const dependents = this.#dependents.get(project) ?? new Dependents(this, project);
    this.#dependents.set(project, dependents);
    return dependents;
  }

  /** The tests of other files that inherit from a file or take a provider from it. Slow until the workspace is indexed. */
  testsDependingOn(path: string, project: Project): Test[] {
    return this.#dependentsIn(project).testsDependingOn(path);
  }

  /** Call before using a cached value that was computed with `testsDependingOn`. */
  updateDependents(): void {
    if (this.#indexed) for (const dependents of this.#dependents.values()) for (const _ of dependents.update());
  }

  /** The projects that "run all" runs in the open folders. */
  allProjects(): Project[] {
    return this.memo.get('projects', () => {
      this.memo.read(layout);
      return [
        ...new Set(this.projects.workspaceFolders.flatMap((folder) => [...this.projects.within(folder)])),
      ].flatMap((project) => project ?? []);
    });
  }

  projectsOfOpenFiles(): Project[] {
    return this.memo.get('projects of open files', () => {
      this.memo.read(openFiles);
      this.memo.read(layout);
      return [...new Set(this.files.buffers.map((path) => this.projects.of(path)))];
    });
  }

  /** Every test once, each under the project that it belongs to. */
  allTests(): Test[] {
    const owners = new Map<string, Project>();
    for (const project of this.allProjects()) {
      for (const path of this.suiteFiles(project))
        owners.set(path, owners.has(path) ? this.projects.of(path) : project);
    }
    return [...new Set([...owners.keys(), ...this.files.buffers])].flatMap(
      (path) => this.testsIn(path, owners.get(path)).tests,
    );
  }

  /** Whether `allTests` answers from memory. */
  get isIndexed(): boolean {
    this.memo.read(indexed);
    return this.#indexed;
  }

  /** Reads the whole workspace in small steps. Start again after `resetProjects`. */
  *index(): Generator<void> {
    const projects: Project[] = [];
    for (const folder of this.projects.workspaceFolders) {
      for (const project of this.projects.within(folder)) {
        if (project) projects.push(project);
        yield;
      }
    }
    const seen = new Set<string>();
    for (const project of projects.sort((a, b) => b.root.length - a.root.length)) {
      const { finder } = this.classesOf(project);
      for (const catalog of Object.values(finder.catalogs)) while (catalog.fillMore()) yield;
      for (const suite of suitesOf(project)) {
        for (const _ of this.projects.filesOf(suite)) yield;
        for (const path of this.suiteFiles(project, [suite])) {
          if (!seen.has(path)) this.testsIn(path, project);
          seen.add(path);
          yield;
        }
      }
    }
    for (const project of projects) yield* this.#dependentsIn(project).update();
    this.#indexed = true;
    this.memo.invalidateOnly([indexed]);
  }
}
