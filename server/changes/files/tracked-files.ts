// The files of one project as they are on disk. A file is read only when its stamp has changed and its content matters.

import { dirname, join, resolve } from 'node:path';
import { type Folders, isDirectory, isInside, readBytes, stampOf, statOf, timestampPrecisionMs } from '../../base/disk';
import { shortHash } from '../../base/hash';
import { idPath } from '../../project/id-path';
import { foldersOf } from '../../project/own-folders';
import { type Project, vendorFoldersOf } from '../../project/project';
import { type FileVersion, type FileVersions, isSameVersion } from './file-versions';
import { VisibleFiles } from './visible-files';

/** A file that is larger than this and is not PHP is compared only by its size and timestamps. */
const largestHashed = 1024 * 1024;
/** A git-ignored folder with more files than this is assumed to hold uploads or build output, and is not tracked. */
const mostInIgnoredFolder = 2000;

export class TrackedFiles {
  #fileVersions: FileVersions;
  readonly #pending = new Map<string, FileVersion | undefined>();
  readonly #knownFolders = new Set<string>();
  #visible: VisibleFiles;

  /** `wasWritten` says whether a run is known to have written a new version. */
  constructor(
    private project: Project,
    known: FileVersions,
    private readonly wasWritten: (name: string, version: FileVersion) => boolean,
  ) {
    this.#fileVersions = known;
    this.#visible = new VisibleFiles(project);
  }

  get visible(): VisibleFiles {
    return this.#visible;
  }

  get fileVersions(): FileVersions {
    this.#fileVersions = this.#fileVersions.with(this.#pending);
    this.#pending.clear();
    return this.#fileVersions;
  }

  get(name: string): FileVersion | undefined {
    return this.#pending.has(name) ? this.#pending.get(name) : this.#fileVersions.get(name);
  }

  /** Whether a file belongs to an installed package, or is outside the project's folders. */
  isForeign(path: string): boolean {
    const { project } = this;
    return (
      vendorFoldersOf(project).some((vendor) => isInside(vendor, path)) ||
      !foldersOf(project).some((folder) => isInside(folder, path))
    );
  }

  /** Checks a file on disk again. With `wantsHash`, it also reads the file, unless its hash is already known. */
  update(name: string, wantsHash = false): FileVersion | undefined {
    const path = resolve(this.project.root, name);
    const [known, stats] = [this.get(name), statOf(path)];
    if (!stats?.isFile()) {
      if (known) this.#pending.set(name, undefined);
      return undefined;
    }
    // Package managers create hard links, which update a file's ctime without changing its content.
    const isForeign = this.isForeign(path);
    const stamp = isForeign ? `${stats.size} ${stats.mtimeMs} ${stats.ino}` : stampOf(stats);
    const isHashed = !isForeign && (stats.size <= largestHashed || name.endsWith('.php'));
    const isKnown = known?.stamp === stamp;
    if (isKnown && (known.hash !== undefined || !wantsHash || !isHashed)) return known;
    const isYoung = isHashed && Date.now() - stats.ctimeMs < timestampPrecisionMs;
    const content = isHashed && (wantsHash || isYoung || known) ? readBytes(path) : undefined;
    const found: FileVersion = {
      stamp: isYoung ? '' : stamp,
      changedAt: isForeign ? stats.mtimeMs : stats.ctimeMs,
      hash: content && shortHash(content),
    };
    const isSame = known !== undefined && (isKnown || isSameVersion(known, found));
    const isWritten = isSame ? known.isWritten : !isForeign && this.wasWritten(name, found);
    // If the same text was saved again, keep the time of its first save.
    const version = { ...found, ...(isSame && { changedAt: known.changedAt }), ...(isWritten && { isWritten }) };
    this.#pending.set(name, version);
    return version;
  }

  /** Checks again whether a run wrote this version of a file. Call when such a run has ended. */
  markWritten(name: string, wasWritten: (version: FileVersion) => boolean): void {
    const version = this.get(name);
    if (version && wasWritten(version)) this.#pending.set(name, { ...version, isWritten: true });
  }

  /** Call with a file or folder that was created, changed or removed. */
  changed(path: string, folders: Folders): void {
    const name = idPath(this.project, path);
    if (name.endsWith('.gitignore')) this.#visible = new VisibleFiles(this.project);
    if (this.get(name) || (!isDirectory(path) && this.#visible.sees(path))) this.update(name);
    if (this.get(name) || !this.#visible.sees(path)) return;
    if (isDirectory(path) && this.#visible.entersFolder(path))
      for (const file of this.#filesBelow(path, folders)) this.update(idPath(this.project, file));
    // When a folder is removed, the watcher reports only the folder and not the files in it.
    if (isDirectory(path) || this.#knownFolders.has(path))
      for (const known of this.fileVersions.all().keys()) if (known.startsWith(`${name}/`)) this.update(known);
  }

  *#filesBelow(top: string, folders: Folders): Generator<string> {
    const visible = this.#visible;
    const ignored: string[] = [];
    const enters = (_: string, path: string): boolean =>
      visible.entersFolder(path) && !(visible.isGitIgnoredFolder(path) && ignored.push(path));
    for (const [folder, { files }] of folders.walk(top, enters)) {
      this.#knownFolders.add(folder);
      for (const { path } of files) if (visible.seesFile(path)) yield path;
    }
    for (const start of ignored) {
      const found: string[] = [];
      for (const [folder, { files }] of folders.walk(start, (_, path) => visible.entersFolder(path))) {
        this.#knownFolders.add(folder);
        for (const { path } of files.slice(0, mostInIgnoredFolder + 1)) found.push(path);
        if (found.length > mostInIgnoredFolder) break;
      }
      if (found.length <= mostInIgnoredFolder) yield* found.filter((path) => visible.seesFile(path));
    }
  }

  /** Checks every file on disk, and yields after each. */
  *scan(project: Project, folders: Folders, wantsHashes: boolean): Generator<void> {
    this.project = project;
    this.#visible = new VisibleFiles(project);
    const unseen = new Set(this.fileVersions.all().keys());
    const installed = project.packages.map(({ vendor }) => join(vendor, 'composer', 'installed.json'));
    for (const files of [...foldersOf(project).map((top) => this.#filesBelow(top, folders)), installed]) {
      for (const path of files) {
        const name = idPath(project, path);
        unseen.delete(name);
        this.update(name, wantsHashes);
        yield;
      }
    }
    for (const name of unseen) {
      this.update(name);
      yield;
    }
  }

  /** The project's own files that the user has changed since a time, the latest first. */
  changedSince(time: number): string[] {
    return [...this.fileVersions.all()]
      .filter(
        ([name, { changedAt, isWritten }]) =>
          changedAt >= time && !isWritten && !this.isForeign(resolve(this.project.root, name)),
      )
      .sort(([, a], [, b]) => b.changedAt - a.changedAt)
      .map(([name]) => name);
  }

  /** Whether a file that is gone may still have been there at `time`. */
  mayHaveExistedAt(name: string, time: number): boolean {
    return (statOf(dirname(resolve(this.project.root, name)))?.mtimeMs ?? 0) >= time;
  }
}
