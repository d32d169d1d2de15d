import type { Memo } from './memo';

/**
 * A cached value for each of many keys, such as the open files. An update computes only the values that a change has
 * invalidated, and says which they are. Do not use it while the memo computes another value.
 */
export class WatchedValues<Value> {
  readonly #values = new Map<string, Value>();
  readonly #stale = new Set<string>();
  /** What the next update returns. It is kept if an update throws, so that no change is lost. */
  #changed = new Map<string, Value | undefined>();

  /** `name` must be unique in the memo. */
  constructor(
    private readonly memo: Memo,
    private readonly name: string,
    private readonly compute: (key: string) => Value,
  ) {}

  get(key: string): Value | undefined {
    return this.#values.get(key);
  }

  /** Returns the keys that were added, removed or computed again, each with its earlier value. */
  update(keys: ReadonlySet<string> | ReadonlyMap<string, unknown>): Map<string, Value | undefined> {
    const changed = this.#changed;
    for (const key of keys.keys()) {
      if (this.#values.has(key) && !this.#stale.has(key)) continue;
      const value = this.memo.getWatched(
        `${this.name} ${key}`,
        () => this.compute(key),
        () => this.#stale.add(key),
      );
      if (!changed.has(key)) changed.set(key, this.#values.get(key));
      this.#values.set(key, value);
      this.#stale.delete(key);
    }
    for (const [key, value] of this.#values.size > keys.size ? this.#values : [])
      if (!keys.has(key)) {
        if (!changed.has(key)) changed.set(key, value);
        this.#values.delete(key);
      }
    this.#changed = new Map();
    return changed;
  }
}
