// PHP's common pure functions. Each gives up, with `cannotEvaluate`, on any use whose result it does not reproduce exactly.
import { posix } from 'node:path';
import { limits } from '../limits';
import { identical } from './operators';
import { cannotEvaluate } from './program';
import {
  type ArrayEntry,
  entriesOf,
  is,
  type Key,
  PhpArray,
  toBoolean,
  toKey,
  toText,
  typeOf,
  type Value,
} from './values';

type Caller = (callable: Value, args: Value[]) => Value;
type PhpFunction = (args: Value[], call: Caller) => Value;

function sure<T>(value: T | undefined): T {
  if (value === undefined) throw cannotEvaluate;
  return value;
}

const text = (value: Value | undefined): string => sure(toText(value));
const key = (value: Value | undefined): Key => sure(is(value, 'float') ? undefined : toKey(value));
const integer = (value: Value | undefined): number => sure(typeof value === 'number' ? value : undefined);
const entries = (value: Value | undefined): ArrayEntry[] => sure(is(value, 'array') ? value.entries : undefined);
const values = (value: Value | undefined): Value[] => entries(value).map((entry) => entry.value);
const flag = (value: Value | undefined, absent: boolean): boolean =>
  value === undefined ? absent : sure(toBoolean(value));
const atMost = (count: number, limit: number): number => sure(count >= 0 && count <= limit ? count : undefined);

/** Gives up on text beyond ASCII, for the functions that count bytes or depend on the locale. */
function ascii(value: Value | undefined): string {
  return sure(/[\x80-\uffff]/.test(text(value)) ? undefined : text(value));
}

function merged(...lists: ArrayEntry[][]): PhpArray {
  const array = new PhpArray();
  for (const list of lists) array.merge(list);
  return array;
}

function renumbered(list: ArrayEntry[]): PhpArray {
  return PhpArray.of(list.map((entry, index) => ({ ...entry, key: index })));
}

function trimmed([subject, characters = ' \t\n\r\0\v']: Value[], left: boolean, right: boolean): string {
  const [whole, set] = [text(subject), ascii(characters)];
  if (set.includes('..')) throw cannotEvaluate;
  let [start, end] = [0, whole.length];
  while (left && start < end && set.includes(whole.charAt(start))) start++;
  while (right && start < end && set.includes(whole.charAt(end - 1))) end--;
  return whole.slice(start, end);
}

function sprintf([format, ...args]: Value[]): string {
  let next = 0;
  let total = 0;
  return text(format).replace(/%(?:(\d)\$)?(0\d)?(.?)/gs, (_, position?: string, width?: string, type?: string) => {
    if (type === '%') return '%';
    const value = args[position ? Number(position) - 1 : next++];
    const isPlain = type === 'd' ? !width || integer(value) >= 0 : type === 's' && !width;
    if (!isPlain) throw cannotEvaluate;
    const part = type === 's' ? text(value) : String(integer(value)).padStart(Number(width ?? 0), '0');
    total = atMost(total + part.length, limits.stringLength);
    return part;
  });
}

function range([from, to, step = 1]: Value[]): PhpArray {
  const letters = [from, to].every((end) => typeof end === 'string' && /^[A-Za-z]$/.test(end));
  const [first = 0, last = 0] = [from, to].map((end) => (letters ? text(end).charCodeAt(0) : integer(end)));
  const by = atMost(integer(step) - 1, Math.max(Math.abs(last - first) - 1, 0)) + 1;
  const length = atMost(Math.floor(Math.abs(last - first) / by) + 1, limits.dataSets);
  const codes = Array.from({ length }, (_, index) => first + index * by * Math.sign(last - first));
  return PhpArray.list(letters ? codes.map((code) => String.fromCharCode(code)) : codes);
}

function sliceBounds(length: number, offset: Value | undefined, count: Value | undefined): [number, number] {
  const start = integer(offset) < 0 ? Math.max(length + integer(offset), 0) : integer(offset);
  if (count === undefined || count === null) return [start, length];
  return [start, integer(count) < 0 ? Math.max(length + integer(count), 0) : start + integer(count)];
}

function replace([search, replacement, subject]: Value[]): string {
  const searches = is(search, 'array') ? values(search) : [search];
  return searches.reduce<string>((result, needle, index) => {
    const by = text(is(replacement, 'array') ? (values(replacement)[index] ?? '') : replacement);
    if (text(needle) === '') return result;
    const parts = result.split(text(needle));
    atMost(parts.length * by.length, limits.stringLength);
    return parts.join(by);
  }, text(subject));
}

function isType(type: string): PhpFunction {
  return ([value = null]) => sure(is(value, 'unknown') ? undefined : typeOf(value) === type);
}

/** For each name, the most arguments that are understood, and the function that stands in for PHP's. */
const functions: Record<string, [number, PhpFunction]> = {
  array_merge: [Infinity, (arrays) => merged(...arrays.map(entries))],
  array_replace: [Infinity, (arrays) => PhpArray.of(arrays.flatMap(entries))],
  array_values: [1, ([array]) => renumbered(entries(array))],
  array_keys: [1, ([array]) => PhpArray.list(entries(array).map((entry) => entry.key))],
  array_flip: [
    1,
    ([array]) => PhpArray.of(entries(array).map((entry) => ({ key: key(entry.value), value: entry.key }))),
  ],
  array_reverse: [1, ([array]) => merged(entries(array).reverse())],
  array_slice: [
    3,
    ([array, offset, count]) => merged(entries(array).slice(...sliceBounds(entries(array).length, offset, count))),
  ],
  array_fill_keys: [
    2,
    ([keys, value = null]) => PhpArray.of(values(keys).map((name) => ({ key: key(text(name)), value }))),
  ],
  array_fill: [
    3,
    ([start, count, value = null]) => {
      const first = atMost(integer(start), Number.MAX_SAFE_INTEGER);
      return PhpArray.of(
        Array.from({ length: atMost(integer(count), limits.dataSets) }, (_, i) => ({ key: first + i, value })),
      );
    },
  ],
  array_combine: [
    2,
    ([keys, array]) => {
      const list = entries(array);
      if (list.length !== entries(keys).length) throw cannotEvaluate;
      return PhpArray.of(values(keys).map((name, index) => ({ ...sure(list[index]), key: key(text(name)) })));
    },
  ],
  array_chunk: [
    2,
    ([array, size]) => {
      const [list, each] = [entries(array), atMost(integer(size) - 1, limits.dataSets) + 1];
      const chunk = (_: unknown, index: number): Value => renumbered(list.slice(index * each, (index + 1) * each));
      return PhpArray.list(Array.from({ length: Math.ceil(list.length / each) }, chunk));
    },
  ],
  array_map: [
    2,
    ([callable = null, array], call) =>
      PhpArray.of(entries(array).map((entry) => ({ ...entry, value: call(callable, [entry.value]) }))),
  ],
  array_filter: [
    2,
    ([array, callable], call) =>
      PhpArray.of(entries(array).filter(({ value }) => sure(toBoolean(callable ? call(callable, [value]) : value)))),
  ],
  array_key_exists: [2, ([name, array]) => entries(array).some((entry) => entry.key === key(name))],
  in_array: [
    3,
    ([needle = null, array, strict]) =>
      sure(flag(strict, false) ? values(array).some((value) => sure(identical(value, needle))) : undefined),
  ],
  iterator_to_array: [
    2,
    ([iterator, keepKeys]) => {
      const list = sure(entriesOf(iterator));
      return flag(keepKeys, true)
        ? PhpArray.of(list.map((entry) => ({ ...entry, key: key(entry.key) })))
        : renumbered(list);
    },
  ],
  count: [1, ([array]) => entries(array).length],
  range: [3, range],
  is_array: [1, isType('array')],
  is_string: [1, isType('string')],
  is_int: [1, isType('int')],
  is_null: [1, isType('null')],
  sprintf: [Infinity, sprintf],
  implode: [
    2,
    ([glue, array]) => {
      const parts = values(array).map(text);
      atMost(
        parts.reduce((sum, part) => sum + part.length + text(glue).length, 0),
        limits.stringLength,
      );
      return parts.join(text(glue));
    },
  ],
  explode: [2, ([glue, subject]) => PhpArray.list(text(subject).split(sure(text(glue) || undefined)))],
  str_split: [1, ([subject]) => PhpArray.list(sure(ascii(subject) || undefined))],
  str_repeat: [
    2,
    ([subject, times]) =>
      text(subject).repeat(atMost(integer(times), limits.stringLength / (text(subject).length || 1))),
  ],
  str_replace: [3, replace],
  str_contains: [2, ([subject, part]) => text(subject).includes(text(part))],
  str_starts_with: [2, ([subject, part]) => text(subject).startsWith(text(part))],
  str_ends_with: [2, ([subject, part]) => text(subject).endsWith(text(part))],
  strtolower: [1, ([subject]) => ascii(subject).toLowerCase()],
  strtoupper: [1, ([subject]) => ascii(subject).toUpperCase()],
  ucfirst: [1, ([subject]) => ascii(subject).replace(/^./, (letter) => letter.toUpperCase())],
  lcfirst: [1, ([subject]) => ascii(subject).replace(/^./, (letter) => letter.toLowerCase())],
  strlen: [1, ([subject]) => ascii(subject).length],
  strval: [1, ([subject]) => text(subject)],
  substr: [3, ([subject, offset, count]) => ascii(subject).slice(...sliceBounds(text(subject).length, offset, count))],
  trim: [2, (args) => trimmed(args, true, true)],
  ltrim: [2, (args) => trimmed(args, true, false)],
  rtrim: [2, (args) => trimmed(args, false, true)],
  basename: [1, ([path]) => posix.basename(text(path))],
  min: [Infinity, (args) => sure(args.length > 1 ? Math.min(...args.map(integer)) : undefined)],
  max: [Infinity, (args) => sure(args.length > 1 ? Math.max(...args.map(integer)) : undefined)],
  abs: [1, ([value]) => Math.abs(integer(value))],
};

/** `name` is in lower case. None of these takes an argument by reference within the arguments it understands. */
export function pureFunction(name: string, argumentCount: number): PhpFunction | undefined {
  const found = Object.hasOwn(functions, name) ? functions[name] : undefined;
  return found && argumentCount <= found[0] ? found[1] : undefined;
}
