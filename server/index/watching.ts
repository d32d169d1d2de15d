// Watches the disk, since some clients do not. Each folder is watched when the index lists it. A watching library would
// first walk the whole tree, which blocked requests for most of a second in a large project.
import { isDirectory } from '../base/disk';
import type { FolderWatchers, WatchListener } from './folder-watchers';
import { WatcherPerFolder, WatcherPerTree } from './folder-watchers';
import type { Workspace } from './workspace';

const settleMs = 50;

function describeFailure(error: unknown, folder: string): string {
  const advice = /ENOSPC/.test(String(error)) ? ' Raise fs.inotify.max_user_watches.' : '';
  return `Watching files failed, so changes on disk can be missed.${advice} (${folder}: ${error instanceof Error ? error.message : error})`;
}

/**
 * `onChange` is called after the workspace has processed a change. `onError` is called for the first folder that cannot
 * be watched.
 */
export function watchDisk(
  workspace: Workspace,
  onChange: (paths: string[]) => void,
  onError: (message: string) => void,
): void {
  const changed = workspace.pendingChanges;
  let hasFailed = false;
  const settle = (): void => {
    const paths = [...changed];
    changed.clear();
    for (const path of paths) watchers.forget(path);
    try {
      workspace.changedOnDisk(paths);
      onChange(paths);
    } catch (error) {
      onError(`Watching files: ${error}`);
    }
  };
  const listener: WatchListener = {
    onChange(path) {
      if (changed.size === 0) setTimeout(settle, settleMs);
      changed.add(path);
    },
    onFailure(error, folder) {
      // Nothing is missed in a folder that is gone, or that this user cannot read.
      if (hasFailed || !isDirectory(folder) || /EACCES/.test(String(error))) return;
      hasFailed = true;
      onError(describeFailure(error, folder));
    },
  };
  const watchers: FolderWatchers = ['darwin', 'win32'].includes(process.platform)
    ? new WatcherPerTree(listener, () => workspace.projects.workspaceFolders)
    : new WatcherPerFolder(listener);
  workspace.folders.watchWith((folder) => watchers.add(folder));
}
