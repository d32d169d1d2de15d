// The parsing shortcut: code with its function bodies, constant rows, comments and HTML cut out. What was
// cut is parsed later, if something asks for it.

import { lastAtOrBefore, type Span } from '../../base/source';
import { limits } from '../limits';
import { bodyEndByIndentation } from './half-typed';
import { isWordCharacter, skipBraces, skipComment, skipHtml, skipString, skipTrivia, UNCLOSED } from './lexical';

export interface Skeleton {
  text: string;
  /** Maps an offset in `text` to one in the source. */
  sourceOffset(offset: number): number;
  /** Comments outside the bodies that were cut, in order. */
  comments: Span[];
  /** `doubtful`: it balances, but a body holds what looks like its neighbour, as when a quote is left open. */
  shape: 'sound' | 'doubtful' | 'unbalanced' | 'too-deep';
}

/** `indentation` is for half-typed code, where brackets and quotes can't be trusted. */
export type BodyEnds = 'brackets' | 'indentation';

const functionHeader = /function\s*(?:&\s*)?(?:[\w\x80-\uffff]+\s*)?\(/iy;
const haltCompiler = /__halt_compiler\s*\(/iy;
const neighbourInside = /\n(?: {0,4}|\t)(?:public function |(?:it|test|describe)\()/;

class Pieces {
  readonly #parts: string[] = [];
  readonly #starts: number[] = [];
  readonly #origins: number[] = [];
  #length = 0;
  #copiedTo: number;

  constructor(
    readonly source: string,
    start: number,
  ) {
    this.#copiedTo = start;
  }

  #add(part: string, origin: number): void {
    if (part === '') return;
    this.#parts.push(part);
    this.#starts.push(this.#length);
    this.#origins.push(origin);
    this.#length += part.length;
  }

  /** The replacement's last character stands for the last one that was cut. */
  replace(start: number, end: number, replacement: string): void {
    this.#add(this.source.slice(this.#copiedTo, start), this.#copiedTo);
    this.#add(replacement, end - replacement.length);
    this.#copiedTo = end;
  }

  finish(end: number): Pick<Skeleton, 'text' | 'sourceOffset'> {
    this.replace(end, end, '');
    const starts = this.#starts;
    const origins = this.#origins;
    return {
      text: this.#parts.join(''),
      sourceOffset(offset: number): number {
        const piece = lastAtOrBefore(starts, offset);
        return (origins[piece] ?? 0) + offset - (starts[piece] ?? 0);
      },
    };
  }
}

/** `code` is a span of PHP code, after any opening tag. */
export function skeletonOf(text: string, code: Span, bodyEnds: BodyEnds): Skeleton {
  const pieces = new Pieces(text, code.start);
  const comments: Span[] = [];
  const halfTyped = bodyEnds === 'indentation';
  /** Function headers whose body has not begun. */
  const headers: { at: number; depth: number }[] = [];
  let shape: Skeleton['shape'] = 'sound';
  let end = code.end;
  let depth = 0;
  let rowMayStart = false;
  let noRowBefore = 0;
  let repairs = 0;

  for (let i = code.start; i < end; ) {
    const character = text.charCodeAt(i);
    if (character <= 32) {
      i++;
      continue;
    }
    if (isWordCharacter(character)) {
      const start = i;
      for (; i < end && isWordCharacter(text.charCodeAt(i)); i++) {
        // The grammar refuses characters beyond U+FFFF in a name; PHP does not.
        if ((text.charCodeAt(i) & 0xf800) === 0xd800) pieces.replace(i, i + 1, '_');
      }
      const length = i - start;
      rowMayStart = length === 5 && text.startsWith('yield', start) && isKeywordAt(text, start);
      if (length === 8 && matchesAt(functionHeader, text, start)) headers.push({ at: start, depth });
      if (length === 15 && matchesAt(haltCompiler, text, start)) end = start;
      continue;
    }

    const afterComment = skipComment(text, i);
    const after = afterComment === i ? skipString(text, i) : afterComment;
    if (after !== i) {
      const swallows = after === UNCLOSED || (character !== 60 && neighbourInside.test(text.slice(i, after)));
      if (after === UNCLOSED && !halfTyped) return { ...pieces.finish(end), comments, shape: 'unbalanced' };
      if (swallows && afterComment === i && shape === 'sound') shape = 'doubtful';
      if (halfTyped && swallows && (after === UNCLOSED || afterComment === i)) {
        if (++repairs > limits.nesting) break;
        const lineEnd = text.indexOf('\n', i);
        const cutTo = lineEnd < 0 ? end : Math.min(lineEnd, end);
        pieces.replace(i, cutTo, afterComment === i ? '(' : ' ');
        i = cutTo;
        continue;
      }
      if (afterComment === i) rowMayStart = false;
      else {
        comments.push({ start: i, end: after });
        pieces.replace(i, after, ' ');
      }
      i = after;
      continue;
    }

    const header = headers.at(-1);
    let next = i + 1;
    if (character === 123 && header && (header.depth === depth || halfTyped)) {
      headers.pop();
      next = repairs > limits.nesting ? UNCLOSED : skipBraces(text, i);
      if (halfTyped) {
        const byIndentation = bodyEndByIndentation(text, header.at, i, next);
        if (byIndentation !== next) repairs++;
        next = Math.min(byIndentation, end);
      } else if (next === UNCLOSED || next > end) return { ...pieces.finish(end), comments, shape: 'unbalanced' };
      else if (shape === 'sound' && bodyEndByIndentation(text, header.at, i, next) !== next) shape = 'doubtful';
      pieces.replace(i + 1, next, '}');
    } else if (character === 91 && rowMayStart && i >= noRowBefore && !halfTyped) {
      const row = constantRow(text, i, end);
      if (row.cut) {
        next = row.end;
        pieces.replace(i + 1, next, ']');
      } else {
        noRowBefore = row.end;
        depth++;
      }
    } else if (character === 40 || character === 91 || character === 123) {
      depth++;
    } else if (character === 41 || character === 93 || character === 125) {
      if (--depth < 0) shape = 'unbalanced';
      if (header && header.depth > depth) headers.pop();
    } else if (character === 59) {
      if (header && (header.depth === depth || halfTyped)) headers.pop();
    } else if (character === 63 && text.charCodeAt(next) === 62) {
      next = Math.min(skipHtml(text, i), end);
      pieces.replace(i, next, ';');
    }
    if (depth > limits.nesting && !halfTyped) return { ...pieces.finish(i), comments, shape: 'too-deep' };
    rowMayStart = next === i + 1 && opensRow(text, i);
    i = next;
  }
  return { ...pieces.finish(end), comments, shape: depth === 0 ? shape : 'unbalanced' };
}

function isKeywordAt(text: string, at: number): boolean {
  const before = text[at - 1];
  return before !== '$' && before !== '\\' && !text.endsWith('->', at) && !text.endsWith('::', at);
}

function matchesAt(keyword: RegExp, text: string, at: number): boolean {
  keyword.lastIndex = at;
  return keyword.test(text) && isKeywordAt(text, at);
}

/** After `[`, `,` or `=>`, a bracket starts an array and never an index. */
export function opensRow(text: string, at: number): boolean {
  const character = text[at];
  return character === ',' || character === '[' || (character === '>' && text[at - 1] === '=');
}

/**
 * An array can be cut when it is not empty and names no variable, so that it means the same whenever it is
 * read. Otherwise `end` says how far the search went, which keeps nested arrays from being searched again.
 */
export function constantRow(text: string, open: number, limit: number): { cut: boolean; end: number } {
  const first = text[skipTrivia(text, open + 1)];
  if (first === ']' || first === '.') return { cut: false, end: open };
  let depth = 0;
  for (let i = open; i < limit; i++) {
    const character = text.charCodeAt(i);
    if (character === 91) depth++;
    else if (character === 36) return { cut: false, end: i };
    else if (character === 93 && --depth === 0) {
      const follower = text[skipTrivia(text, i + 1)];
      return { cut: follower === ',' || follower === ';' || follower === ']', end: i + 1 };
    } else if (character <= 60 || character === 96) {
      const afterComment = skipComment(text, i);
      const after = afterComment === i ? skipString(text, i) : afterComment;
      if (after === UNCLOSED) break;
      if (after === i) continue;
      if (afterComment === i && character !== 39 && text.slice(i, after).includes('$')) return { cut: false, end: i };
      i = after - 1;
    }
  }
  return { cut: false, end: limit };
}
