// Watch mode in the editor.

import { MessageType } from 'vscode-languageserver/node';
import type { RunRequest } from '../model/request';
import type { Session } from './session';

export class WatchMode {
  #watching = false;
  /** What was saved since the last run of watch mode began. */
  readonly #saved = new Set<string>();

  /** `run` queues a run, and resolves when that has ended or was dropped. Its request is made when its turn comes. */
  constructor(
    private readonly session: Session,
    private readonly run: (request: () => RunRequest) => Promise<void>,
  ) {}

  set(watching: boolean): void {
    if (watching !== this.#watching) this.session.notifyPlugin('watchChanged', { watching });
    this.#watching = watching;
  }

  toggle(): void {
    this.set(!this.#watching);
    this.session.tell(
      MessageType.Info,
      this.#watching ? 'watching: saving a file runs its tests.' : 'no longer watching.',
    );
  }

  /** Call with what changed on disk. `isSave` is for the editor's own word that the user saved it. */
  changed(paths: readonly string[], isSave: boolean): void {
    if (!this.#watching || !isSave) return;
    const isWaiting = this.#saved.size > 0;
    for (const path of paths) this.#saved.add(path);
    if (isWaiting) return;
    let hasBegun = false;
    void this.run(() => {
      const saved = [...this.#saved];
      this.#saved.clear();
      hasBegun = true;
      return { kind: 'affected', saved };
    }).then(() => hasBegun || this.#saved.clear());
  }
}
