/**
 * Memoizes a function for each object, and stores the result in a hidden property of that object. A WeakMap would keep
 * the results of every keystroke until a full garbage collection. Use it only at the top level of a file.
 */
export function memoizePerObject<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const answer = Symbol();
  return (key: Key & { [answer]?: Value }) => {
    const known = key[answer];
    if (known !== undefined) return known;
    if (!Object.hasOwn(key, answer)) Object.defineProperty(key, answer, { value: compute(key) });
    return key[answer] as Value;
  };
}

/** Memoizes a short-lived function. Unlike with `memoizePerObject`, the results are freed together with the function. */
export function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, { value: Value }>();
  return (key) => {
    let entry = known.get(key);
    if (!entry) {
      entry = { value: compute(key) };
      known.set(key, entry);
    }
    return entry.value;
  };
}
