// Follows the disk, since some clients watch nothing. It watches the folders that the index lists, as it lists them:
// a library's own first walk held up requests for most of a second on a large project.
import { type FSWatcher, watch } from 'node:fs';
import { join } from 'node:path';
import type { Workspace } from './workspace';

const settleMs = 50;

/** `onChange` comes after the workspace has taken the change in. */
export function watchDisk(
  workspace: Workspace,
  onChange: (paths: string[]) => void,
  onError: (error: unknown) => void,
): void {
  const watchers = new Map<string, FSWatcher>();
  const changed = new Set<string>();
  let complained = false;
  const settle = (): void => {
    const paths = [...changed];
    changed.clear();
    for (const path of paths.filter((gone) => watchers.has(gone))) {
      // The folder may be a new one under the old name; listing it again watches that.
      watchers.get(path)?.close();
      watchers.delete(path);
    }
    try {
      workspace.changedOnDisk(paths);
      onChange(paths);
    } catch (error) {
      onError(error);
    }
  };
  workspace.folders.watchWith((folder) => {
    const before = watchers.get(folder);
    try {
      const watcher = watch(folder, (_, name) => {
        if (changed.size === 0) setTimeout(settle, settleMs);
        changed.add(name ? join(folder, name) : folder);
      });
      watchers.set(
        folder,
        watcher.on('error', () => watcher.close()),
      );
    } catch (error) {
      watchers.delete(folder);
      const isLimit = /ENOSPC|EMFILE/.test(String(error));
      if (isLimit && !complained) onError(error);
      complained ||= isLimit;
    }
    before?.close();
  });
}
