interface Computed<T> {
  value: T;
  reads: Set<string>;
  onDrop?: () => void;
}

/** An input that every change of a file invalidates. */
export const anyChange = 'any change';

/**
 * A cache that records which inputs each value read, so that a change invalidates only the values that depend on it.
 */
export class Memo {
  readonly #entries = new Map<string, Computed<unknown>>();
  /** An input -> the keys of the values that read it. Built at the first change, so one-off commands never build it. */
  #readers: Map<string, Set<string>> | undefined;
  #current: { key: string | undefined; reads: Set<string> } | undefined;
  #added: string[] | undefined;

  /** Notes that the computation under way depends on `input`. */
  read(input: string): void {
    this.#current?.reads.add(input);
  }

  #compute<T>(key: string | undefined, compute: () => T): Computed<T> {
    const outer = this.#current;
    const reads = new Set<string>();
    this.#current = { key, reads };
    try {
      return { value: compute(), reads };
    } finally {
      this.#current = outer;
    }
  }

  #use<T>({ value, reads }: Computed<T>): T {
    if (this.#current) for (const input of reads) this.#current.reads.add(input);
    return value;
  }

  #noteReader(key: string, reads: Iterable<string>): void {
    const readers = this.#readers;
    if (readers) for (const input of reads) readers.set(input, (readers.get(input) ?? new Set()).add(key));
  }

  #drop(key: string): void {
    for (const input of (this.#readers && this.#entries.get(key)?.reads) ?? []) {
      const keys = this.#readers?.get(input);
      if (keys?.delete(key) && keys.size === 0) this.#readers?.delete(input);
    }
    this.#entries.get(key)?.onDrop?.();
    this.#entries.delete(key);
  }

  /** A key must always be used with the same type of value. */
  get<T>(key: string, compute: () => T): T {
    let entry = this.#entries.get(key) as Computed<T> | undefined;
    if (!entry) {
      entry = this.#compute(key, compute);
      this.#entries.set(key, entry);
      this.#noteReader(key, entry.reads);
      this.#added?.push(key);
    }
    return this.#use(entry);
  }

  /** Like `getLasting`, but calls `onDrop` when a change invalidates the value. */
  getWatched<T>(key: string, compute: () => T, onDrop: () => void): T {
    const value = this.getLasting(key, compute);
    const entry = this.#entries.get(key);
    if (entry) entry.onDrop = onDrop;
    return value;
  }

  /** Like `get`, for a project-wide value. `withoutKeeping` does not evict it, nor the values computed for it. */
  getLasting<T>(key: string, compute: () => T): T {
    const added = this.#added;
    this.#added = undefined;
    try {
      return this.get(key, compute);
    } finally {
      this.#added = added;
    }
  }

  /** Runs `work` without adding what it reads to the dependencies of the current computation. */
  apart<T>(work: () => T): T {
    return this.#compute(undefined, work).value;
  }

  /** Like `apart`, but adds what `work` reads to `inputs`. */
  collectInputs<T>(inputs: Set<string>, work: () => T): T {
    const { value, reads } = this.#compute(undefined, work);
    for (const input of reads) inputs.add(input);
    return value;
  }

  /**
   * Computes a part of the current value lazily. A change to anything that the part reads invalidates the whole value.
   */
  later<T>(compute: () => T): () => T {
    const owner = this.#current;
    let entry: Computed<T> | undefined;
    return () => {
      if (!entry) {
        entry = this.#compute(undefined, compute);
        for (const input of entry.reads) owner?.reads.add(input);
        if (owner?.key !== undefined && this.#entries.get(owner.key)?.reads === owner.reads)
          this.#noteReader(owner.key, entry.reads);
      }
      return this.#use(entry);
    };
  }

  /** Runs `work`, then evicts the values that it cached and that depend on `input`. */
  withoutKeeping<T>(input: string, work: () => T): T {
    const added: string[] = [];
    this.#added = added;
    try {
      return work();
    } finally {
      this.#added = undefined;
      for (const key of added) if (this.#entries.get(key)?.reads.has(input)) this.#drop(key);
    }
  }

  /** For inputs that are not files, such as results. Values that read `anyChange` are kept. */
  invalidateOnly(inputs: Iterable<string>): void {
    if (!this.#readers) {
      this.#readers = new Map();
      for (const [key, { reads }] of this.#entries) this.#noteReader(key, reads);
    }
    for (const input of inputs) for (const key of this.#readers.get(input) ?? []) this.#drop(key);
  }

  invalidate(inputs: readonly string[]): void {
    this.invalidateOnly([anyChange, ...inputs]);
  }

  clear(): void {
    for (const { onDrop } of this.#entries.values()) onDrop?.();
    this.#entries.clear();
    this.#readers?.clear();
  }
}
