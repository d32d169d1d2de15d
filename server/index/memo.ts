interface Computed<T> {
  value: T;
  reads: Set<string>;
}

/** An input that every change invalidates. */
export const anyChange = 'any change';

/** Keeps computed values together with what each one read, so that a change drops only those that depend on it. */
export class Memo {
  readonly #entries = new Map<string, Computed<unknown>>();
  #reads: Set<string> | undefined;
  #added: string[] | undefined;

  /** Notes that the computation under way depends on `input`. */
  read(input: string): void {
    this.#reads?.add(input);
  }

  #compute<T>(compute: () => T): Computed<T> {
    const outer = this.#reads;
    const reads = new Set<string>();
    this.#reads = reads;
    try {
      return { value: compute(), reads };
    } finally {
      this.#reads = outer;
    }
  }

  #use<T>({ value, reads }: Computed<T>): T {
    if (this.#reads) for (const input of reads) this.#reads.add(input);
    return value;
  }

  /** A key must always be used with the same type of value. */
  get<T>(key: string, compute: () => T): T {
    let entry = this.#entries.get(key) as Computed<T> | undefined;
    if (!entry) {
      entry = this.#compute(compute);
      this.#entries.set(key, entry);
      this.#added?.push(key);
    }
    return this.#use(entry);
  }

  /** As `get`, for a value about the whole project: `withoutKeeping` leaves it, and the values it is made of, alone. */
  getLasting<T>(key: string, compute: () => T): T {
    const added = this.#added;
    this.#added = undefined;
    try {
      return this.get(key, compute);
    } finally {
      this.#added = added;
    }
  }

  /**
   * Puts off a part of the value being computed until it is used. A change to what the part reads drops the whole
   * value.
   */
  later<T>(compute: () => T): () => T {
    const owner = this.#reads;
    let entry: Computed<T> | undefined;
    return () => {
      if (!entry) {
        entry = this.#compute(compute);
        for (const input of entry.reads) owner?.add(input);
      }
      return this.#use(entry);
    };
  }

  /** Keeps none of the values that `work` computes from `input`. */
  withoutKeeping<T>(input: string, work: () => T): T {
    const added: string[] = [];
    this.#added = added;
    try {
      return work();
    } finally {
      this.#added = undefined;
      for (const key of added) if (this.#entries.get(key)?.reads.has(input)) this.#entries.delete(key);
    }
  }

  invalidate(inputs: readonly string[]): void {
    for (const [key, { reads }] of this.#entries) {
      if (reads.has(anyChange) || inputs.some((input) => reads.has(input))) this.#entries.delete(key);
    }
  }

  clear(): void {
    this.#entries.clear();
  }
}
