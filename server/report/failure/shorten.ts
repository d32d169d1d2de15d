// Shortens long text in the middle, because an assertion's message has its subject first and the expected value last.

/** Moves an offset inside a surrogate pair to the start of the pair. */
export function toCharacterBoundary(text: string, offset: number): number {
  return /[\udc00-\udfff]/.test(text[offset] ?? '') ? offset - 1 : offset;
}

/** At most `most` characters, of which the share `headShare` comes from the start. */
export function shortened(text: string, most: number, headShare = 0.5): string {
  if (text.length <= most) return text;
  const head = Math.floor((most - 1) * headShare);
  const tail = text.slice(text.length - (most - 1 - head)).replace(/^[\udc00-\udfff]/, '');
  return `${text.slice(0, toCharacterBoundary(text, head))}…${tail}`;
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

/** The most lines and columns of text to show. */
export interface TextLimits {
  lines: number;
  columns: number;
}

export const textLimits = {
  diagnostic: { lines: 16, columns: 160 },
  terminal: { lines: 40, columns: 240 },
  whole: { lines: Infinity, columns: Infinity },
} satisfies Record<string, TextLimits>;

export function withoutMiddleLines(lines: string[], most: number): string[] {
  if (lines.length <= most + 1) return lines;
  const half = Math.floor(most / 2);
  return [...lines.slice(0, half), `… ${lines.length - 2 * half} more lines …`, ...lines.slice(-half)];
}

export function fitted(text: string, { lines, columns }: TextLimits): string {
  return withoutMiddleLines(text.split('\n'), lines)
    .map((line) => shortened(line, columns))
    .join('\n');
}
