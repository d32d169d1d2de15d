// Decides whether a test's result is still valid for the current code, or is outdated.

import { access } from './access';
import { type RecordedRun, type RecordedTest, type TestKey, testsByKey } from './evidence';
import type { AffectedByChange, ProjectChanges } from './project-changes';
import type { Reason } from './reach';
import { latestWholeRunsOf, runsWithConditions } from './storage/retention';

export interface ReachingChange {
  reach: AffectedByChange;
  reason: Reason;
}

/** A test that the run did not record is assumed to be able to use any file. */
function unrecorded(key: TestKey): RecordedTest {
  const [file = '', id = ''] = key.split('\n');
  return {
    file,
    id,
    isWhole: false,
    hasPassed: false,
    process: -1,
    loaded: 0,
    groups: [],
    access: access.startsProcesses,
  };
}

/** The changes since `run` that reach a test, and why. */
export function* changesReaching(changes: ProjectChanges, run: RecordedRun, key: TestKey): Generator<ReachingChange> {
  const all = changes.reachSince(run);
  const records = all.length > 0 ? (testsByKey(run).get(key) ?? [unrecorded(key)]) : [];
  for (const reach of all) {
    const reason = records.map(reach.reasonFor).find(Boolean);
    if (reason) yield { reach, reason };
  }
}

export function hasPassedIn(run: RecordedRun, key: TestKey): boolean {
  return (
    testsByKey(run)
      .get(key)
      ?.every(({ hasPassed }) => hasPassed) ?? false
  );
}

/**
 * Whether a test's result from the run that began at `at` is still valid for the current code. Changes for which
 * `counts` returns false are ignored. If that run was not recorded, the result is not valid.
 */
export function isResultCurrent(
  changes: ProjectChanges,
  key: TestKey,
  at: number,
  counts: (reach: AffectedByChange) => boolean,
): boolean {
  const { runs } = changes.store;
  const own = runs.findLast((run) => run.at === at && testsByKey(run).has(key));
  if (!own || !changes.isCurrent()) return false;
  const holds = (run: RecordedRun): boolean => {
    for (const { reach } of changesReaching(changes, run, key)) if (counts(reach)) return false;
    return true;
  };
  if (holds(own)) return true;
  // A run without a coverage driver rules out fewer changes. An earlier pass with a driver may still show that none
  // affects the test.
  const others =
    own.hasDriver || !hasPassedIn(own, key) ? [] : latestWholeRunsOf(key, runsWithConditions(runs, own.conditions));
  return others.some((run) => run.hasDriver && hasPassedIn(run, key) && holds(run));
}
