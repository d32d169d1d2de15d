// Starts a run for each change that the user makes.

import { setTimeout } from 'node:timers/promises';
import { Folders, isDirectory, readBytes, stampOf, statOf } from '../base/disk';
import { shortHash } from '../base/hash';
import { VisibleFiles } from '../changes/files/visible-files';
import { changesOf } from '../changes/project-changes';
import type { Workspace } from '../index/workspace';
import { idPath } from '../project/id-path';
import type { Project } from '../project/project';

/** How long after a run the watchers may still report the files that it wrote. */
const watcherDelayMs = 150;
/**
 * A change during a run starts another run, unless the tests are known to have made it. This limits how often in a row,
 * or a test that writes a file would make watch mode loop forever.
 */
const mostFollowUps = { php: 8, other: 1 };

export class Watch {
  /** What has changed since the last run began. */
  readonly #pending = new Set<string>();
  /** Set while a run goes on: what has changed on disk since it began. */
  #duringRun: Set<string> | undefined;
  /** The runs that the user has started and that have not ended, and what has changed on disk meanwhile. */
  #otherRuns = 0;
  readonly #duringOtherRuns = new Set<string>();
  /** How many runs in a row were started only by what changed during the one before. */
  #followUps = 0;
  /** A file as it was when it last started a run. */
  readonly #seen = new Map<string, { stamp: string; hash: string; by: 'stamp' | 'hash' }>();
  #isBusy = false;

  /** `run` is given what has changed when its turn comes, and resolves when the run has ended or was dropped. */
  constructor(
    private readonly workspace: Workspace,
    private readonly projects: () => Project[],
    private readonly run: (changed: () => string[]) => Promise<void>,
    private readonly onIdle: () => void = () => {},
  ) {}

  /** Lists the project's folders, which starts watching them. */
  listFolders(): void {
    for (const project of this.projects()) changesOf(this.workspace, project).isCurrent(true);
  }

  /** A new folder is one event, whatever it holds. */
  #visibleFiles(paths: readonly string[]): string[] {
    const visibilities = this.projects().map((project) => new VisibleFiles(project));
    const files = paths.flatMap((path) =>
      isDirectory(path)
        ? [...new Folders().walk(path, (_, inner) => visibilities.some((one) => one.entersFolder(inner)))].flatMap(
            ([, listing]) => listing.files.map((file) => file.path),
          )
        : path,
    );
    return files.filter((path) => visibilities.some((visibility) => visibility.sees(path)));
  }

  /**
   * A save is reported twice, by the editor and by the file watcher, in either order. The editor's report counts unless
   * the watcher has just reported that save. The watcher's counts only if the content changed.
   */
  #isNews(path: string, by: 'stamp' | 'hash'): boolean {
    const stats = statOf(path);
    const stamp = stats ? stampOf(stats) : 'gone';
    const seen = this.#seen.get(path);
    if (seen?.stamp === stamp && by === 'stamp') {
      const wasReportedByWatcher = seen.by === 'hash';
      seen.by = by;
      return !wasReportedByWatcher;
    }
    const now = { stamp, hash: stats && stats.size < 1e6 ? shortHash(readBytes(path) ?? '') : stamp, by };
    const isNews = seen?.[by] !== now[by];
    if (isNews) this.#seen.set(path, now);
    return isNews;
  }

  #add(paths: readonly string[]): void {
    for (const path of paths) this.#pending.add(path);
    if (paths.length > 0) this.#followUps = 0;
    void this.#work();
  }

  /** Call when the editor reports a save. It counts even during a run. */
  saved(path: string): void {
    this.#add(this.#visibleFiles([path]).filter((file) => this.#isNews(file, 'stamp')));
  }

  changedOnDisk(paths: readonly string[]): void {
    const files = this.#visibleFiles(paths);
    const held = this.#duringRun ?? (this.#otherRuns > 0 ? this.#duringOtherRuns : undefined);
    if (held) for (const path of files) held.add(path);
    else this.#add(files.filter((path) => !this.#isNoChange(path) && this.#isNews(path, 'hash')));
  }

  /** Whether a run wrote the file, or made it and removed it again. */
  #isNoChange(path: string): boolean {
    return this.projects().some((project) => {
      const { files, store } = changesOf(this.workspace, project);
      const name = idPath(project, path);
      const [now, last] = [files.tracked.get(name), store.runs.at(-1)];
      if (now || !last || !files.tracked.visible.sees(path) || statOf(path)) return now?.isWritten;
      return last.fileVersions.get(name)?.isWritten ?? !last.fileVersions.get(name);
    });
  }

  /** Call when the user starts a run. Only once it has `ended` is it known which files its tests wrote. */
  async besideRun(ended: Promise<void>): Promise<void> {
    this.#otherRuns++;
    await ended;
    if (--this.#otherRuns > 0) return;
    const changed = [...this.#duringOtherRuns];
    this.#duringOtherRuns.clear();
    this.changedOnDisk(changed);
  }

  /** Runs `run`, and takes note of what changes meanwhile. */
  async during(run: () => Promise<void>): Promise<void> {
    this.#isBusy = true;
    this.listFolders();
    const changed = new Set<string>();
    this.#duringRun = changed;
    try {
      await run();
      await setTimeout(watcherDelayMs);
    } finally {
      this.#duringRun = undefined;
      this.#isBusy = false;
    }
    const mayFollowUp = (path: string): boolean =>
      this.#followUps < mostFollowUps[path.endsWith('.php') ? 'php' : 'other'];
    const meanwhile = [...changed].filter(
      (path) => !this.#isNoChange(path) && this.#isNews(path, 'hash') && mayFollowUp(path),
    );
    if (meanwhile.length > 0 && this.#pending.size === 0) this.#followUps++;
    for (const path of meanwhile) this.#pending.add(path);
    if (this.#pending.size === 0) this.onIdle();
    void this.#work();
  }

  async #work(): Promise<void> {
    if (this.#isBusy || this.#pending.size === 0) return;
    let hasBegun = false;
    const take = (): string[] => {
      const changed = [...this.#pending];
      this.#pending.clear();
      hasBegun = true;
      return changed;
    };
    // If the run is cancelled before it starts, its changes are discarded too.
    await this.during(() => this.run(take).finally(() => hasBegun || take()));
  }
}
