import { setImmediate } from 'node:timers/promises';

/** Lets a long task yield to the event loop: `if (pacer.isDue) await pacer.pause()`. */
export class Pacer {
  #resumedAt = performance.now();

  constructor(
    readonly signal = new AbortController().signal,
    private readonly sliceMs = 10,
  ) {}

  get isDue(): boolean {
    return performance.now() - this.#resumedAt > this.sliceMs;
  }

  /** Throws the signal's reason if it was aborted. */
  async pause(): Promise<void> {
    await setImmediate();
    this.signal.throwIfAborted();
    this.#resumedAt = performance.now();
  }
}
