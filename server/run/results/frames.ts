// Takes the reporter's events out of the lines of a stream. Channel.php describes the frames.
import { decodeBytes } from '../../base/source';
import type { ReporterEvent } from '../../model/events';

export interface FramedLine {
  /** What else the line holds. It ends in a line break unless a frame came after it. */
  text: string;
  /** Set when the line completes an event. `source` tells the processes of one launcher apart. */
  framed?: { source: string; event: ReporterEvent };
}

function decoded(bytes: string): string {
  return /[\x80-\xff]/.test(bytes) ? decodeBytes(Buffer.from(bytes, 'latin1')) : bytes;
}

export class FrameReader {
  /** The parts of events that are not complete yet, by process. */
  readonly #partial = new Map<string, string>();

  readonly #head: RegExp;

  constructor(token: string) {
    this.#head = new RegExp(`${token}(\\d+)([+.])`);
  }

  /** `line` is given as Latin-1 bytes. */
  read(line: string): FramedLine {
    const head = this.#head.exec(line);
    if (!head) return { text: `${decoded(line)}\n` };
    const source = head[1] ?? '';
    const text = head.index > 0 ? decoded(line.slice(0, head.index)) : '';
    const earlier = this.#partial.get(source);
    const json = (earlier ?? '') + line.slice(head.index + head[0].length);
    if (head[2] === '+') {
      this.#partial.set(source, json);
      return { text };
    }
    if (earlier !== undefined) this.#partial.delete(source);
    try {
      return { text, framed: { source, event: JSON.parse(json) } };
    } catch {
      // An event that a wrapper or launcher has changed is lost, and so its test counts as not run.
      return { text: `${text}${decoded(json)}\n` };
    }
  }
}
