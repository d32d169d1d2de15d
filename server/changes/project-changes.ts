// The entry point of change tracking. It compares a project's recorded runs with its current files. A change "reaches"
// a test if it can affect that test's result.

import { resolve } from 'node:path';
import { Folders, isInside } from '../base/disk';
import { memoizePerObject } from '../base/memoize';
import { Pacer } from '../base/pacer';
import type { Workspace } from '../index/workspace';
import { idPath } from '../project/id-path';
import { foldersOf } from '../project/own-folders';
import type { Project } from '../project/project';
import type { RecordedRun, RecordedTest } from './evidence';
import type { FileChange } from './file-change';
import { FileVersions, isSameVersion } from './files/file-versions';
import { ProjectFiles } from './files/project-files';
import { type Reason, reachOf } from './reach';
import { Recorder, type RunStart } from './recorder';
import { EvidenceStore } from './storage/store';

export interface AffectedByChange {
  change: FileChange;
  isUnsaved: boolean;
  reasonFor(test: RecordedTest): Reason | undefined;
}

/** With more changed files than this, as after a switch of branches, none is read and every test is reached. */
const mostChangesRead = 500;

interface RunChanges {
  /** A cache keyed by the change as JSON, so that more typing in the same function recomputes nothing. */
  known: Map<string, AffectedByChange['reasonFor']>;
  onDisk?: AffectedByChange[];
  unsaved?: AffectedByChange[];
}

const unrecordedRunOn = memoizePerObject(
  (fileVersions: FileVersions): RecordedRun => ({
    ...{ at: 0, endedAt: 0, conditions: {}, fileVersions, hasDriver: false, files: new Map(), processes: [] },
    ...{ ownFiles: {}, executions: [], groups: [], reports: [], tests: [] },
  }),
);

export class ProjectChanges {
  readonly store: EvidenceStore;
  readonly files: ProjectFiles;
  /**
   * Called when the set of affected tests may have changed. Unless `concernsStoredRuns` is set, that is only so for an
   * `unrecordedRun`.
   */
  onChange: (concernsStoredRuns: boolean) => void = () => {};
  #steps: Generator<void> | undefined;
  #hasScanned = false;
  /** The files as they were when the changes were last worked out. */
  #judged = new FileVersions();
  #scanning: Promise<void> = Promise.resolve();
  readonly #ofRuns = new Map<RecordedRun, RunChanges>();

  constructor(
    private readonly workspace: Workspace,
    project: Project,
  ) {
    this.store = new EvidenceStore(project.root).sync();
    this.files = new ProjectFiles(workspace, project, this.store);
    workspace.listeners.add({
      changedOnDisk: (paths) => this.#changedOnDisk(paths),
      changedInBuffer: (path) => this.#holds(path) && this.#forget('unsaved'),
    });
  }

  get hasScanned(): boolean {
    return this.#hasScanned;
  }

  get project(): Project {
    return this.files.project;
  }

  /** Call when the project has been reloaded, because its folders or ignore rules may have changed. */
  use(project: Project): void {
    if (project !== this.files.project)
      [this.files.project, this.#hasScanned, this.#steps] = [project, false, undefined];
  }

  #holds(path: string): boolean {
    return foldersOf(this.project).some((folder) => isInside(folder, path));
  }

  #changedOnDisk(paths: readonly string[]): void {
    const { tracked } = this.files;
    const own = paths.filter((path) => this.#holds(path));
    if (own.length === 0 || (!this.#hasScanned && !this.#steps)) return;
    for (const path of own) tracked.changed(path, this.workspace.folders);
    this.#forget(this.#hasDiskChanged() ? 'onDisk' : 'unsaved');
  }

  /** Whether a file has changed since the last call. Reading a file, or starting to track it, is not a change. */
  #hasDiskChanged(): boolean {
    const { tracked } = this.files;
    const [before, now] = [this.#judged, tracked.fileVersions];
    this.#judged = now;
    return [...now.changesFrom(before)].some(([name, version]) => {
      const earlier = before.get(name);
      if (!earlier && tracked.isForeign(resolve(this.project.root, name))) return false;
      return !isSameVersion(earlier, version) || earlier?.isWritten !== version?.isWritten;
    });
  }

  /** Drops the cached changes. Calls `onChange` only if the changes since some run are now different. */
  #forget(where: 'onDisk' | 'unsaved'): void {
    let [storedDiffers, hadUnrecorded] = [false, false];
    for (const [run, changes] of this.#ofRuns) {
      const before = this.#all(changes);
      changes[where] = changes.unsaved = undefined;
      if (this.store.runs.includes(run)) storedDiffers = !this.#isSame(before, this.reachSince(run)) || storedDiffers;
      else {
        // The changes since a run that is not stored are worked out again when they are next needed.
        this.#ofRuns.delete(run);
        hadUnrecorded ||= run.tests.length === 0;
      }
    }
    if (storedDiffers || hadUnrecorded) this.onChange(storedDiffers);
  }

  #all({ onDisk = [], unsaved = [] }: RunChanges): AffectedByChange[] {
    return [...onDisk, ...unsaved];
  }

  #isSame(a: readonly AffectedByChange[], b: readonly AffectedByChange[]): boolean {
    return (
      a.length === b.length &&
      a.every((one, index) => one.reasonFor === b[index]?.reasonFor && one.isUnsaved === b[index].isUnsaved)
    );
  }

  /** Continues the scan of all files for at most `ms`. Returns whether the scan has finished. */
  #step(ms: number): boolean {
    const end = performance.now() + ms;
    while (this.#steps && performance.now() < end) {
      if (!this.#steps.next().done) continue;
      [this.#steps, this.#hasScanned] = [undefined, true];
      this.#forget('onDisk');
      this.onChange(true);
    }
    return this.#steps === undefined;
  }

  /**
   * Scans all files in the background. After the first scan, the file watchers keep the result current. Pass `afresh`
   * to scan again: a run of the affected tests must not miss a change that no watcher reported.
   */
  scan(afresh = false): Promise<void> {
    if (afresh || (!this.#hasScanned && !this.#steps)) {
      // The workspace watches a folder only after it has been listed through the workspace.
      const folders = this.#hasScanned ? new Folders() : this.workspace.folders;
      this.#steps = this.files.tracked.scan(this.project, folders, afresh);
      this.#scanning = (async () => {
        const pacer = new Pacer();
        do await pacer.pause();
        while (!this.#step(5));
      })();
    }
    return this.#scanning;
  }

  /**
   * Whether the first scan has finished. If it has not started, this starts it and waits briefly. With `waits`, it
   * waits until the scan is done.
   */
  isCurrent(waits = false): boolean {
    if (this.#hasScanned) return true;
    const isNew = !this.#steps;
    void this.scan();
    return (isNew || waits) && this.#step(waits ? Infinity : 100);
  }

  /** A placeholder for a run of the current code, with nothing recorded about its tests. */
  get unrecordedRun(): RecordedRun {
    return unrecordedRunOn(this.files.tracked.fileVersions);
  }

  recorder(start: RunStart): Recorder {
    return new Recorder(this.workspace, this.project, this.files, start);
  }

  /** Stores a run. Throws if it cannot be written, but still keeps it in memory. */
  add(run: RecordedRun): void {
    try {
      this.store.add(run);
    } finally {
      // Only now can the files that the run wrote be told apart from those that the user changed.
      const { tracked } = this.files;
      for (const name of run.fileVersions.namesChangedIn(tracked.fileVersions))
        tracked.markWritten(name, (version) => this.files.wasWrittenBy(run, name, version));
      if (this.#hasDiskChanged()) this.#forget('onDisk');
    }
  }

  #changesOnDisk(run: RecordedRun): FileChange[] {
    const { tracked } = this.files;
    const changed = run.fileVersions.namesChangedIn(tracked.fileVersions).filter((name) => {
      const before = run.fileVersions.get(name);
      const now = tracked.update(name, before?.hash !== undefined);
      const path = resolve(this.project.root, name);
      if (isSameVersion(before, now) || (now ?? before)?.isWritten) return false;
      // A package's file counts only once a run has loaded it. A file that is no longer tracked does not count.
      return tracked.isForeign(path) ? before !== undefined : tracked.visible.sees(path) || run.files.has(name);
    });
    if (changed.length > mostChangesRead)
      return changed.map((name) => ({ name, what: 'edited', kind: 'configuration' }));
    return changed.sort().map((name) => this.files.changeOnDisk(name, run));
  }

  #unsavedChanges(run: RecordedRun): FileChange[] {
    return this.workspace.files.edited
      .filter((path) => this.#holds(path) && this.files.tracked.visible.sees(path))
      .flatMap((path) => this.files.changeInBuffer(idPath(this.project, path), run) ?? []);
  }

  /** The changes since a run, on disk and in unsaved text, each with the tests of that run which it reaches. */
  reachSince(run: RecordedRun): AffectedByChange[] {
    const changes: RunChanges = this.#ofRuns.get(run) ?? { known: new Map() };
    this.#ofRuns.set(run, changes);
    if (changes.onDisk && changes.unsaved) return this.#all(changes);
    const { known } = changes;
    const withReach = (change: FileChange, isUnsaved: boolean): AffectedByChange => {
      const key = JSON.stringify(change);
      let rules: AffectedByChange['reasonFor'] | undefined;
      const reasonFor: AffectedByChange['reasonFor'] =
        known.get(key) ??
        ((test) => {
          rules ??= reachOf(change, run, this.store.runs);
          return rules(test);
        });
      known.set(key, reasonFor);
      return { change, isUnsaved, reasonFor };
    };
    changes.onDisk ??= this.#changesOnDisk(run).map((change) => withReach(change, false));
    changes.unsaved ??= this.#unsavedChanges(run).map((change) => withReach(change, true));
    const all = this.#all(changes);
    const used = new Set(all.map(({ reasonFor }) => reasonFor));
    for (const [key, reasonFor] of known) if (!used.has(reasonFor)) known.delete(key);
    return all;
  }
}

const byWorkspace = new WeakMap<Workspace, Map<string, ProjectChanges>>();

export function hasChangesOf(workspace: Workspace, { root }: Project): boolean {
  return byWorkspace.get(workspace)?.has(root) ?? false;
}

export function changesOf(workspace: Workspace, project: Project): ProjectChanges {
  const byRoot = byWorkspace.get(workspace) ?? new Map<string, ProjectChanges>();
  const changes = byRoot.get(project.root) ?? new ProjectChanges(workspace, project);
  byWorkspace.set(workspace, byRoot.set(project.root, changes));
  changes.use(project);
  return changes;
}
