// Which tests are run again after a failure, and what their new results mean.

import type { Result } from '../../model/result';
import type { TestInRun } from './result-table';

function hasFailed({ status }: Result): boolean {
  return status === 'failed' || status === 'errored';
}

/** Pest 1 gives a test whose dependency failed a warning, and the other runners skip it. */
function mayBeSkippedForDependency({ status }: Result, testInRun: TestInRun | undefined): boolean {
  return (status === 'skipped' || status === 'warning') && testInRun?.hasDependencies === true;
}

/** The tests that failed or errored, and those that may have been skipped because of them. */
export function toRetry(results: ReadonlyMap<string, Result>, testsInRun: ReadonlyMap<string, TestInRun>): TestInRun[] {
  if (![...results.values()].some(hasFailed)) return [];
  return [...results].flatMap(([key, result]) => {
    const testInRun = testsInRun.get(key);
    return testInRun && (hasFailed(result) || mayBeSkippedForDependency(result, testInRun)) ? testInRun : [];
  });
}

/**
 * The new result after a retry, or undefined to keep the old one. Only a pass replaces a failure, and it is then marked
 * as flaky.
 */
export function afterRetry(
  before: Result | undefined,
  retried: Result,
  testInRun: TestInRun | undefined,
): Result | undefined {
  if (!before || mayBeSkippedForDependency(before, testInRun)) return retried;
  const passes = retried.status === 'passed' || retried.status === 'warning';
  return hasFailed(before) && passes
    ? { ...before, status: 'passed', flaky: true, durationMs: retried.durationMs }
    : undefined;
}
