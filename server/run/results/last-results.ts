import type { Workspace } from '../../index/workspace';
import type { Result } from '../../model/result';
import type { Target } from '../../model/test';

/** The latest result of each row, for as long as the server lives. */
export class LastResults {
  /** Test file -> id -> data set. */
  readonly #byFile = new Map<string, Map<string, Map<string | undefined, Result>>>();

  /** Called when results change without a run of this process, as by a run in a terminal. */
  onChange: () => void = () => {};

  constructor(readonly workspace: Workspace) {}

  add(result: Result): void {
    const tests = this.#byFile.get(result.testFile) ?? new Map<string, Map<string | undefined, Result>>();
    const rows = tests.get(result.id) ?? new Map<string | undefined, Result>();
    this.#byFile.set(result.testFile, tests.set(result.id, rows.set(result.dataSet, result)));
  }

  /** Call before targets run again, so that no old result can stand for the new run. */
  forget(targets: readonly Target[]): void {
    for (const { test, dataSet } of targets) {
      const tests = this.#byFile.get(test.file);
      if (dataSet === undefined) tests?.delete(test.id);
      else for (const key of [dataSet, undefined]) tests?.get(test.id)?.delete(key);
    }
  }

  /** Leaves out rows that the provider no longer has. */
  of({ test, dataSet }: Target): Result[] {
    const all = [...(this.#byFile.get(test.file)?.get(test.id)?.values() ?? [])];
    if (dataSet !== undefined) return all.filter((result) => result.dataSet === dataSet);
    const rows = all.some((result) => result.dataSet !== undefined) ? test.dataSets() : null;
    const names = new Set(rows?.map(({ name }) => name));
    return all.filter((result) => !rows || result.dataSet === undefined || names.has(result.dataSet));
  }

  /** The test files with a result for which `wanted` holds. */
  files(wanted: (result: Result) => boolean): string[] {
    return [...this.#byFile].flatMap(([file, tests]) =>
      [...tests.values()].some((rows) => [...rows.values()].some(wanted)) ? [file] : [],
    );
  }

  clear(): void {
    this.#byFile.clear();
  }
}
