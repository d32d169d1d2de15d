// The system's watchers for a set of folders, each of which is watched for its own entries.
import { type FSWatcher, watch } from 'node:fs';
import { dirname, join } from 'node:path';
import { isDirectory, isInside, upFrom } from '../base/disk';

export interface WatchListener {
  onChange(path: string): void;
  /** The folder is no longer watched, or could not be. */
  onFailure(error: unknown, folder: string): void;
}

export interface FolderWatchers {
  add(folder: string): void;
  /** Call for a changed path. A folder may have been replaced by one of the same name, which must be added again. */
  forget(path: string): void;
}

/** One watcher for each folder. On Linux, Node's recursive one would first walk the whole tree. */
export class WatcherPerFolder implements FolderWatchers {
  readonly #watchers = new Map<string, FSWatcher>();

  constructor(private readonly listener: WatchListener) {}

  add(folder: string): void {
    const before = this.#watchers.get(folder);
    const watcher = tryWatching(folder, false, this.listener, (_, name) =>
      this.listener.onChange(name ? join(folder, name) : folder),
    );
    if (watcher) this.#watchers.set(folder, watcher);
    else this.#watchers.delete(folder);
    before?.close();
  }

  forget(path: string): void {
    this.#watchers.get(path)?.close();
    this.#watchers.delete(path);
  }
}

/**
 * One watcher for each tree. Windows can't rename a folder while one below it is watched, and macOS ends all watchers
 * when there are more than 4,096.
 */
export class WatcherPerTree implements FolderWatchers {
  readonly #trees = new Map<string, FSWatcher>();
  readonly #added = new Set<string>();
  /** The added folders and all above them. */
  readonly #leadingToAdded = new Set<string>();
  readonly #above: WatcherPerFolder;

  /** `ownFolders` gives the folders that the user works in. What lies above them is too large to watch as a tree. */
  constructor(
    private readonly listener: WatchListener,
    private readonly ownFolders: () => readonly string[],
  ) {
    this.#above = new WatcherPerFolder(listener);
  }

  add(folder: string): void {
    this.#added.add(folder);
    const upwards = [...upFrom(folder)];
    for (const path of upwards) this.#leadingToAdded.add(path);
    if (upwards.some((path) => this.#trees.has(path))) return;
    const own = this.ownFolders();
    const open = upwards.findLast((path) => own.includes(path));
    if (!open && (own.some((path) => isInside(folder, path)) || upwards.length <= 3)) this.#above.add(folder);
    else this.#watchTree(open ?? folder);
  }

  #watchTree(top: string): void {
    const watcher = tryWatching(top, true, this.listener, (event, name) => {
      // There is no name when the system has lost events.
      const path = name ? join(top, name) : top;
      const isWanted = this.#added.has(dirname(path)) || this.#leadingToAdded.has(path);
      // Windows also calls a folder changed when something in it is.
      if (isWanted && !(name && event === 'change' && isDirectory(path))) this.listener.onChange(path);
    });
    // Restart every watcher inside it too, since their folders may have been replaced.
    for (const inner of [...this.#trees.keys()].filter((path) => isInside(top, path))) {
      this.#trees.get(inner)?.close();
      this.#trees.delete(inner);
    }
    if (watcher)
      this.#trees.set(
        top,
        watcher.on('error', () => this.#trees.delete(top)),
      );
  }

  forget(path: string): void {
    this.#above.forget(path);
    if (this.#trees.has(path)) this.#watchTree(path);
  }
}

function tryWatching(
  folder: string,
  recursive: boolean,
  { onFailure }: WatchListener,
  onEvent: (event: string, name: string | null) => void,
): FSWatcher | undefined {
  try {
    const watcher = watch(folder, { recursive }, onEvent);
    return watcher.on('error', (error) => {
      watcher.close();
      onFailure(error, folder);
    });
  } catch (error) {
    onFailure(error, folder);
    return undefined;
  }
}
