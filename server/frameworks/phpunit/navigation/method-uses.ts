// Finds the places where a file's code names a method: calls, callables and trait aliases.

import { contains, type Place, type Span } from '../../../base/source';
import type { ResolvedClass } from '../../../index/classes';
import type { Hierarchy } from '../../../index/hierarchy';
import { foldCase, resolveName, withoutLeadingSlash } from '../../../php/names';
import { type FileFacts, scopeAt } from '../../../php/syntax/facts';
import { bareCodeOf, pairedBracket, wordPattern } from '../../../php/syntax/scanning/bare-code';

/** The class that a method is called on. `foreign` means that it was not found, so it is not one of the project's. */
export type Receiver = ResolvedClass | 'foreign' | 'unknown';

export interface MethodUse {
  file: FileFacts;
  /** The place of the method's name alone. */
  place: Place;
  /** `string` is a string that holds just the name, and may or may not be meant as a method's. */
  receiver: Receiver | 'string';
}

/** How many characters before a name are examined to find out how it is used. */
const reach = 400;
const className = String.raw`[\w\\\x80-\uffff]+`;
const ownClass = /(?:\$this|(?<![\w$\\])(?:self|static|parent|__CLASS__))$/i;
const staticClass = new RegExp(`(?<![\\w$>:\\\\])${className}$`);
const instantiation = new RegExp(String.raw`^\(*\s*new\s+(${className})`, 'i');
/**
 * What precedes a class-and-method pair: the `[` or `array(` of a callable, `method_exists(` or `ReflectionMethod(`.
 */
const pairOpener = /(?:\[|\b(?:array|method_exists|ReflectionMethod)\s*\()\s*$/i;

class UseFinder {
  readonly #code: string;

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly file: FileFacts,
    private readonly name: string,
  ) {
    this.#code = bareCodeOf(file).text;
  }

  #before(end: number): string {
    return this.#code.slice(Math.max(end - reach, 0), end);
  }

  /** Where the match of `pattern` that ends at `end` starts. The pattern must end with `$`. */
  #startOf(pattern: RegExp, end: number): number | undefined {
    const found = pattern.exec(this.#before(end));
    return found ? end - found[0].length : undefined;
  }

  #classCalled(written: string, at: number, followsImports = true): Receiver {
    if (/^(?:\$this|self|static|parent|__CLASS__)$/i.test(written))
      return this.hierarchy.classAround(this.file, at) ?? 'unknown';
    const name = followsImports ? resolveName(scopeAt(this.file, at), written) : withoutLeadingSlash(written);
    return this.hierarchy.named(name, this.file) ?? 'foreign';
  }

  /** The class of the `new` expression that starts at `start`, if one does. */
  #instantiatedAt(start: number): Receiver {
    const found = instantiation.exec(this.#code.slice(start, start + reach));
    if (!found?.[1]) return 'unknown';
    if (foldCase(found[1]) !== 'class') return this.#classCalled(found[1], start);
    const keyword = start + found[0].search(/new/i);
    return this.hierarchy.classesIn(this.file).find(({ facts }) => facts.span.start === keyword) ?? 'unknown';
  }

  /** The class of a variable. It is known only if the enclosing method assigns it once, to a new object. */
  #heldBy(variable: string, at: number): Receiver {
    const method = this.hierarchy.classAround(this.file, at)?.facts.methods.find(({ span }) => contains(span, at));
    if (!method || method.parameters.some(({ name }) => `$${name}` === variable)) return 'unknown';
    const writes = new RegExp(
      `\\b(?:as|fn|function)\\b[^;{]*?\\${variable}\\b|\\${variable}\\s*(?:\\?\\?)?=(?![=>])\\s*`,
      'g',
    );
    const [only, ...more] = this.#code.slice(method.span.start, method.span.end).matchAll(writes);
    if (!only || more.length > 0) return 'unknown';
    const start = method.span.start + only.index + only[0].length;
    // In `new A()->b()` or `(new A)->b()`, the variable holds something else.
    const value = this.#code.slice(start, method.span.end);
    return /^new\s+class\b|^new\b[^;>]*;/i.test(value) ? this.#instantiatedAt(start) : 'unknown';
  }

  /** The class of the expression that ends at `offset`, and where that expression starts. */
  #receiverBefore(offset: number): { receiver: Receiver; start: number } {
    const end = this.#startOf(/(?:::\s*class)?\s*$/i, offset) ?? offset;
    const literal = bareCodeOf(this.file).strings.find((string) => string.end === end);
    if (literal) return { receiver: this.#classInString(this.#contentOf(literal)), start: literal.start };
    if (this.#code[end - 1] === ')') {
      const open = pairedBracket(this.#code, end - 1);
      const start = this.#startOf(new RegExp(`\\bnew\\s+${className}\\s*$`, 'i'), open) ?? open;
      const isCall =
        start === open && /[\w\])]\s*$/.test(this.#before(open).replace(/\b(?:return|yield|from)\s*$/i, ''));
      return { receiver: isCall ? 'unknown' : this.#instantiatedAt(start), start };
    }
    const named = this.#startOf(ownClass, end) ?? this.#startOf(staticClass, end);
    if (named !== undefined) {
      const receiver = this.#classCalled(this.#code.slice(named, end), named);
      return { receiver, start: this.#startOf(/\bnew\s+$/i, named) ?? named };
    }
    const start = this.#startOf(/(?<![:>$])\$\w+$/, end);
    return start === undefined
      ? { receiver: 'unknown', start: end }
      : { receiver: this.#heldBy(this.#code.slice(start, end), start), start };
  }

  #contentOf({ start, end }: Span): Span {
    return { start: start + 1, end: end - 1 };
  }

  #classInString(span: Span): Receiver {
    return this.#classCalled(this.file.source.slice(span).replaceAll('\\\\', '\\'), span.start, false);
  }

  #isInTraitRule({ start, end }: Span): boolean {
    const facts = this.hierarchy.classAround(this.file, start)?.facts;
    if (!facts || facts.traitRules.length === 0 || facts.methods.some(({ span }) => contains(span, start)))
      return false;
    return (
      /^\s+(?:as|insteadof)\b/i.test(this.#code.slice(end, end + reach)) ||
      /\bas\s+(?:(?:public|protected|private)\s+)?$/i.test(this.#before(start))
    );
  }

  #receiverOfWord(word: Span): Receiver | undefined {
    if (this.#isInTraitRule(word)) return this.hierarchy.classAround(this.file, word.start);
    const operator = this.#startOf(/(?:\??->|::)\s*$/, word.start);
    if (operator === undefined || !/^\s*\(/.test(this.#code.slice(word.end, word.end + reach))) return undefined;
    return this.#receiverBefore(operator).receiver;
  }

  /** `'A::name'`, `A::class . '::name'`, `[$a, 'name']`, or `'name'` alone. */
  #receiverOfString(string: Span, word: Span): MethodUse['receiver'] | undefined {
    const prefix = this.file.source.slice({ start: string.start + 1, end: word.start });
    if (prefix === '::') {
      const dot = this.#startOf(/\.\s*$/, string.start);
      return dot === undefined ? undefined : this.#receiverBefore(dot).receiver;
    }
    if (prefix.endsWith('::')) return this.#classInString({ start: string.start + 1, end: word.start - 2 });
    if (prefix !== '' || /^\s*=>/.test(this.#code.slice(string.end, string.end + reach))) return undefined;
    const comma = this.#startOf(/,\s*$/, string.start);
    const first = comma === undefined ? undefined : this.#receiverBefore(comma);
    return first && pairOpener.test(this.#before(first.start)) ? first.receiver : 'string';
  }

  find(): MethodUse[] {
    const { file, name } = this;
    const { strings } = bareCodeOf(file);
    return [...file.source.text.matchAll(wordPattern(name))].flatMap(({ index: start }) => {
      const word = { start, end: start + name.length };
      const isCode = this.#code[start] !== ' ';
      const string = isCode ? undefined : strings.find(({ end }) => end === word.end + 1);
      const receiver = isCode ? this.#receiverOfWord(word) : string && this.#receiverOfString(string, word);
      return receiver ? [{ file, place: file.source.place(word), receiver }] : [];
    });
  }
}

/** The uses of any class's method of this name. Declarations, annotations and attributes are not included. */
export function methodUsesIn(hierarchy: Hierarchy, file: FileFacts, name: string): MethodUse[] {
  return new UseFinder(hierarchy, file, name).find();
}
