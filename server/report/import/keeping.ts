// Decides which results of a very large import are kept. Each lens of a file reads all that file's results, so their
// number is limited.

import { isFailure, type Result } from '../../model/result';
import { statuses } from '../../project/codes';

export const maxResultsPerFile = 50_000;

export interface KeptResults {
  /** For lenses and diagnostics. */
  shown: Result[];
  /**
   * For the history. If a failed data set was left out, the whole test is recorded as failed, so that it is run again.
   */
  remembered: Result[];
}

function worstOf(results: readonly Result[], most: number): KeptResults {
  const worstFirst = statuses.toReversed().flatMap((status) => results.filter((result) => result.status === status));
  const [shown, next] = [worstFirst.slice(0, most), worstFirst[most]];
  return { shown, remembered: next && isFailure(next.status) ? [...shown, { ...next, dataSet: undefined }] : shown };
}

/**
 * `byTest` has a list for each test. If a file has too many results, its tests share the limit, and keep their worst
 * results.
 */
export function resultsToKeep(byTest: readonly Result[][]): KeptResults {
  const files = new Map<string | undefined, { tests: number; results: number }>();
  for (const results of byTest) {
    const before = files.get(results[0]?.testFile) ?? { tests: 0, results: 0 };
    files.set(results[0]?.testFile, { tests: before.tests + 1, results: before.results + results.length });
  }
  const parts = byTest.map((results) => {
    const file = files.get(results[0]?.testFile);
    return file && file.results > maxResultsPerFile
      ? worstOf(results, Math.ceil(maxResultsPerFile / file.tests))
      : { shown: results, remembered: results };
  });
  return { shown: parts.flatMap(({ shown }) => shown), remembered: parts.flatMap(({ remembered }) => remembered) };
}
