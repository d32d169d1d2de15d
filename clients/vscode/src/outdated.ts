// Makes VS Code show outdated results in a dimmed colour.

import type { TestController, TestItem } from 'vscode';

export class OutdatedResults {
  readonly #current = new Set<TestItem>();

  constructor(private readonly controller: TestController) {}

  noteResult(item: TestItem): void {
    this.#current.add(item);
  }

  /**
   * VS Code dims the given items and their descendants, but not their ancestors. A collapsed class must not look
   * current, so each item is replaced by its outermost ancestor that has no current result.
   */
  mark(items: readonly TestItem[]): void {
    for (const item of items) this.#current.delete(item);
    const holdingCurrent = new Set<TestItem>();
    for (const item of this.#current)
      for (let above = item.parent; above && !holdingCurrent.has(above); above = above.parent)
        holdingCurrent.add(above);
    const outermost = (item: TestItem): TestItem =>
      item.parent && !holdingCurrent.has(item.parent) ? outermost(item.parent) : item;
    if (items.length > 0) this.controller.invalidateTestResults([...new Set(items.map(outermost))]);
  }

  markAll(): void {
    this.#current.clear();
    this.controller.invalidateTestResults();
  }
}
