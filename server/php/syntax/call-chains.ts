// Reads chains of calls such as `$this->a()->b` from code without comments and strings. This also works for incomplete
// statements.

import type { Span } from '../../base/source';
import { pairedBracket } from './scanning/bare-code';
import { isWordCharacter } from './scanning/lexical';

export interface ChainLink {
  /** A variable with its `$`, a class, a function, a method or a property. */
  name: string;
  start: number;
  /** The offset of its opening parenthesis, if it is called. */
  open: number | undefined;
}

export function skipSpaceBack(code: string, end: number): number {
  let at = end;
  while (at > 0 && code.charCodeAt(at - 1) <= 32) at--;
  return at;
}

export function skipSpace(code: string, start: number): number {
  let at = start;
  while (code.charCodeAt(at) <= 32) at++;
  return at;
}

/** The link that ends at `end`. */
export function linkBefore(code: string, end: number): ChainLink | undefined {
  let at = skipSpaceBack(code, end);
  const open = code[at - 1] === ')' ? pairedBracket(code, at - 1) : undefined;
  if (open === -1) return undefined;
  if (open !== undefined) at = skipSpaceBack(code, open);
  let start = at;
  while (isWordCharacter(code.charCodeAt(start - 1)) || code[start - 1] === '\\') start--;
  if (code[start - 1] === '$') start--;
  return start < at ? { name: code.slice(start, at), start, open } : undefined;
}

/** Where the object or class of a link ends. Undefined for the first link of a chain. */
export function receiverEndOf(code: string, { start }: Pick<ChainLink, 'start'>): number | undefined {
  const at = skipSpaceBack(code, start) - 2;
  if (!code.startsWith('->', at) && !code.startsWith('::', at)) return undefined;
  return code[at - 1] === '?' ? at - 1 : at;
}

const linkName = /\$?[\w\\\x80-\uffff]+/y;
const linkJoint = /\??->|::/y;

/** Where the chain that starts at `start` ends, if it is a whole expression. */
export function chainEndFrom(code: string, start: number): number | undefined {
  for (let at = start; ; at = linkJoint.lastIndex) {
    linkName.lastIndex = skipSpace(code, at);
    if (!linkName.test(code)) return undefined;
    let end = linkName.lastIndex;
    const next = skipSpace(code, end);
    if (code[next] === '(') end = pairedBracket(code, next) + 1;
    if (end === 0) return undefined;
    linkJoint.lastIndex = skipSpace(code, end);
    if (/[;,)\]]/.test(code.charAt(linkJoint.lastIndex))) return end;
    if (!linkJoint.test(code)) return undefined;
  }
}

/** The arguments or array items after the bracket at `open`, without the space around them. */
export function itemsAfter(code: string, open: number): Span[] {
  const items: Span[] = [];
  let start = skipSpace(code, open + 1);
  for (let at = start; at > 0 && at < code.length; at++) {
    const character = code.charAt(at);
    if ('([{'.includes(character)) at = pairedBracket(code, at);
    else if (',;)]}'.includes(character)) {
      if (at > start) items.push({ start, end: skipSpaceBack(code, at) });
      if (character !== ',') break;
      start = skipSpace(code, at + 1);
    }
  }
  return items;
}

/** The opening brackets that are not closed between `from` and `offset`, outermost first. */
export function bracketsAround(code: string, from: number, offset: number): number[] {
  const open: number[] = [];
  for (let at = from; at < offset; at++) {
    const character = code.charCodeAt(at);
    if (character === 40 || character === 91 || character === 123) open.push(at);
    else if (character === 41 || character === 93 || character === 125) open.pop();
  }
  return open;
}
