/**
 * Makes a function that works its answer out once for each object, and keeps it in a hidden property of that object.
 * In a WeakMap, each keystroke's answers would stay until a full collection. Use it only at the top level of a file.
 */
export function oncePer<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const answer = Symbol();
  return (key: Key & { [answer]?: Value }) => {
    if (!Object.hasOwn(key, answer)) Object.defineProperty(key, answer, { value: compute(key) });
    return key[answer] as Value;
  };
}

/** As `oncePer`, for a function that lives shorter than its keys: the answers end with the function. */
export function remembering<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, { value: Value }>();
  return (key) => {
    const entry = known.get(key) ?? { value: compute(key) };
    known.set(key, entry);
    return entry.value;
  };
}
