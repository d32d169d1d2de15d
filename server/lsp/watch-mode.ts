// Watch mode in the editor.

import { MessageType } from 'vscode-languageserver/node';
import type { KnownRequest, RunRequest } from '../model/request';
import { Watch } from '../run/watch';
import type { Session } from './session';

export class WatchMode {
  #watch: Watch | undefined;
  #selection: (() => KnownRequest) | undefined;

  /** `run` queues a run, and resolves when it has ended or was dropped. The request is built when the run starts. */
  constructor(
    private readonly session: Session,
    private readonly run: (request: () => RunRequest) => Promise<void>,
  ) {}

  /**
   * `selection` limits the runs to some tests. It is called for each run, since classes can be added to a namespace.
   */
  set(isWanted: boolean, selection?: () => KnownRequest): void {
    const { session } = this;
    const watching = isWanted && !session.plugin?.untrusted;
    this.#selection = selection;
    if (watching === (this.#watch !== undefined)) return;
    session.notify('phptest/watchChanged', { watching });
    const watch: Watch = new Watch(
      session.workspace,
      () => session.projects(),
      async (changed) => {
        if (this.#watch === watch)
          await this.run(() => ({ kind: 'affected', saved: changed(), within: this.#selection?.() }));
      },
    );
    this.#watch = watching ? watch : undefined;
    // The folders of the workspace may not be set yet.
    setImmediate(() => session.guard('watching', () => this.#watch?.listFolders()));
  }

  toggle(): void {
    this.set(!this.#watch);
    this.session.tell(
      MessageType.Info,
      this.#watch ? 'watching: saving a file runs its tests.' : 'no longer watching.',
    );
  }

  /** Call when the user starts a run. */
  besideRun(ended: Promise<void>): void {
    if (this.#watch) this.session.send(this.#watch.besideRun(ended));
  }

  /** Call with the paths that changed on disk. `isSave` is true when the editor reported that the user saved them. */
  changed(paths: readonly string[], isSave: boolean): void {
    if (isSave) for (const path of paths) this.#watch?.saved(path);
    else this.#watch?.changedOnDisk(paths);
  }
}
