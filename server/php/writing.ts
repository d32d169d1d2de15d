// Writes PHP in the style of the file that receives it.

import type { Place, Source, Span } from '../base/source';
import { fold, type NameScope, namespaceOf, shortName } from './names';
import { type ClassFacts, type Declaration, type FileFacts, scopeAt } from './syntax/facts';
import { skipHtml, skipTrivia } from './syntax/lexical';

/** Replaces its place. */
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

export function stringLiteral(text: string): string {
  if (!/\p{Cc}/u.test(text)) return `'${text.replace(/'|\\(?=['\\]|$)/g, '\\$&')}'`;
  return `"${text.replace(/[\\"$\p{Cc}]/gu, (found) => escapes[found] ?? `\\u{${found.charCodeAt(0).toString(16)}}`)}"`;
}

/** What parts a declaration from what is put before it: a line end, unless it shares its line. */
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

/** Takes spans out of a comment, with the lines that they leave empty; a comment left empty goes too. */
export function removingFromComment(source: Source, comment: Span, spans: readonly Span[]): Edit {
  const gap = '\0';
  let text = source.slice(comment);
  for (const { start, end } of spans.toSorted((a, b) => b.start - a.start))
    text = text.slice(0, start - comment.start) + gap + text.slice(end - comment.start);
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

/** Gives the names by which classes can be written at one place, and then the imports that they need. */
export class Imports {
  readonly #scope: NameScope;
  readonly #added = new Map<string, string>();

  constructor(
    private readonly file: FileFacts,
    offset: number,
  ) {
    this.#scope = scopeAt(file, offset);
  }

  /** The short name if that means the class already, else the full one. */
  existing(className: string): string {
    const { imports, namespace } = this.#scope;
    const imported = imports.find(({ kind, name }) => kind === 'class' && fold(name) === fold(className));
    if (imported) return imported.alias;
    const short = shortName(className);
    return namespaceOf(className) === namespace && !this.#isImported(short) ? short : `\\${className}`;
  }

  #isImported(short: string): boolean {
    return (
      this.#added.has(fold(short)) ||
      this.#scope.imports.some(({ kind, alias }) => kind === 'class' && fold(alias) === fold(short))
    );
  }

  /** Imports the class, unless its short name is taken, or the code uses it for a class of its own namespace. */
  add(className: string): string {
    const short = shortName(className);
    if (this.#added.get(fold(short)) === className) return short;
    const written = this.existing(className);
    const inCode = new RegExp(
      `(?:\\b(?:class|trait|interface|enum|new|extends|instanceof)\\s+${short}\\b|(?<![\\w\\\\$])${short}(?:::|\\s+\\$))`,
    );
    if (!written.startsWith('\\') || this.#isImported(short) || inCode.test(this.file.source.text)) return written;
    this.#added.set(fold(short), className);
    return short;
  }

  edits(): Edit[] {
    const { source } = this.file;
    const eol = lineEndOf(source);
    const order = (name: string): string => fold(name).replaceAll('\\', ' ');
    const added = [...this.#added.values()].sort((a, b) => (order(a) < order(b) ? -1 : 1));
    const { imports } = this.#scope;
    const ofClasses = imports.filter(({ kind }) => kind === 'class');
    const texts = new Map<number, string>();
    for (const name of added) {
      const next = ofClasses.length > 0 ? ofClasses.find((other) => order(other.name) > order(name)) : imports[0];
      const beside = (next ?? ofClasses.at(-1))?.statement;
      const at = next?.statement.start ?? beside?.end ?? this.#headerEnd();
      const indentation = indentationAt(source, beside?.start ?? skipTrivia(source.text, at));
      const before = texts.get(at) ?? (beside ? '' : eol);
      texts.set(at, before + (next ? `use ${name};${eol}${indentation}` : `${eol}${indentation}use ${name};`));
    }
    return [...texts].map(([at, text]) => inserting(source, at, text));
  }

  /** After the namespace, or else after the opening tag and any `declare`. */
  #headerEnd(): number {
    const { text } = this.file.source;
    const tagEnd = skipHtml(text, 0);
    const header = /(?:namespace\b[^;{]*[;{]|declare\s*\([^)]*\)\s*;)/iy;
    header.lastIndex = this.#scope.start || skipTrivia(text, tagEnd);
    return header.test(text) ? header.lastIndex : tagEnd;
  }
}
