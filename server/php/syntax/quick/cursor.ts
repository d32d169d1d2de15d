// A position in PHP code, for the quick parser. That parser handles only the most common syntax and falls back to
// tree-sitter for anything else, so it never has to report or recover from an error.

import type { Source, Span } from '../../../base/source';
import type { NameScope } from '../../names';
import { bodyEndByIndentation } from '../scanning/half-typed';
import { isWordCharacter, skipBraces, skipComment, UNCLOSED } from '../scanning/lexical';

const uncommon = new Error('This code needs the full parser');

export function fallBackToFullParser(): never {
  throw uncommon;
}

/** Undefined when `read` meets code that needs the full parser. */
export function tryQuickParser<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error === uncommon) return undefined;
    throw error;
  }
}

export class Cursor {
  readonly text: string;
  /** Where the last token that was taken ends. */
  end: number;
  /** The comments passed since a declaration last took or dropped them. */
  comments: Span[] = [];
  /** Arrays that start before this offset are known to name a variable, so `constantArray` need not search them. */
  noConstantArrayBefore = 0;
  depth = 0;
  #at: number;

  constructor(
    readonly source: Source,
    private readonly code: Span,
    public scope: NameScope,
  ) {
    this.text = source.text;
    this.#at = this.end = code.start;
  }

  /** Where the next token starts. */
  get start(): number {
    const { text } = this;
    for (let at = this.#at; ; ) {
      let code = text.charCodeAt(at);
      while (code <= 32) code = text.charCodeAt(++at);
      const after = code === 47 || code === 35 ? skipComment(text, at) : at;
      if (after === UNCLOSED) fallBackToFullParser();
      if (after === at) {
        this.#at = at;
        return at;
      }
      this.comments.push({ start: at, end: after });
      at = after;
    }
  }

  get done(): boolean {
    return this.start >= this.code.end;
  }

  get limit(): number {
    return this.code.end;
  }

  moveTo(end: number): void {
    if (end === UNCLOSED || end > this.code.end) fallBackToFullParser();
    this.#at = this.end = end;
  }

  sees(token: string): boolean {
    return this.text.startsWith(token, this.start);
  }

  take(token: string): boolean {
    const found = this.sees(token);
    if (found) this.moveTo(this.#at + token.length);
    return found;
  }

  need(token: string): void {
    if (!this.take(token)) fallBackToFullParser();
  }

  /** Takes the keyword only in lower case. Other spellings are left to the full parser. */
  takeKeyword(keyword: string): boolean {
    const follower = this.text.charCodeAt(this.start + keyword.length);
    return !isWordCharacter(follower) && follower !== 92 && this.take(keyword);
  }

  /** `pattern` must be sticky. */
  match(pattern: RegExp): string | undefined {
    const { start } = this;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) return undefined;
    this.moveTo(pattern.lastIndex);
    return this.text.slice(start, this.end);
  }

  word(): string {
    return this.match(word) ?? fallBackToFullParser();
  }

  /** A name that may have a namespace. */
  name(): string {
    return this.match(name) ?? fallBackToFullParser();
  }

  /** The span of the text that was just taken. */
  spanOf(taken: string): Span {
    return { start: this.end - taken.length, end: this.end };
  }

  /** Items up to `closer`, with commas between them and maybe one after. */
  list<T>(closer: string, item: (cursor: Cursor) => T): T[] {
    const items: T[] = [];
    while (!this.take(closer)) {
      items.push(item(this));
      if (!this.take(',') && !this.sees(closer)) fallBackToFullParser();
    }
    // A copy has no spare capacity, which saves memory when there are many short lists.
    return items.length > 0 ? items.slice() : items;
  }

  /** Passes over the body of the function whose keyword is at `header`. */
  body(header: number): Span {
    const { start, text } = this;
    const end = this.sees('{') ? skipBraces(text, start) : UNCLOSED;
    if (end === UNCLOSED || bodyEndByIndentation(text, header, start, end) !== end) fallBackToFullParser();
    this.moveTo(end);
    return { start, end };
  }
}

const word = /[A-Za-z_]\w*/y;
const name = /\\?[A-Za-z_]\w*(?:\\[A-Za-z_]\w*)*/y;
