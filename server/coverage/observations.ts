// What the processes of one run tell of the code that they execute. Paths are local and absolute.
import type { Part } from '../model/job';

/** A file -> its executed lines. A compiled view counts as its source, with no lines. */
export type ExecutedLines = Map<string, Set<number>>;

export interface ObservedTest {
  id: string;
  part: Part;
  /** The files that its own code is written in. */
  ownFiles: string[];
  lines: ExecutedLines;
}

export class Observations {
  /** By the test's part, without a data set. */
  readonly tests = new Map<string, ObservedTest>();
  readonly shared: ExecutedLines = new Map();
  readonly loaded = new Set<string>();
  readonly loadedEarly = new Set<string>();
  /** The files that the run made of views. */
  readonly compiled = new Set<string>();

  /** With no test, the lines count for all. */
  linesOf(test: Omit<ObservedTest, 'lines'> | undefined): ExecutedLines {
    if (!test) return this.shared;
    const part = { ...test.part, dataSet: undefined };
    const key = JSON.stringify([part.path, part.className, part.name]);
    const observed = this.tests.get(key) ?? { ...test, part, lines: new Map() };
    this.tests.set(key, observed);
    return observed.lines;
  }
}

export function addLines(executed: ExecutedLines, file: string, lines: readonly number[]): void {
  const known = executed.get(file) ?? new Set();
  for (const line of lines) known.add(line);
  executed.set(file, known);
}
