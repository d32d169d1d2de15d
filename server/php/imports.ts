// Names classes in new code, and imports them where that changes the meaning of no other name.

import type { Span } from '../base/source';
import { foldCase, type Import, type NameScope, namespaceOf, shortName } from './names';
import { type FileFacts, scopeAt } from './syntax/facts';
import { bareCodeOf } from './syntax/scanning/bare-code';
import { skipHtml, skipTrivia } from './syntax/scanning/lexical';
import { type Edit, indentationAt, inserting, lineEndOf } from './writing';

/**
 * Matches a word that is not a variable, a member or a later segment of a name, with the text that shows whether it is
 * a function.
 */
const leadingWord = /(\bnew\s+|\bfunction\s+&?|->\s*|::\s*)?(?<![\w\x80-\uffff$\\])([\w\x80-\uffff]+)(\s*\()?/gi;
/** Where other tools read class names in a doc comment: a type after its tag, or a tag in Doctrine's style. */
const nameInComment =
  /@(?:[\w-]*-)?(?:var|param|return|throws|see|mixin|method|property[\w-]*|extends|implements|use)[ \t]+((?:[^\s,]|, ?)+)|@([A-Z]\w*)/g;

/** The lower-cased first segments of all possible class names in a span of the file, except those at `meant`. */
function namesIn(file: FileFacts, span: Span, meant: readonly Span[]): Set<string> {
  const code = bareCodeOf(file).text.slice(span.start, span.end);
  const { imports } = scopeAt(file, span.start);
  const attributes = [...code.matchAll(/#\[[^;{]*/g)].map(({ index, 0: found }) => ({
    start: index,
    end: index + found.length,
  }));
  const isWithin = (spans: readonly Span[], at: number): boolean =>
    spans.some(({ start, end }) => start <= at && at < end);
  const passedOver = [...meant, ...imports.map(({ statement }) => statement)];
  const names = new Set<string>();
  for (const { index, 1: before, 2: word = '', 3: bracket } of code.matchAll(leadingWord)) {
    const isClass = before ? /^new/i.test(before) : !bracket || isWithin(attributes, index);
    if (isClass && !names.has(foldCase(word)) && !isWithin(passedOver, span.start + index)) names.add(foldCase(word));
  }
  for (const [, type, tag] of file.source.slice(span).matchAll(nameInComment))
    for (const word of (type ?? tag ?? '').match(/(?<![\w$\\:])\w+/g) ?? []) names.add(foldCase(word));
  return names;
}

/** Decides how class names are written at one place in a file, and collects the imports that they need. */
export class Imports {
  readonly #scope: NameScope;
  /** An import holds only for the code after it. */
  readonly #inForce: Import[];
  /** Maps each lower-case short name to its class. */
  readonly #added = new Map<string, string>();
  /** The lower-case short names that were used for classes in the file's own namespace. */
  readonly #givenOut = new Set<string>();
  #namesInCode: Set<string> | undefined;

  /** `meant` are names in the file that stand for the classes to be imported, though they don't resolve to them yet. */
  constructor(
    private readonly file: FileFacts,
    offset: number,
    private readonly meant: readonly Span[] = [],
  ) {
    this.#scope = scopeAt(file, offset);
    this.#inForce = this.#scope.imports.filter(({ statement }) => statement.end <= offset);
  }

  /** The short name if that means the class already, else the full one. */
  existing(className: string): string {
    const imported = this.#inForce.find(({ kind, name }) => kind === 'class' && foldCase(name) === foldCase(className));
    if (imported) return imported.alias;
    const short = shortName(className);
    if (namespaceOf(className) !== this.#scope.namespace || this.#isImported(short)) return `\\${className}`;
    this.#givenOut.add(foldCase(short));
    return short;
  }

  #isImported(short: string): boolean {
    return (
      this.#added.has(foldCase(short)) ||
      this.#scope.imports.some(({ kind, alias }) => kind === 'class' && foldCase(alias) === foldCase(short))
    );
  }

  #isInUse(short: string): boolean {
    const { scopes, source } = this.file;
    const { start } = this.#scope;
    const end = scopes.find((other) => other.start > start)?.start ?? source.text.length;
    this.#namesInCode ??= namesIn(this.file, { start: Math.max(start, this.#headerEnd()), end }, this.meant);
    return this.#givenOut.has(foldCase(short)) || this.#namesInCode.has(foldCase(short));
  }

  /** Imports the class, unless its short name is taken, or the file uses it for something of its own namespace. */
  add(className: string): string {
    const short = shortName(className);
    if (this.#added.get(foldCase(short)) === className) return short;
    const written = this.existing(className);
    if (!written.startsWith('\\') || this.#isImported(short) || this.#isInUse(short)) return written;
    this.#added.set(foldCase(short), className);
    return short;
  }

  edits(): Edit[] {
    const { source } = this.file;
    const eol = lineEndOf(source);
    const order = (name: string): string => foldCase(name).replaceAll('\\', ' ');
    const added = [...this.#added.values()].sort((a, b) => (order(a) < order(b) ? -1 : 1));
    // If a closing tag ends the import, the text after it is not PHP.
    const imports = this.#inForce.filter(({ statement }) => source.text[statement.end - 1] === ';');
    const ofClasses = imports.filter(({ kind }) => kind === 'class');
    const texts = new Map<number, string>();
    for (const name of added) {
      const next = ofClasses.length > 0 ? ofClasses.find((other) => order(other.name) > order(name)) : imports[0];
      const beside = (next ?? ofClasses.at(-1))?.statement;
      const at = next?.statement.start ?? this.#afterComment(beside?.end ?? this.#headerEnd());
      const indentation = indentationAt(source, beside?.start ?? skipTrivia(source.text, at));
      const before = texts.get(at) ?? (beside ? '' : eol);
      texts.set(at, before + (next ? `use ${name};${eol}${indentation}` : `${eol}${indentation}use ${name};`));
    }
    return [...texts].map(([at, text]) => inserting(source, at, text));
  }

  /** Returns the offset after a `//` comment, so that the comment stays on its line. */
  #afterComment(offset: number): number {
    const comment = /[ \t]*\/\/(?:(?!\?>).)*(?=[\r\n])/y;
    comment.lastIndex = offset;
    return comment.test(this.file.source.text) ? comment.lastIndex : offset;
  }

  /** After the namespace, or else after the opening tag and every `declare`. */
  #headerEnd(): number {
    const header = /\s*(?:namespace\b[^;{]*[;{]|(?:declare\s*\([^)]*\)\s*;\s*)*declare\s*\([^)]*\)\s*;)/iy;
    const start = this.#scope.start || skipHtml(this.file.source.text, 0);
    header.lastIndex = start;
    return header.test(bareCodeOf(this.file).text) ? header.lastIndex : start;
  }
}
