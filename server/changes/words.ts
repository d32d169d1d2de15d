// Extracts the words by which code can refer to other files. It errs on the side of too many, since an extra word only
// causes an extra test to run.

import { memoizePerObject } from '../base/memoize';
import { foldCase } from '../php/names';

export function wordList(words: Iterable<string>): string {
  return [...new Set(words)].join(' ');
}

/**
 * A function's name gets an opening parenthesis, so that it is not confused with a class or a word of the same name.
 */
export function functionWord(name: string): string {
  return `${foldCase(name)}(`;
}

/** The class, function and constant names in code that has no comments or strings. */
export function namesIn(bareCode: string): string[] {
  const pattern =
    /(?<![\w$\x80-\uffff]|->|::|\bfunction )(?:new\s+[\w\\]*?)?[A-Za-z_\x80-\uffff][\w\x80-\uffff]*(?![\w\\])(?:\s*\()?/g;
  return [...new Set(bareCode.match(pattern))].flatMap((written) => {
    const [, isMade, name = '', isCalled] = /^(new\s+)?(?:.*\\)?([^\s(]*)(\s*\()?$/s.exec(written) ?? [];
    // An attribute with arguments looks like a function call.
    return isCalled && !isMade
      ? [functionWord(name), ...(/^[A-Z]/.test(name) ? [foldCase(name)] : [])]
      : foldCase(name);
  });
}

/** The words of a string or comment that look like the name of a class. */
export function classNamesIn(text: string): string[] {
  const names = text.match(/\b[A-Z]\w*\b(?!\\+\w)|(?<=\\)[a-z]\w{2,}\b(?!\\)|\b[a-z]+_\w*[A-Z]\w*/g);
  return [...new Set(names)].map(foldCase);
}

/**
 * The file names, folder names and extensions in a string literal, given with its quotes. The full name of a PHP file,
 * as in a `require`, refers to that file only, so its extension is left out.
 */
export function pathPartsIn(literal: string): string[] {
  if (literal.length > 300 || literal.includes('\n')) return [];
  const text = literal.slice(1, -1);
  const paths = text.includes(' ') ? text.split(' ').filter((word) => /[/.]\w/.test(word)) : [text];
  return paths
    .flatMap((path) => path.match(/\/?[\w.@+~\x80-\uffff-]+/g) ?? [])
    .filter((part) => /[A-Za-z\x80-\uffff]/.test(part))
    .flatMap((part) => {
      const extension = /^\/\w.*\.php$/.test(part) ? undefined : /[^/](\.\w+)$/.exec(part)?.[1];
      return [part.replace(/^\//, ''), ...(extension ? [extension] : [])];
    });
}

type WordField = 'declares' | 'buildsOn' | 'names' | 'paths' | 'writtenPaths' | 'stateMakers';
type WordLists = Record<WordField, string>;

const setsOf = memoizePerObject((_: WordLists): Partial<Record<WordField, Set<string>>> => ({}));

export function wordsOf(lists: WordLists | undefined, field: WordField): ReadonlySet<string> {
  if (!lists) return new Set();
  const sets = setsOf(lists);
  sets[field] ??= new Set(lists[field] === '' ? [] : lists[field].split(' '));
  return sets[field];
}

export function overlap<Item>(a: ReadonlySet<Item>, b: ReadonlySet<Item>): boolean {
  const [smaller, larger] = a.size < b.size ? [a, b] : [b, a];
  for (const item of smaller) if (larger.has(item)) return true;
  return false;
}
