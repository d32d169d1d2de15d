// The files that can change what a project's tests do.

import { basename, dirname, join } from 'node:path';
import picomatch from 'picomatch';
import { isFile, isInside, upFrom } from '../../base/disk';
import { cacheRoot } from '../../base/files/cache';
import type { IgnoreFile } from '../../project/detection/git-ignore';
import { ignoreFilesAbove, ignoresFile, ignoresFolder, withIgnoreFile } from '../../project/detection/git-ignore';
import { idPath } from '../../project/id-path';
import { foldersOf } from '../../project/own-folders';
import type { Project } from '../../project/project';
import { vendorFoldersOf } from '../../project/project';

/** What version control, editors and the runners themselves keep in a project. */
const toolFiles =
  /^(?:\.git|\.hg|\.svn|\.idea|\.vscode|\.DS_Store|node_modules|\.phpunit\.(?:result\.)?cache|4913|\.#.*|#.*#|.*~|\..*\.sw[a-p])$/;
/**
 * The state of a running application: databases, logs, sessions and caches. These are ignored only if git ignores them.
 */
const runtimeState =
  /\.(?:sqlite3?|db)(?:-\w+)?$|\.log$|^(?:\.\.\/)*(?:storage|var|te?mp|logs?|coverage)\/|(?:^|\/)\.[^/]*cache(?:\/|$)/;

/** Decides which files a test could see. */
export class VisibleFiles {
  readonly #isIgnoredBySetting: (name: string) => boolean;
  readonly #ignoreFiles = new Map<string, readonly IgnoreFile[]>();
  readonly #vendors: string[];

  constructor(private readonly project: Project) {
    const globs = (project.settings.ignoreChanges ?? []).map((glob) => glob.replace(/^\.\/|\/$/g, '')).filter(Boolean);
    this.#isIgnoredBySetting = picomatch([...globs, ...globs.map((glob) => `${glob}/**`)], { dot: true });
    this.#vendors = vendorFoldersOf(project);
  }

  #ignoreFilesIn(folder: string): readonly IgnoreFile[] {
    let files = this.#ignoreFiles.get(folder);
    if (!files) {
      const isTop = foldersOf(this.project).includes(folder) || dirname(folder) === folder;
      files = withIgnoreFile(isTop ? ignoreFilesAbove(folder) : this.#ignoreFilesIn(dirname(folder)), folder);
      this.#ignoreFiles.set(folder, files);
    }
    return files;
  }

  isGitIgnored(path: string): boolean {
    return ignoresFile(this.#ignoreFilesIn(dirname(path)), path);
  }

  isGitIgnoredFolder(path: string): boolean {
    return ignoresFolder(this.#ignoreFilesIn(dirname(path)), path, '');
  }

  isIgnoredBySetting(path: string): boolean {
    return this.#isIgnoredBySetting(idPath(this.project, path));
  }

  entersFolder(path: string): boolean {
    const isInstalled = this.#vendors.includes(path) || isFile(join(path, 'composer', 'installed.json'));
    const name = idPath(this.project, path);
    return (
      !isInstalled &&
      !(runtimeState.test(`${name}/`) && this.isGitIgnoredFolder(path)) &&
      path !== cacheRoot() &&
      !toolFiles.test(basename(path)) &&
      !this.#isIgnoredBySetting(name)
    );
  }

  /** Whether a test could see a file, given that its folder is not excluded. */
  seesFile(path: string): boolean {
    const name = idPath(this.project, path);
    if (toolFiles.test(basename(path)) || this.#isIgnoredBySetting(name)) return false;
    return !runtimeState.test(name) || !this.isGitIgnored(path);
  }

  /** Whether a test could see a path. This also checks the folders above it. */
  sees(path: string): boolean {
    const top = foldersOf(this.project).find((folder) => isInside(folder, path));
    const between = [...upFrom(dirname(path))].filter(
      (folder) => top !== undefined && folder !== top && isInside(top, folder),
    );
    return top !== undefined && between.every((folder) => this.entersFolder(folder)) && this.seesFile(path);
  }
}
