// The current failures, whichever run they came from.

import { lineOf } from '../../base/source';
import { isFailure } from '../../model/result';
import { explanationOf, findingsInTest } from '../../report/marks/findings';
import { type CurrentFailure, referenceTo } from '../protocol';
import type { Session } from '../session';

/** The answer to `phptest/failures`, for a plugin's list. Outdated failures come last. */
export function currentFailures(session: Session): CurrentFailure[] {
  const { workspace, results } = session;
  const tests = [...results.notableFiles].sort().flatMap((path) => workspace.testsIn(path).tests);
  const failures = tests.flatMap((test) =>
    results.of({ test }).flatMap((result): CurrentFailure[] => {
      const { status, isOutdated, isUnreached } = result;
      const [finding] = isFailure(status) && !isUnreached ? findingsInTest(test, result) : [];
      if (!finding) return [];
      const [headline = ''] = explanationOf(test, result).brief.split('\n', 1);
      const location = { file: finding.place.source.path, line: lineOf(finding.place) + 1 };
      return [{ ...referenceTo(result), status, isOutdated, headline, location }];
    }),
  );
  return failures.sort((a, b) => Number(a.isOutdated ?? false) - Number(b.isOutdated ?? false));
}
