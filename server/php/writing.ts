// Writes PHP in the style of the file that receives it.

import type { Place, Source, Span } from '../base/source';
import type { ClassFacts, Declaration } from './syntax/facts';

/** Its text takes the place of the span. */
export interface Edit extends Place {
  text: string;
}

export function replacing(place: Place, text: string): Edit {
  return { ...place.source.place(place), text };
}

export function inserting(source: Source, at: number, text: string): Edit {
  return { source, start: at, end: at, text };
}

export function lineEndOf({ text }: Source): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? '\n';
}

export function indentationAt(source: Source, offset: number): string {
  return /^[ \t]*/.exec(source.slice(source.lineSpan(source.lineAt(offset))))?.[0] ?? '';
}

/** One level of indentation, as the class's first method has it. */
export function indentUnit(source: Source, { span, methods }: ClassFacts): string {
  const outer = indentationAt(source, span.start);
  return (methods[0] && indentationAt(source, methods[0].span.start).slice(outer.length)) || '    ';
}

function startsLine(source: Source, offset: number): boolean {
  return source.codeSpan(source.lineAt(offset)).start === offset;
}

export function isIdentifier(text: string): boolean {
  return /^[A-Za-z_\x80-\uffff][\w\x80-\uffff]*$/.test(text);
}

const escapes: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\', '"': '\\"', $: '\\$' };

/** Only ASCII control characters. A character above ASCII depends on the file's encoding, so it cannot be escaped. */
const controlCharacter = /(?=\p{ASCII})\p{Cc}/u;

export function stringLiteral(text: string): string {
  if (!controlCharacter.test(text)) return `'${text.replace(/'|\\(?=['\\]|$)/g, '\\$&')}'`;
  const escaped = (character: string): string =>
    escapes[character] ??
    (controlCharacter.test(character) ? `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}` : character);
  return `"${[...text].map(escaped).join('')}"`;
}

/** What separates a declaration from new code before it: a line end, or a space if other code is on its line. */
function breakBefore(source: Source, offset: number): string {
  return startsLine(source, offset) ? lineEndOf(source) + indentationAt(source, offset) : ' ';
}

export function addingAttributes(source: Source, { span }: Declaration, attributes: readonly string[]): Edit {
  return inserting(
    source,
    span.start,
    attributes.map((text) => `#[${text}]${breakBefore(source, span.start)}`).join(''),
  );
}

export function addingAnnotation(source: Source, { span, docComment }: Declaration, annotation: string): Edit {
  if (!docComment) return inserting(source, span.start, `/** ${annotation} */${breakBefore(source, span.start)}`);
  const newLine = lineEndOf(source) + indentationAt(source, docComment.start);
  const start = docComment.start + source.slice(docComment).slice(0, -2).trimEnd().length;
  return { source, start, end: docComment.end, text: `${newLine} * ${annotation}${newLine} */` };
}

/** Removes spans from a comment, and any lines that become empty. If nothing is left, the comment is removed too. */
export function removingFromComment(source: Source, comment: Span, spans: readonly Span[]): Edit {
  const gap = '\0';
  let text = source.slice(comment);
  for (const { start, end } of spans.toSorted((a, b) => b.start - a.start))
    text = text.slice(0, start - comment.start).replace(/@$/, '') + gap + text.slice(end - comment.start);
  if (/^[\s/*]*$/.test(text.replaceAll(gap, ''))) {
    const space = /^\s*/.exec(source.text.slice(comment.end, comment.end + 200))?.[0] ?? '';
    return { source, start: comment.start, end: comment.end + space.length, text: '' };
  }
  const isBlank = (line: string | undefined): boolean => /^[\s*]*$/.test(line ?? '/');
  const lines = text
    .split(/(?<=\n)/)
    .filter((line) => !line.includes(gap) || !isBlank(line.replaceAll(gap, '')))
    .map((line) => line.replaceAll(` ${gap}`, '').replaceAll(gap, ''));
  const isEdge = (line: string | undefined): boolean => /^\s*(?:\/\*+|\*\/)\s*$/.test(line ?? '');
  const kept = lines.filter(
    (line, at) => !isBlank(line) || !(isEdge(lines[at - 1]) || isEdge(lines[at + 1]) || isBlank(lines[at + 1])),
  );
  return replacing(source.place(comment), kept.join(''));
}
