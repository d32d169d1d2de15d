// Builds a "skeleton" of PHP code that is quick to parse: function bodies, constant inner arrays, heredocs, comments
// and HTML are cut out. They are parsed later if they are needed.

import { lastAtOrBefore, type Span } from '../../../base/source';
import { limits } from '../../limits';
import { bodyEndByIndentation } from './half-typed';
import { isWordCharacter, skipBraces, skipComment, skipHtml, skipString, skipTrivia, UNCLOSED } from './lexical';

export interface Skeleton {
  text: string;
  /** Maps an offset in `text` to one in the source. */
  sourceOffset(offset: number): number;
  /** Comments outside the bodies that were cut, in order. */
  comments: Span[];
  /** `doubtful`: brackets balance, but a body seems to contain the next declaration, as when a quote is left open. */
  shape: 'sound' | 'doubtful' | 'unbalanced' | 'too-deep';
}

/** How the end of a body is found. `indentation` is for half-typed code, where brackets and quotes can't be trusted. */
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

/** One pass over the code. Each `take` method is given where a token starts, and returns where to go on. */
class Scanner {
  readonly #pieces: Pieces;
  readonly #comments: Span[] = [];
  /** The `function` keywords whose body has not begun, each with the depth of the brackets around it. */
  readonly #headers: { at: number; depth: number }[] = [];
  #shape: Skeleton['shape'] = 'sound';
  #end: number;
  #depth = 0;
  /** Whether a `[` here would open an array, and not an index. */
  #itemMayStart = false;
  /** Arrays that start before this offset are known to name a variable. */
  #noConstantArrayBefore = 0;
  /** How often the indentation has overruled a bracket or a quote. */
  #repairs = 0;
  /** Set when scanning further would be useless. */
  #finalShape: Skeleton['shape'] | undefined;

  constructor(
    private readonly text: string,
    private readonly code: Span,
    private readonly isHalfTyped: boolean,
  ) {
    this.#pieces = new Pieces(text, code.start);
    this.#end = code.end;
  }

  scan(): Skeleton {
    const { text } = this;
    for (let at = this.code.start; at < this.#end; ) {
      const character = text.charCodeAt(at);
      if (character <= 32) at++;
      else if (isWordCharacter(character)) at = this.#takeWord(at);
      else at = this.#takeComment(at) ?? this.#takeString(at) ?? this.#takeSign(at);
    }
    const shape = this.#finalShape ?? (this.#depth === 0 ? this.#shape : 'unbalanced');
    return { ...this.#pieces.finish(this.#end), comments: this.#comments, shape };
  }

  #giveUp(shape: Skeleton['shape']): number {
    this.#finalShape = shape;
    return this.#end;
  }

  #doubt(): void {
    if (this.#shape === 'sound') this.#shape = 'doubtful';
  }

  #takeWord(start: number): number {
    const { text } = this;
    let end = start;
    for (; end < this.#end && isWordCharacter(text.charCodeAt(end)); end++) {
      // The grammar refuses characters beyond U+FFFF in a name; PHP does not.
      if ((text.charCodeAt(end) & 0xf800) === 0xd800) this.#pieces.replace(end, end + 1, '_');
    }
    const length = end - start;
    this.#itemMayStart = length === 'yield'.length && text.startsWith('yield', start) && isKeywordAt(text, start);
    if (length === 'function'.length && matchesAt(functionHeader, text, start))
      this.#headers.push({ at: start, depth: this.#depth });
    if (length === '__halt_compiler'.length && matchesAt(haltCompiler, text, start)) this.#end = start;
    return end;
  }

  #takeComment(start: number): number | undefined {
    const end = skipComment(this.text, start);
    if (end === start) return undefined;
    if (end === UNCLOSED) return this.#takeUnclosed(start, ' ');
    this.#comments.push({ start, end });
    this.#pieces.replace(start, end, ' ');
    return end;
  }

  #takeString(start: number): number | undefined {
    const end = skipString(this.text, start);
    if (end === start) return undefined;
    if (end === UNCLOSED) return this.#takeUnclosed(start, '(');
    if (this.text[start] === '<') {
      // The grammar can read past the end of a nowdoc and report no error, so it is shown an empty string instead.
      this.#pieces.replace(start, start + 1, "'");
      this.#pieces.replace(start + 1, end, "'");
    } else if (neighbourInside.test(this.text.slice(start, end))) {
      this.#doubt();
      if (this.isHalfTyped) return this.#takeUnclosed(start, '(');
    }
    this.#itemMayStart = false;
    return end;
  }

  /** In half-typed code, a string or comment that is left open costs only the rest of its line. */
  #takeUnclosed(start: number, replacement: string): number {
    if (!this.isHalfTyped) return this.#giveUp('unbalanced');
    if (++this.#repairs > limits.nesting) return this.#end;
    const lineEnd = this.text.indexOf('\n', start);
    const end = lineEnd < 0 ? this.#end : Math.min(lineEnd, this.#end);
    this.#pieces.replace(start, end, replacement);
    return end;
  }

  #takeSign(at: number): number {
    const next = this.#afterSign(at);
    if (this.#depth > limits.nesting && !this.isHalfTyped) {
      this.#end = at;
      return this.#giveUp('too-deep');
    }
    this.#itemMayStart = next === at + 1 && opensItem(this.text, at);
    return next;
  }

  #afterSign(at: number): number {
    const header = this.#headers.at(-1);
    const endsHeader = header !== undefined && (header.depth === this.#depth || this.isHalfTyped);
    switch (this.text[at]) {
      case '{':
        if (endsHeader) return this.#takeBody(header.at, at);
        this.#depth++;
        break;
      case '[':
        return this.#takeSquareBracket(at);
      case '(':
        this.#depth++;
        break;
      case ')':
      case ']':
      case '}':
        if (--this.#depth < 0) this.#shape = 'unbalanced';
        if (header && header.depth > this.#depth) this.#headers.pop();
        break;
      case ';':
        if (endsHeader) this.#headers.pop();
        break;
      case '?':
        if (this.text[at + 1] === '>') return this.#takeHtml(at);
    }
    return at + 1;
  }

  #takeBody(header: number, open: number): number {
    const { text } = this;
    this.#headers.pop();
    let end = this.#repairs > limits.nesting ? UNCLOSED : skipBraces(text, open);
    if (this.isHalfTyped) {
      const byIndentation = bodyEndByIndentation(text, header, open, end);
      if (byIndentation !== end) this.#repairs++;
      end = Math.min(byIndentation, this.#end);
    } else if (end === UNCLOSED || end > this.#end) return this.#giveUp('unbalanced');
    else if (this.#shape === 'sound' && bodyEndByIndentation(text, header, open, end) !== end) this.#doubt();
    this.#pieces.replace(open + 1, end, '}');
    return end;
  }

  #takeSquareBracket(open: number): number {
    if (this.#itemMayStart && open >= this.#noConstantArrayBefore && !this.isHalfTyped) {
      const { cut, end } = constantArray(this.text, open, this.#end);
      if (cut) {
        this.#pieces.replace(open + 1, end, ']');
        return end;
      }
      this.#noConstantArrayBefore = end;
    }
    this.#depth++;
    return open + 1;
  }

  /** A closing tag ends a statement, as a semicolon does. */
  #takeHtml(closingTag: number): number {
    const end = Math.min(skipHtml(this.text, closingTag), this.#end);
    this.#pieces.replace(closingTag, end, ';');
    return end;
  }
}

/** `code` is a span of PHP code, after any opening tag. */
export function skeletonOf(text: string, code: Span, bodyEnds: BodyEnds): Skeleton {
  return new Scanner(text, code, bodyEnds === 'indentation').scan();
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
export function opensItem(text: string, at: number): boolean {
  const character = text[at];
  return character === ',' || character === '[' || (character === '>' && text[at - 1] === '=');
}

/**
 * An array can be cut when it is not empty and names no variable, so that it means the same whenever it is
 * read. Otherwise `end` says how far the search went, which keeps nested arrays from being searched again.
 */
export function constantArray(text: string, open: number, limit: number): { cut: boolean; end: number } {
  const first = text[skipTrivia(text, open + 1)];
  if (first === ']' || first === '.') return { cut: false, end: open };
  let depth = 0;
  for (let i = open; i < limit; i++) {
    const character = text.charCodeAt(i);
    if (character === 91) depth++;
    else if (character === 93 && --depth === 0) return { cut: isItemEnd(text, i + 1), end: i + 1 };
    else if (character <= 60 || character === 96) {
      const after = skipConstantToken(text, i);
      if (after === undefined) return { cut: false, end: i };
      if (after === UNCLOSED) break;
      i = after - 1;
    }
  }
  return { cut: false, end: limit };
}

/** An array that anything else follows is part of a larger expression. */
function isItemEnd(text: string, at: number): boolean {
  const follower = text[skipTrivia(text, at)];
  return follower === ',' || follower === ';' || follower === ']';
}

/** Skips one character, comment or string. Returns undefined for a variable, or a string that may contain one. */
function skipConstantToken(text: string, at: number): number | undefined {
  if (text[at] === '$') return undefined;
  const afterComment = skipComment(text, at);
  if (afterComment !== at) return afterComment;
  const after = skipString(text, at);
  if (after === at) return at + 1;
  return after !== UNCLOSED && text[at] !== "'" && text.slice(at, after).includes('$') ? undefined : after;
}
