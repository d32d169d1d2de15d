// Keeps the rest of a file readable while one part of it is being typed, or uses syntax the grammar lacks.
import { skipString, UNCLOSED } from './lexical';

const neighbour = /(?:public|protected|private|final|abstract|static function|function)\s|\/\*\*|#\[|\w+\(/iy;
const longestHeader = 2000;

function indentationAt(text: string, offset: number): string {
  let start = offset;
  while (start > 0 && text[start - 1] !== '\n' && offset - start < longestHeader) start--;
  let end = start;
  while (text[end] === ' ' || text[end] === '\t') end++;
  return text.slice(start, end);
}

/**
 * Finds the end of the body that opens at `open` from the indentation of its header: after the first `}` at that level,
 * or before the next declaration there. Returns `byBrackets` if the indentation does not contradict it.
 */
export function bodyEndByIndentation(text: string, header: number, open: number, byBrackets: number): number {
  const body = text.slice(open, byBrackets === UNCLOSED ? text.length : byBrackets);
  const lineStart = `\n${indentationAt(text, header)}`;
  let heredoc = body.indexOf('<<<');
  let heredocEnd = 0;
  for (let at = body.indexOf(lineStart); at >= 0; at = body.indexOf(lineStart, at + 1)) {
    // The lines of a heredoc can have any indentation.
    for (; heredoc >= 0 && heredoc < at; heredoc = body.indexOf('<<<', Math.max(heredocEnd, heredoc + 3))) {
      heredocEnd = skipString(body, heredoc);
      if (heredocEnd === UNCLOSED) heredoc = body.length;
    }
    if (at < heredocEnd) continue;
    const first = at + lineStart.length;
    if (body[first] === '}') return open + first + 1;
    if (body.charCodeAt(first) <= 32) continue;
    neighbour.lastIndex = first;
    if (neighbour.test(body)) return Math.max(open + at, open + 1);
  }
  if (byBrackets !== UNCLOSED) return byBrackets;
  const lineEnd = text.indexOf('\n', open);
  return lineEnd < 0 ? text.length : lineEnd;
}

/** What must stand before and after a piece of a file for it to parse alone. */
const surroundings: readonly (readonly [string, string])[] = [
  ['class A {', '}'],
  ['', ''],
  ['', '}'],
  ['class A {', '}}'],
  ['class A { use B {', '}}'],
  ['enum A {', '}'],
  ['if (1) {', ''],
  ['if (1) {', '}'],
];
const pieceEnd = /[;{}][ \t\r]*\n(?!\s*[\]),-])/g;
const mostAttempts = 60;

export interface RepairedCode {
  text: string;
  /** What was blanked out. */
  dropped: string;
}

/** Blanks the lines of a skeleton that stop it from parsing, and closes open blocks. Offsets stay as they are. */
export function repairSkeleton(skeleton: string, parses: (code: string) => boolean): RepairedCode {
  let attempts = 0;
  const fits = (piece: string): boolean => {
    const found = surroundings.some(([before, after]) => parses(`${before}${piece}\n${after}`));
    // Each attempt on a longer piece costs more.
    if (!found) attempts += 1 + (piece.length >> 8);
    return found;
  };
  const mended: RepairedCode = { text: '', dropped: '' };
  let start = 0;
  for (const end of [...[...skeleton.matchAll(pieceEnd)].map((match) => match.index + match[0].length), Infinity]) {
    const piece = skeleton.slice(start, end);
    start = end;
    if (attempts > mostAttempts || /^\}?$/.test(piece.trim()) || fits(piece)) {
      mended.text += piece;
      continue;
    }
    const lines = piece.split('\n');
    const filled = lines.flatMap((line, index) => (line.trim() === '' ? [] : [index])).slice(0, mostAttempts);
    const without = (gone: number[]): string =>
      lines.map((line, index) => (gone.includes(index) ? ' '.repeat(line.length) : line)).join('\n');
    const choices = [...filled.map((line) => [line]), ...filled.slice(1).map((_, count) => filled.slice(0, count + 2))];
    const gone = choices.find((choice) => attempts <= mostAttempts && fits(without(choice))) ?? filled;
    mended.text += without(gone);
    mended.dropped += gone.map((index) => `${lines[index]}\n`).join('');
  }
  for (let closers = ''; closers.length <= 2; closers += '}') {
    if (parses(`${mended.text}\n${closers}`)) return { ...mended, text: `${mended.text}\n${closers}` };
  }
  return mended;
}
