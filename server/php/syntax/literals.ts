import { decodeBytes, type Place } from '../../base/source';

const simpleEscapes: Record<string, string> = { n: '\n', r: '\r', t: '\t', v: '\v', e: '\x1b', f: '\f' };
const escapeSequence = /((?:\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}))+)|\\u\{([\da-fA-F]{1,6})\}|\\([nrtvef\\$"])/g;

export function singleQuoted(content: string): string {
  return content.includes('\\') ? content.replace(/\\([\\'])/g, '$1') : content;
}

export function doubleQuoted(content: string, inHeredoc = false): string {
  return content.replace(escapeSequence, (whole, bytes?: string, codePoint?: string, character?: string) => {
    if (bytes) {
      const codes = bytes.split('\\').slice(1);
      return decodeBytes(
        Buffer.from(codes.map((code) => (code[0] === 'x' ? parseInt(code.slice(1), 16) : parseInt(code, 8)))),
      );
    }
    if (codePoint) return String.fromCodePoint(Math.min(parseInt(codePoint, 16), 0x10ffff));
    if (character === undefined || (character === '"' && inHeredoc)) return whole;
    return simpleEscapes[character] ?? character;
  });
}

/** The text of a whole heredoc or nowdoc, less the indentation of its closing label. */
function heredocContent(written: string): string {
  const lastBreak = written.lastIndexOf('\n');
  const closer = written.slice(lastBreak + 1);
  const indentation = closer.length - closer.trimStart().length;
  const content = written.slice(written.indexOf('\n') + 1, lastBreak).replace(/\r$/, '');
  return indentation === 0 ? content : content.replace(new RegExp(`(^|\n)[ \t]{0,${indentation}}`, 'g'), '$1');
}

/** The value of a whole heredoc or nowdoc; undefined if a variable is part of it. */
export function heredocValue(written: string): string | undefined {
  const content = heredocContent(written);
  if (/^b?<<<[ \t]*'/i.test(written)) return content;
  const hasVariable = /\$[A-Za-z_{\x80-\uffff]|\{\$/.test(content.replace(/\\./gs, ' '));
  return hasVariable ? undefined : doubleQuoted(content, true);
}

export function integerLiteral(written: string): number {
  const digits = written.replaceAll('_', '');
  return /^0\d/.test(digits) ? parseInt(digits, 8) : Number(digits);
}

/** Text as it must be written inside the string literal that `place` is in. */
export function inQuotesAt({ source, start }: Place, text: string): string {
  return text.replace(source.text[start - 1] === '"' ? /[\\"$]/g : /[\\']/g, '\\$&');
}
