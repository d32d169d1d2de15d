const largestBatch = 2000;

/** Splits a long list, so that it is sent to the client in several messages. */
export function* batchesOf<Item>(items: readonly Item[]): Generator<Item[]> {
  for (let from = 0; from < items.length; from += largestBatch) yield items.slice(from, from + largestBatch);
}
