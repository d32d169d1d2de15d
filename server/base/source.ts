import { isAscii, isUtf8 } from 'node:buffer';

/** Offsets in UTF-16 code units; `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

/** Both start at 0. */
export interface Position {
  line: number;
  character: number;
}

/** A span together with the text it is measured in. */
export interface Place extends Span {
  source: Source;
}

/** One version of one file's text. */
export class Source {
  #lineStarts: number[] | undefined;

  constructor(
    readonly path: string,
    readonly text: string,
  ) {}

  get #starts(): number[] {
    if (this.#lineStarts) return this.#lineStarts;
    const starts = [0];
    const text = this.text.includes('\r') ? this.text.replace(/\r(?!\n)/g, '\n') : this.text;
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
    this.#lineStarts = starts;
    return starts;
  }

  get lineCount(): number {
    return this.#starts.length;
  }

  lineAt(offset: number): number {
    return lastAtOrBefore(this.#starts, offset);
  }

  positionAt(offset: number): Position {
    const line = this.lineAt(offset);
    return { line, character: offset - (this.#starts[line] ?? 0) };
  }

  offsetAt({ line, character }: Position): number {
    const span = this.lineSpan(line);
    return Math.min(span.start + character, span.end);
  }

  /** The line without its line end. */
  lineSpan(line: number): Span {
    const start = this.#starts[Math.max(line, 0)] ?? this.text.length;
    let end = this.#starts[Math.max(line, 0) + 1] ?? this.text.length;
    while (end > start && (this.text[end - 1] === '\n' || this.text[end - 1] === '\r')) end--;
    return { start, end };
  }

  /** The line without its indentation and trailing space. */
  codeSpan(line: number): Span {
    const span = this.lineSpan(line);
    const text = this.slice(span);
    const start = span.end - text.trimStart().length;
    return { start, end: start + text.trim().length };
  }

  slice({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  place({ start, end }: Span): Place {
    return { source: this, start, end };
  }
}

/** The line a place starts on, from 0. */
export function lineOf(place: Place): number {
  return place.source.lineAt(place.start);
}

/** Includes the end, because a cursor just after a word still means that word. */
export function contains(span: Span, offset: number): boolean {
  return span.start <= offset && offset <= span.end;
}

export function coversLine(place: Place, line: number): boolean {
  return lineOf(place) <= line && line <= place.source.lineAt(place.end);
}

/** Index of the last element of `sorted` that is at most `value`, or 0. */
export function lastAtOrBefore<T extends number | string>(sorted: readonly T[], value: T): number {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((sorted[middle] ?? value) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

const multiByteSequence = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/** PHP's strings are bytes. They are read as UTF-8, and a byte that is not valid there as Latin-1. */
export function decodeBytes(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString('latin1');
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return bytes.toString('latin1').replace(multiByteSequence, (sequence) => {
    const part = Buffer.from(sequence, 'latin1');
    return isUtf8(part) ? part.toString('utf8') : sequence;
  });
}

export function withoutByteOrderMark(bytes: Buffer): Buffer {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}

/** A file's text as an editor shows it. */
export function decodeSource(bytes: Buffer): string {
  return decodeBytes(withoutByteOrderMark(bytes));
}
