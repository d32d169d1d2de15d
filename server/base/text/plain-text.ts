// Names and output can hold control characters, which a terminal would obey and a menu can't show.

function spelledOut(character: string): string {
  return `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
}

/** Escapes control characters, except tabs and line feeds. Carriage returns are removed. */
export function escapeControlCharacters(text: string): string {
  return text.replace(/(?![\t\n])\p{Cc}/gu, (character) => (character === '\r' ? '' : spelledOut(character)));
}

/** For a title, a label, or a line of a log. */
export function oneLine(text: string): string {
  return text.replace(/[\t\n\r\u2028\u2029]+/g, ' ').replace(/\p{Cc}/gu, spelledOut);
}
