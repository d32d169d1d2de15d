// Builds the record of one run of one project while it is running.

import { join, resolve } from 'node:path';
import { memoize } from '../base/memoize';
import { Pacer } from '../base/pacer';
import type { Workspace } from '../index/workspace';
import type { TestSelector } from '../model/job';
import { testKeyOfSelector } from '../model/job';
import type { Test } from '../model/test';
import { idPath } from '../project/id-path';
import { type Project, vendorFoldersOf } from '../project/project';
import { access, accessByPackageFile, accessThrough } from './access';
import type { Conditions, LoadedFile, RecordedRun, RecordedTest } from './evidence';
import { attribute, ExecutionTable, type ProcessFiles } from './executions';
import { type FileVersion, type FileVersions, unknownVersion } from './files/file-versions';
import type { ProjectFiles } from './files/project-files';
import { Observations, type ObservedProcess, type ObservedTest } from './observations';
import { wordsOf } from './words';

/** A test that has a result, even if its process did not report the files it loaded. */
export interface EndedTest {
  id: string;
  selector: TestSelector;
  isWhole: boolean;
  hasPassed: boolean;
}

export interface RunStart {
  at: number;
  conditions: Conditions;
  /** The logs and reports that the runner will write. */
  reports: string[];
  /** Whether each test runs in a process of its own. */
  isolatesTests: boolean;
  /** The files that a test is written in, as absolute paths. Undefined if the index does not know the test. */
  filesOf(test: Pick<Test, 'file' | 'id'>): readonly string[] | undefined;
}

/**
 * Files and folders of installed packages, by absolute path, each with the `access` flags that a test gets by using it.
 */
export function accessByPackagePathOf(workspace: Workspace, project: Project): Map<string, number> {
  const readers = workspace.frameworksOf(project).flatMap(({ sourceReaders = [] }) => sourceReaders);
  const all = [...Object.entries(accessByPackageFile), ...readers.map((name) => [name, access.readsCode] as const)];
  return new Map(vendorFoldersOf(project).flatMap((vendor) => all.map(([name, flags]) => [join(vendor, name), flags])));
}

const readingSliceMs = 2;

export class Recorder {
  readonly observations: Observations;
  readonly #files = new Map<string, LoadedFile>();
  /** The loaded files, except those that the tests created. */
  readonly #wereThere = new Set<string>();
  readonly #wasRead = new Set<string>();
  /** The files that are waiting to be read, and the task that reads them. */
  readonly #waiting = new Set<string>();
  #reading: Promise<void> | undefined;
  readonly #names = new Map<string, string | undefined>();
  #before: FileVersions;
  readonly #accessByPath: Map<string, number>;

  constructor(
    private readonly workspace: Workspace,
    private readonly project: Project,
    private readonly disk: ProjectFiles,
    private readonly start: RunStart,
  ) {
    this.#before = disk.tracked.fileVersions;
    this.#accessByPath = accessByPackagePathOf(workspace, project);
    this.observations = new Observations(
      (remote) => project.mapping.toLocal(remote),
      (paths) => {
        for (const path of paths) if (!this.#names.has(path)) this.#names.set(path, this.#load(path));
      },
    );
  }

  /**
   * Call when the project's files have been scanned. An editor may save a file by replacing it, so only the scan can
   * show that it was there before the run.
   */
  noteScan(): void {
    const now = this.disk.tracked.fileVersions;
    const found = this.#before
      .namesChangedIn(now)
      .filter((name) => !this.#before.get(name) && (now.get(name)?.changedAt ?? Infinity) < this.start.at);
    this.#before = this.#before.with(new Map(found.map((name) => [name, now.get(name)])));
  }

  /** Notes a loaded file while PHP is still running. Returns its name if it belongs to the project. */
  #load(path: string): string | undefined {
    const { disk, start } = this;
    const name = idPath(this.project, path);
    if (disk.tracked.isForeign(path)) {
      disk.followForeign(name, start.at);
      return undefined;
    }
    const role = disk.roleOf(name);
    if (role === undefined) return undefined;
    this.#files.set(name, { role });
    if (this.#before.get(name) || !disk.wasCreatedSince(name, start.at)) this.#wereThere.add(name);
    // A run may load every test file. Only those whose tests run are read.
    if (role !== 'test') this.#readSoon(name);
    return name;
  }

  #read(name: string): void {
    const file = this.#files.get(name);
    if (!file || this.#wasRead.has(name)) return;
    this.#wasRead.add(name);
    file.fingerprint = this.disk.read(name, file.role).fingerprint;
  }

  /** PHP can report hundreds of files at once. It would stop if its output were not read while they are parsed. */
  #readSoon(name: string): void {
    if (this.#wasRead.has(name)) return;
    this.#waiting.add(name);
    this.#reading ??= this.#readWaitingFiles();
  }

  async #readWaitingFiles(): Promise<void> {
    const pacer = new Pacer(undefined, readingSliceMs);
    await pacer.pause();
    // Iterating over a Set also visits the items that are added during the loop.
    for (const name of this.#waiting) {
      this.#read(name);
      if (pacer.isDue) await pacer.pause();
    }
    this.#waiting.clear();
    this.#reading = undefined;
  }

  /** Resolves when the files that have been reported so far are read. */
  async catchUp(): Promise<void> {
    await this.#reading;
  }

  /** Call when a test starts, so that its files are read while PHP runs. */
  expect(test: Pick<Test, 'file' | 'id'>): void {
    for (const name of this.#ownFilesOf(test) ?? []) if (this.#files.has(name)) this.#readSoon(name);
  }

  readonly #namesOf = memoize((paths: readonly string[]) => paths.map((path) => idPath(this.project, path)));

  #ownFilesOf(test: Pick<Test, 'file' | 'id'>): string[] | undefined {
    const paths = this.start.filesOf(test);
    return paths && this.#namesOf(paths);
  }

  #ownFiles({ id, selector, writtenIn }: Pick<ObservedTest, 'id' | 'selector' | 'writtenIn'>): string[] {
    const file = selector.path;
    return this.#ownFilesOf({ file, id }) ?? [file, writtenIn].map((path) => idPath(this.project, path));
  }

  /** Reads the test files that ran, and any other test files that the code read so far refers to. */
  #readTestFiles(own: Iterable<string>, hasDriver: boolean): void {
    const unread = [...this.#files.keys()].filter((name) => !this.#wasRead.has(name));
    for (const name of hasDriver ? unread : own) this.#read(name);
    const byClass = new Map(unread.map((name) => [name.replace(/^.*\/|\.\w+$/g, '').toLowerCase(), name]));
    // Iterating over a Set also visits the items that are added during the loop.
    for (const name of byClass.size > 0 && !hasDriver ? this.#wasRead : [])
      for (const word of wordsOf(this.#files.get(name)?.fingerprint, 'names')) this.#read(byClass.get(word) ?? '');
  }

  /** The files whose content, as PHP saw it, differed from the saved file. */
  get staleCopies(): string[] {
    const hashes = this.observations.processes.flatMap(({ copyHashes }) => [...copyHashes]);
    const stale = hashes.flatMap(([path, copied]) => {
      const name = idPath(this.project, path);
      const version = this.#files.get(name)?.role === 'generated' ? undefined : this.disk.tracked.get(name);
      const hash = version && version.changedAt < this.start.at && this.disk.tracked.update(name, true)?.hash;
      return hash && hash !== copied ? name : [];
    });
    return [...new Set(stale)];
  }

  /** If a file changed while the tests ran, it is not known which version they saw. */
  #versionsAtStart(): Map<string, FileVersion | undefined> {
    const { tracked } = this.disk;
    const { at } = this.start;
    const gone = [...this.#files].flatMap(([name, { role }]) =>
      role === 'generated' || tracked.update(name) || !this.#wereThere.has(name) ? [] : name,
    );
    const moved = this.#before.namesChangedIn(tracked.fileVersions).filter((name) => {
      const version = tracked.get(name);
      if (tracked.isForeign(resolve(this.project.root, name))) return false;
      return version
        ? version.changedAt >= at
        : !this.#before.get(name)?.isWritten && tracked.mayHaveExistedAt(name, at);
    });
    const isNew = (name: string): boolean => !this.#before.get(name) && this.disk.wasCreatedSince(name, at);
    return new Map([
      ...moved.map((name) => [name, isNew(name) ? undefined : unknownVersion] as const),
      ...[...gone, ...this.staleCopies].map((name) => [name, unknownVersion] as const),
    ]);
  }

  /** With no driver, a test may have done whatever the code that was loaded by then can do. */
  #accessWithoutDriver({ loaded }: ObservedProcess): (test: ObservedTest) => number {
    const flagsOf = memoize((name: string): number => {
      const { role, fingerprint } = this.#files.get(name) ?? {};
      if (role === 'generated') return access.bootsFramework;
      const isolation = fingerprint?.asksForIsolation ? access.startsProcesses : 0;
      return fingerprint?.access.reduce((all, [, , flags]) => all | flags, isolation) ?? 0;
    });
    let sofar = 0;
    const upTo = loaded.map((path) => {
      const name = this.#names.get(path);
      const isOthers = name !== undefined && this.#files.get(name)?.role === 'test';
      sofar |= name === undefined ? accessThrough(this.#accessByPath, path) : isOthers ? 0 : flagsOf(name);
      return sofar;
    });
    return (test) => this.#ownFiles(test).reduce((all, name) => all | flagsOf(name), upTo[test.loaded - 1] ?? 0);
  }

  #testsOf(
    process: ObservedProcess,
    index: number,
    table: ExecutionTable | undefined,
  ): Map<string, Omit<RecordedTest, keyof EndedTest | 'file'>> {
    const known: ProcessFiles = {
      files: this.#files,
      nameOf: (path) => this.#names.get(path),
      accessThrough: (path) => accessThrough(this.#accessByPath, path),
      ownFilesOf: (test) => this.#ownFiles(test),
      isNew: (name) => this.#files.get(name)?.role === 'generated' && this.disk.wasMadeSince(name, this.start.at),
    };
    const executed = table && attribute(process, known, table);
    const accessOf = this.#accessWithoutDriver(process);
    let count = 0;
    const ownUpTo = process.loaded.map((path) => (this.#names.get(path) === undefined ? count : ++count));
    const recorded = new Map<string, Omit<RecordedTest, keyof EndedTest | 'file'>>();
    process.tests.forEach((test, key) => {
      const { groups = [], access: flags = accessOf(test) } = executed?.get(test) ?? {};
      // A test whose own file was not loaded ran elsewhere, or under paths that we don't know.
      const isElsewhere =
        process.lostLoadedFiles ||
        this.start.isolatesTests ||
        test.loaded === 0 ||
        this.#names.get(test.selector.path) === undefined;
      const loaded = test.loaded === 0 ? count : (ownUpTo[test.loaded - 1] ?? 0);
      recorded.set(key, { process: index, loaded, groups, access: flags | (isElsewhere ? access.startsProcesses : 0) });
    });
    return recorded;
  }

  /** A test gets its arguments from those that it depends on, and so sees what they saw. */
  #addDependencies(tests: RecordedTest[], ended: readonly EndedTest[]): void {
    const dependents = ended
      .flatMap(({ id, selector }) => this.workspace.testWithId(selector.path, id, this.project) ?? [])
      .filter((test) => test.dependencies().length > 0);
    const byId = new Map<string, RecordedTest[]>();
    for (const test of dependents.length > 0 ? tests : []) byId.set(test.id, [...(byId.get(test.id) ?? []), test]);
    for (const dependent of dependents) {
      const all = new Set(dependent.dependencies());
      // Iterating over a Set also visits the items that are added during the loop.
      for (const test of all) for (const further of test.dependencies()) all.add(further);
      const sources = [...all].flatMap(({ id }) => byId.get(id) ?? []);
      for (const test of byId.get(dependent.id) ?? []) {
        test.groups = [...new Set([test, ...sources].flatMap(({ groups }) => groups))];
        test.access = sources.reduce((flags, source) => flags | source.access, test.access);
      }
    }
  }

  /** Returns the finished record. Call after the project's files have been scanned, and after `catchUp`. */
  finish(ended: readonly EndedTest[]): RecordedRun {
    const { project, start } = this;
    const processes = this.observations.processes.filter(({ tests }) => tests.size > 0);
    const hasDriver = processes.length > 0 && processes.every((process) => process.hasDriver);
    const nameOf = memoize((path: string) => idPath(project, path));
    const ownFiles = new Map<string, Set<string>>();
    for (const { id, selector } of ended) {
      const file = nameOf(selector.path);
      const names = ownFiles.get(file) ?? new Set();
      for (const name of this.#ownFiles({ id, selector, writtenIn: selector.path })) names.add(name);
      ownFiles.set(file, names);
    }
    this.#readTestFiles(
      [...ownFiles.values()].flatMap((names) => [...names]),
      hasDriver,
    );
    const atStart = this.#versionsAtStart();
    const table = new ExecutionTable();
    const observed = processes.map((process, index) => this.#testsOf(process, index, hasDriver ? table : undefined));
    const unobserved = { process: -1, loaded: 0, groups: [], access: access.startsProcesses };
    const tests: RecordedTest[] = [];
    for (const { id, selector, isWhole, hasPassed } of ended) {
      const name = selector.name === undefined || id.endsWith(`::${selector.name}`) ? undefined : selector.name;
      const key = testKeyOfSelector(selector);
      const found = observed.map((ofProcess) => ofProcess.get(key)).filter((one) => one !== undefined);
      const file = nameOf(selector.path);
      for (const { process, loaded, groups, access: flags } of found.length > 0 ? found : [unobserved])
        tests.push({ file, id, name, isWhole, hasPassed, process, loaded, groups, access: flags });
    }
    if (hasDriver) this.#addDependencies(tests, ended);
    return {
      at: start.at,
      endedAt: Date.now(),
      conditions: start.conditions,
      reports: start.reports,
      fileVersions: this.disk.tracked.fileVersions.with(atStart),
      hasDriver,
      files: this.#files,
      processes: processes.map(({ loaded }) => loaded.flatMap((path) => this.#names.get(path) ?? [])),
      ownFiles: Object.fromEntries([...ownFiles].map(([file, names]) => [file, [...names]])),
      executions: table.executions,
      groups: table.groups,
      tests,
    };
  }
}
