import type { Memo } from '../../index/memo';
import { WatchedValues } from '../../index/watched-values';

/** The results of a test file can put marks on any file. This finds them by the file that they are on. */
export class MarksByFile<Marks> {
  readonly #byTestFile: WatchedValues<ReadonlyMap<string, Marks>>;
  /** By the marked file, then by the test file. */
  readonly #byPath = new Map<string, Map<string, Marks>>();

  /** `marksFrom` returns the marks of one test file's results, by the path of the file that they are on. */
  constructor(memo: Memo, name: string, marksFrom: (testFile: string) => ReadonlyMap<string, Marks>) {
    this.#byTestFile = new WatchedValues(memo, name, marksFrom);
  }

  /** Returns the paths whose marks may have changed since the last call. */
  update(testFiles: ReadonlySet<string>): Set<string> {
    const changed = new Set<string>();
    for (const [testFile, before] of this.#byTestFile.update(testFiles)) {
      const now = this.#byTestFile.get(testFile);
      for (const path of [...(before?.keys() ?? []), ...(now?.keys() ?? [])]) {
        const [here, marks] = [this.#byPath.get(path) ?? new Map<string, Marks>(), now?.get(path)];
        if (marks === undefined) here.delete(testFile);
        else here.set(testFile, marks);
        if (here.size === 0) this.#byPath.delete(path);
        else this.#byPath.set(path, here);
        changed.add(path);
      }
    }
    return changed;
  }

  get paths(): string[] {
    return [...this.#byPath.keys()];
  }

  on(path: string): Marks[] {
    return [...(this.#byPath.get(path)?.values() ?? [])];
  }
}
