// Which tests are run again after a failure, and what their new results mean.
import { isPestTest } from '../../frameworks/pest/test';
import { type Result, resultKey } from '../../model/result';
import type { Target } from '../../model/test';

function waitedOnAFailure({ status, message }: Result): boolean {
  return (status === 'skipped' || status === 'warning') && message.startsWith('This test depends on');
}

/**
 * The rows that failed or errored, and those that were skipped because of them. One of each doubtful status goes along,
 * so that the runner's exit code still tells whether it fails the run for that, as with `failOnRisky`.
 */
export function toRetry(targets: readonly Target[], results: Iterable<Result>): Target[] {
  const tests = new Map(
    targets.map(({ test }) => [resultKey({ testFile: test.file, id: test.id, dataSet: undefined }), test]),
  );
  const all = [...results];
  const failed = all.filter(({ status }) => status === 'failed' || status === 'errored');
  const doubtful = ['skipped', 'incomplete', 'risky', 'warning'].flatMap(
    (wanted) => all.find((result) => result.status === wanted && !waitedOnAFailure(result)) ?? [],
  );
  return (failed.length > 0 ? [...failed, ...all.filter(waitedOnAFailure), ...doubtful] : []).flatMap((result) => {
    const test = tests.get(resultKey({ ...result, dataSet: undefined }));
    return test ? [{ test, dataSet: isPestTest(test) && test.title === undefined ? undefined : result.dataSet }] : [];
  });
}

/** What stands after a retry, if that is new. A failure gives way only to a pass, and the pass is then flaky. */
export function afterRetry(before: Result | undefined, retried: Result): Result | undefined {
  if (!before || waitedOnAFailure(before)) return retried;
  const hadFailed = before.status === 'failed' || before.status === 'errored';
  const passes = retried.status === 'passed' || retried.status === 'warning';
  return hadFailed && passes ? { ...before, status: 'passed', flaky: true, durationMs: retried.durationMs } : undefined;
}
