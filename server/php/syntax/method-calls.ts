// Calls of a method by its name, found in the text: bodies are not parsed.

import type { Span } from '../../base/source';
import { skipComment, skipHtml, skipString } from './lexical';

/** `receiver` is `$this` or the class as written. `name` is an identifier, so it has nothing to escape. */
export function callsOf(text: string, name: string): (Span & { receiver: string })[] {
  const call = new RegExp(`(?<![\\w\\\\$])(?:(\\$this)\\s*\\??->|([\\w\\\\]+)\\s*::)\\s*${name}(?=\\s*\\()`, 'gi');
  let at = skipHtml(text, 0);
  return [...text.matchAll(call)].flatMap((match) => {
    while (at < match.index) at = Math.max(skipComment(text, at), skipString(text, at), at + 1);
    const end = match.index + match[0].length;
    return at === match.index ? [{ start: end - name.length, end, receiver: match[1] ?? match[2] ?? '' }] : [];
  });
}
