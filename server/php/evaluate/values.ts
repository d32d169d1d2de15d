import type { Place } from '../../base/source';
import type { Closure } from '../syntax/code';
import type { Scope } from './program';

export type Key = string | number;

/** A JavaScript number is a PHP int. */
export type Value =
  | null
  | boolean
  | number
  | string
  | PhpArray
  | { kind: 'float'; value: number }
  /** A generator, unlike an array, can repeat a key. */
  | { kind: 'generator'; entries: ArrayEntry[] }
  | { kind: 'object'; className: string; enumCase?: { name: string; value: Value | undefined } }
  | { kind: 'closure'; closure: Closure; scope: Scope; captured: ReadonlyMap<string, Value> }
  | { kind: 'unknown'; isString?: true };

export const unknown: Value = { kind: 'unknown' };

/** Such as a path that starts with `__DIR__`. */
export const unknownString: Value = { kind: 'unknown', isString: true };

export interface ArrayEntry {
  key: Key;
  value: Value;
  /** Where the entry is written, with its key, if it is written anywhere. */
  place?: Place;
  /** Where its value starts in the same source. */
  valueStart?: number;
}

/** An array whose keys are all known; its values need not be. Once shared, its content never changes. */
export class PhpArray {
  readonly kind = 'array';
  /** Entries of a literal that a later one with the same key replaced. */
  readonly replaced: ArrayEntry[] = [];
  /** The map is made on first use, since most data sets are never looked into. */
  #entries: Map<Key, ArrayEntry> | undefined;
  #nextIndex = 0;
  #unread: (() => Value) | undefined;
  #readable = true;

  static of(entries: Iterable<ArrayEntry>): PhpArray {
    const array = new PhpArray();
    for (const entry of entries) array.put(entry);
    return array;
  }

  static list(values: Iterable<Value>): PhpArray {
    const array = new PhpArray();
    for (const value of values) array.push({ value });
    return array;
  }

  /**
   * Returns a copy with one entry set, or appended if there is no key. Returns undefined if the array has unknown keys.
   */
  with(written: Key | undefined, entry: Omit<ArrayEntry, 'key'>): PhpArray | undefined {
    const entries = this.#read();
    if (!entries) return undefined;
    const { size } = entries;
    const key = written ?? this.#nextIndex;
    // A loop that appends would copy the array in each iteration, although the old array is rarely used again. So the
    // new array takes over the map. Entries are only appended to it, so the old array can be rebuilt from its first
    // entries.
    const reusesMap = size > 0 && !entries.has(key);
    const changed = new PhpArray();
    changed.#entries = reusesMap ? entries : new Map(entries);
    changed.#nextIndex = this.#nextIndex;
    changed.put({ ...entry, key });
    if (reusesMap) {
      this.#entries = undefined;
      this.#unread = () => PhpArray.of([...entries.values()].slice(0, size));
    }
    return changed;
  }

  get size(): number {
    return this.#entries?.size ?? 0;
  }

  /** A non-empty array that is parsed when first looked into. */
  static unread(read: () => Value): PhpArray {
    const array = new PhpArray();
    array.#unread = read;
    return array;
  }

  #read(): Map<Key, ArrayEntry> | undefined {
    if (this.#unread) {
      const read = this.#unread();
      this.#unread = undefined;
      const entries = read instanceof PhpArray ? read.#read() : undefined;
      if (read instanceof PhpArray && entries) {
        this.#entries = entries;
        this.#nextIndex = read.#nextIndex;
        this.replaced.push(...read.replaced);
      } else this.#readable = false;
    }
    return this.#readable ? (this.#entries ?? new Map()) : undefined;
  }

  get isEmpty(): boolean {
    return !this.#unread && this.#readable && !this.#entries?.size;
  }

  /** Undefined when an unread array turns out to have a key that can't be known. */
  get entries(): ArrayEntry[] | undefined {
    const entries = this.#read();
    return entries && [...entries.values()];
  }

  /** Undefined when the key is absent. */
  get(key: Key): Value | undefined {
    const entries = this.#read();
    return entries ? entries.get(key)?.value : unknown;
  }

  /** Returns the entry that this one replaces. */
  put(entry: ArrayEntry): ArrayEntry | undefined {
    this.#entries ??= new Map();
    const before = this.#entries.get(entry.key);
    this.#entries.set(entry.key, entry);
    if (typeof entry.key === 'number') this.#nextIndex = Math.max(this.#nextIndex, entry.key + 1);
    return before;
  }

  push({ value, place, valueStart }: Omit<ArrayEntry, 'key'>): void {
    this.put({ key: this.#nextIndex, value, place, valueStart });
  }

  /** Adds entries as `array_merge` and `...` do: integer keys are renumbered. */
  merge(entries: readonly ArrayEntry[]): void {
    for (const entry of entries) {
      if (typeof entry.key === 'number') this.push(entry);
      else this.put(entry);
    }
  }
}

export type PhpType = 'null' | 'bool' | 'int' | 'string' | Extract<Value, { kind: string }>['kind'];

export function typeOf(value: Value): PhpType {
  if (value === null) return 'null';
  if (typeof value === 'object') return value.kind;
  return typeof value === 'boolean' ? 'bool' : typeof value === 'number' ? 'int' : 'string';
}

export function is<Kind extends Extract<Value, { kind: string }>['kind']>(
  value: Value | undefined,
  kind: Kind,
): value is Extract<Value, { kind: Kind }> {
  return typeof value === 'object' && value?.kind === kind;
}

/** What `foreach` would visit, if that is known. */
export function entriesOf(value: Value | undefined): ArrayEntry[] | undefined {
  return is(value, 'array') || is(value, 'generator') ? value.entries : undefined;
}

export function toKey(value: Value | undefined): Key | undefined {
  if (typeof value === 'string') {
    if (!/^(?:0|-?[1-9]\d{0,18})$/.test(value)) return value;
    return Number.isSafeInteger(Number(value)) ? Number(value) : undefined;
  }
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  if (value === null) return '';
  return is(value, 'float') && Number.isSafeInteger(Math.trunc(value.value)) ? Math.trunc(value.value) : undefined;
}

export function toText(value: Value | undefined): string | undefined {
  if (typeof value === 'string' || typeof value === 'number') return String(value);
  if (value === null || typeof value === 'boolean') return value ? '1' : '';
  if (!is(value, 'float')) return undefined;
  // Beyond this, the text depends on the `precision` setting and on exponent formats.
  const text = String(value.value);
  return /^-?[\d.]{1,14}$/.test(text) && !text.includes('.0000') && !Object.is(value.value, -0) ? text : undefined;
}

export function toBoolean(value: Value): boolean | undefined {
  if (value === null || typeof value !== 'object') return Boolean(value) && value !== '0';
  if (value.kind === 'unknown') return undefined;
  if (value.kind === 'array') return !value.isEmpty;
  return value.kind === 'float' ? value.value !== 0 : true;
}

export function fromJson(json: unknown): Value {
  if (typeof json === 'number') return Number.isSafeInteger(json) ? json : { kind: 'float', value: json };
  if (json === null || typeof json === 'string' || typeof json === 'boolean') return json;
  if (typeof json !== 'object') return unknown;
  return PhpArray.of(Object.entries(json).map(([key, value]) => ({ key: toKey(key) ?? key, value: fromJson(value) })));
}
