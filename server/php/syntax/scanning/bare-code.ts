// A file's code without its comments, strings and HTML, for searches that must reach into function bodies.

import { memoizePerObject } from '../../../base/memoize';
import type { Span } from '../../../base/source';
import type { FileFacts } from '../facts';
import { skipBraces, skipComment, skipHtml, skipString, UNCLOSED } from './lexical';

export interface BareCode {
  /**
   * It has the same length as the source. A string keeps its first and last character, and its interpolated variables.
   */
  text: string;
  /** Where the strings are, with their quotes. */
  strings: Span[];
}

const blanks = ({ start, end }: Span): string => ' '.repeat(end - start);

function blankedString(text: string, { start, end }: Span): string {
  if (text[start] === "'" && end - start > 1) return `'${' '.repeat(end - start - 2)}${text[end - 1]}`;
  const written = text.slice(start, end);
  const interpolations = /\\.|\{\$|\$[\w\x80-\uffff]+/gs;
  let kept = written.charAt(0);
  if (!/^(?:'|<<<[ \t]*')/.test(written)) {
    for (let found = interpolations.exec(written); found; found = interpolations.exec(written)) {
      if (found[0].startsWith('\\')) continue;
      if (found[0] === '{$') interpolations.lastIndex = Math.max(skipBraces(written, found.index), found.index + 1);
      kept = kept.padEnd(found.index) + written.slice(found.index, interpolations.lastIndex);
    }
  }
  return (
    kept.padEnd(written.length - 1).slice(0, written.length - 1) + (written.startsWith('<') ? "'" : written.at(-1))
  );
}

export const bareCodeOf = memoizePerObject(({ source: { text } }: FileFacts): BareCode => {
  const strings: Span[] = [];
  const openers = /["'`#]|\/[/*]|<<<|\?>/g;
  openers.lastIndex = skipHtml(text, 0);
  let bare = ' '.repeat(openers.lastIndex);
  for (let found = openers.exec(text); found; found = openers.exec(text)) {
    const start = found.index;
    const isString = `"'\`<`.includes(text.charAt(start));
    const after = found[0] === '?>' ? skipHtml(text, start) : (isString ? skipString : skipComment)(text, start);
    if (after === start) continue;
    const span = { start, end: after === UNCLOSED ? text.length : after };
    bare += text.slice(bare.length, start) + (isString ? blankedString(text, span) : blanks(span));
    if (isString) strings.push(span);
    openers.lastIndex = span.end;
  }
  return { text: bare + text.slice(bare.length), strings };
});

/**
 * In bare code, the offset of the bracket that pairs with the one at `at`, which may open or close; -1 if none does.
 */
export function pairedBracket(code: string, at: number): number {
  const step = '([{'.includes(code.charAt(at)) ? 1 : -1;
  for (let i = at, depth = 0; i >= 0 && i < code.length; i += step) {
    const character = code.charCodeAt(i);
    if (character === 40 || character === 91 || character === 123) depth++;
    else if (character === 41 || character === 93 || character === 125) depth--;
    if (depth === 0) return i;
  }
  return -1;
}

/** Matches `name` as a whole word that is not a variable. It is an identifier, so it needs no escaping. */
export function wordPattern(name: string): RegExp {
  return new RegExp(`(?<![\\w\\x80-\\uffff$])${name}(?![\\w\\x80-\\uffff])`, 'gi');
}
