// Normalizes PHP code by removing ordinary comments and needless white space.
import { skipComment, skipHtml, skipString, UNCLOSED } from './lexical';

const notPlainCode = /['"`]|#(?!\[)|\/[/*]|<<<|\?>/g;
const word = String.raw`[\w$\\\x80-\uffff.]`;
const operator = '[-+*/.<>=&|?:!%^#]';
/** White space is kept, as one space, only where the characters around it would otherwise form one token. */
const needlessSpace = new RegExp(` (?!(?<=${word} )${word}|(?<=${operator} )${operator})`, 'g');

/** For code with no strings or comments. `before` and `after` are the characters around it, and are not white space. */
function withoutNeedlessSpace(before: string, code: string, after: string): string {
  if (code === '') return '';
  const squeezed = (before + code.replace(/[\t-\r ]+/g, ' ') + after).replace(needlessSpace, '');
  return squeezed.slice(before.length, squeezed.length - after.length);
}

/** Returns `at` if none starts there. Doc comments are kept, since annotations are in them. */
function endOfPlainComment(text: string, at: number): number {
  const end = skipComment(text, at);
  return end === UNCLOSED || (end > at && /^\/\*\*\s/.test(text.slice(at, at + 4))) ? at : end;
}

/** The end of a string, a doc comment or text outside the PHP tags, all of which are kept as they are. */
function verbatimEnd(text: string, at: number): number {
  const end = text.startsWith('?>', at)
    ? skipHtml(text, at)
    : text[at] === '/'
      ? skipComment(text, at)
      : skipString(text, at);
  return end === UNCLOSED ? text.length : Math.max(end, at + 1);
}

/**
 * `code` starts inside the PHP tags. Line ends count as one kind, since an editor's buffer may differ from its file.
 */
export function normalizedCode(code: string): string {
  const text = code.replaceAll('\r\n', '\n');
  // Such code depends on its position in the file, so comments and white space matter.
  if (/__LINE__|__halt_compiler/i.test(text)) return text;
  let normalized = '';
  let plain = '';
  let before = '';
  for (let at = 0; at < text.length; ) {
    notPlainCode.lastIndex = at;
    const next = notPlainCode.exec(text)?.index ?? text.length;
    plain += text.slice(at, next);
    at = endOfPlainComment(text, next);
    if (at > next) plain += ' ';
    else if (next < text.length) {
      at = verbatimEnd(text, next);
      normalized += withoutNeedlessSpace(before, plain, text.charAt(next)) + text.slice(next, at);
      plain = '';
      before = text.charAt(at - 1);
    }
  }
  return normalized + withoutNeedlessSpace(before, plain, '');
}

/** For a whole file, which starts outside the tags. */
export function normalizedFileCode(text: string): string {
  const start = skipHtml(text, 0);
  return text.slice(0, start) + normalizedCode(text.slice(start));
}
