import { basename, join } from 'node:path';
import { isForeignFolder } from '../project/disk';

const settleMs = 50;

/** Watches folders only, not each file, since some clients watch nothing. Returns a function that stops it. */
export function watchFolders(
  roots: string[],
  onChange: (paths: string[]) => void,
  onError: (error: unknown) => void,
): () => void {
  const { watch }: typeof import('chokidar') = require('chokidar');
  const changed = new Set<string>();
  const note = (path: string): void => {
    if (changed.size === 0) {
      setTimeout(() => {
        const paths = [...changed];
        changed.clear();
        onChange(paths);
      }, settleMs);
    }
    changed.add(path);
  };
  const isIgnored = (path: string): boolean => {
    // Of a vendor folder, only Composer's own files tell what is installed.
    const [, below] = path.split(/[\\/]vendor[\\/]/);
    if (roots.includes(path) || basename(path) === 'vendor') return false;
    return below !== undefined && !roots.some((root) => /[\\/]vendor[\\/]/.test(root))
      ? below !== 'composer'
      : isForeignFolder(basename(path));
  };
  const watcher = watch(roots, {
    ignoreInitial: true,
    followSymlinks: false,
    ignorePermissionErrors: true,
    ignored: (path, stats) => stats?.isFile() || isIgnored(path),
  });
  watcher.on('raw', (_, name, details) => {
    const folder = typeof details === 'object' && details && 'watchedPath' in details ? details.watchedPath : undefined;
    if (typeof folder === 'string' && name) note(join(folder, name));
  });
  watcher.on('addDir', note).on('unlinkDir', note).on('error', onError);
  return () => void watcher.close();
}
