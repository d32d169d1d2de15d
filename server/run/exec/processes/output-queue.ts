// Holds the lines of a process's output until they can be handled. The system buffers only a few hundred writes, so PHP
// would stop whenever handling its output took more than a few milliseconds.

import { LineSplitter } from '../../../base/text/line-splitter';

export type Stream = 'stdout' | 'stderr';

const sliceMs = 3;
/** With this many characters waiting, more are read only as fast as they are handled. */
const mostWaiting = 4 * 1024 * 1024;
/** This many chunks in a row, each within `floodGapMs` of the last, are a flood. A rerun has far fewer. */
const floodLength = 100;
const floodGapMs = 5;
const batchMs = 2;

export class OutputQueue {
  #waiting: { line: string; stream: Stream }[] = [];
  /** The index of the first line in `#waiting` that has not been handled. */
  #next = 0;
  #waitingLength = 0;
  #isScheduled = false;
  #chunksInARow = 0;
  #addedAt = 0;
  #onEnd: (() => void) | undefined;
  readonly #sleeper = new Int32Array(new SharedArrayBuffer(4));
  readonly #splitters = {
    stdout: new LineSplitter((line) => this.#push(line, 'stdout')),
    stderr: new LineSplitter((line) => this.#push(line, 'stderr')),
  };

  constructor(private readonly onLine: (line: string, stream: Stream) => void) {}

  add(chunk: string, stream: Stream): void {
    const now = performance.now();
    this.#chunksInARow = now - this.#addedAt < floodGapMs ? this.#chunksInARow + 1 : 0;
    this.#addedAt = now;
    this.#splitters[stream].add(chunk);
    while (this.#waitingLength > mostWaiting) this.#handleNext();
    this.#schedule();
  }

  #push(line: string, stream: Stream): void {
    this.#waiting.push({ line, stream });
    this.#waitingLength += line.length + 1;
  }

  /** Call when both streams have closed. `onEnd` is called after the last line. */
  end(onEnd: () => void): void {
    for (const splitter of Object.values(this.#splitters)) splitter.end();
    this.#onEnd = onEnd;
    this.#schedule();
  }

  #schedule(): void {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    setImmediate(() => {
      this.#isScheduled = false;
      const startedAt = performance.now();
      while (this.#waitingLength > 0 && performance.now() < startedAt + sliceMs) this.#handleNext();
      this.#waiting = this.#waiting.slice(this.#next);
      this.#next = 0;
      if (this.#waitingLength > 0) this.#schedule();
      else if (this.#onEnd) this.#onEnd();
      // Quick tests write several times a millisecond, and waking this process for each write costs PHP more than the
      // tests do. A paused stream still reads each write as it comes, so only a blocking wait lets them add up.
      else if (this.#chunksInARow > floodLength)
        Atomics.wait(this.#sleeper, 0, 0, Math.max(0, startedAt + batchMs - performance.now()));
    });
  }

  #handleNext(): void {
    const next = this.#waiting[this.#next++];
    if (!next) return;
    this.#waitingLength -= next.line.length + 1;
    this.onLine(next.line, next.stream);
  }
}
