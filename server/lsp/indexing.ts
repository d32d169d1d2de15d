import type { Session } from './session';

const sliceMs = 5;

/** Reads the workspace between requests. */
export class Indexing {
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly session: Session,
    private readonly onDone: () => void,
  ) {}

  /** The delay lets the first requests about an open file go first. */
  restart(): void {
    clearTimeout(this.#timer);
    const steps = this.session.workspace.index();
    const slice = (): void =>
      this.session.guard('indexing', () => {
        for (const until = performance.now() + sliceMs; performance.now() < until; ) {
          if (steps.next().done) return this.onDone();
        }
        this.#timer = setTimeout(slice, 0);
      });
    this.#timer = setTimeout(slice, 150);
  }
}
