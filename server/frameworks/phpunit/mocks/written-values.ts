// The class and method names that are written out in the arguments of a call.

import type { Span } from '../../../base/source';
import { resolveName, withoutLeadingSlash } from '../../../php/names';
import { itemsAfter, skipSpace } from '../../../php/syntax/call-chains';
import { type FileFacts, scopeAt } from '../../../php/syntax/facts';
import { bareCodeOf } from '../../../php/syntax/scanning/bare-code';

export interface WrittenName extends Span {
  name: string;
}

/** The arguments of the call whose parenthesis is at `open`, each without its label. */
export function argumentsAt(file: FileFacts, open: number): Span[] {
  const code = bareCodeOf(file).text;
  return itemsAfter(code, open).map(({ start, end }) => {
    const label = /^\w+:(?!:)/.exec(code.slice(start, Math.min(end, start + 40)))?.[0];
    return { start: label ? skipSpace(code, start + label.length) : start, end };
  });
}

/** `Name::class`, or the name in quotes. */
export function classNameIn(file: FileFacts, span: Span | undefined): WrittenName | undefined {
  if (!span) return undefined;
  const [, constant, , quoted] = /^(?:([\w\\]+)::class|(['"])([\w\\]+)\2)$/.exec(file.source.slice(span)) ?? [];
  if (quoted) return { ...span, name: withoutLeadingSlash(quoted.replaceAll('\\\\', '\\')) };
  if (!constant || /^(?:self|static|parent)$/i.test(constant)) return undefined;
  const name = resolveName(scopeAt(file, span.start), constant);
  return { start: span.start, end: span.start + constant.length, name };
}

/** The content of a string literal that is all of `span`, or with `isKey` is the key of an array item. */
export function methodNameIn({ source }: FileFacts, span: Span, isKey = false): WrittenName | undefined {
  const pattern = isKey ? /^(['"])([\w\x80-\uffff]*)\1\s*(?:=>|$)/ : /^(['"])([\w\x80-\uffff]*)\1$/;
  const name = pattern.exec(source.slice(span))?.[2];
  return name === undefined ? undefined : { name, start: span.start + 1, end: span.start + 1 + name.length };
}

/**
 * The names in an array literal, with undefined for each item that is not a string. Returns undefined if it is not an
 * array literal.
 */
export function methodNamesIn(
  file: FileFacts,
  span: Span | undefined,
  areKeys = false,
): (WrittenName | undefined)[] | undefined {
  const code = bareCodeOf(file).text;
  const opener = span && /^(?:\[|array\s*\()/i.exec(code.slice(span.start, span.start + 8))?.[0];
  if (!span || !opener || !/[\])]/.test(code.charAt(span.end - 1))) return undefined;
  const items = itemsAfter(code, span.start + opener.length - 1);
  // More follows the array, as in `[…] + […]`.
  if (/[^\s,]/.test(code.slice(items.at(-1)?.end ?? span.start + opener.length, span.end - 1))) return undefined;
  return items.map((item) => methodNameIn(file, item, areKeys));
}
