// Which recorded tests must run again, and why.

import { type Conditions, differingConditions, type RecordedTest, type TestKey, testKey } from './evidence';
import type { FileChange } from './file-change';
import { changesReaching, hasPassedIn, type ReachingChange } from './outdated';
import type { ProjectChanges } from './project-changes';
import { latestWholeRunsOf, runsWithConditions } from './storage/retention';

export interface TestWithChanges {
  test: RecordedTest;
  hasPassed: boolean;
  /** The changes on disk that reach it. Empty when none does. */
  reachedBy: ReachingChange[];
  /** How much other code it executed, where that is known. */
  breadth: number;
}

export interface Affected {
  /** Every test that has run with all its data sets under these conditions. */
  tests: Map<TestKey, TestWithChanges>;
  /** The changes since the latest of those runs. */
  latestChanges: FileChange[];
  /**
   * Set when runs were recorded, but none under the current conditions. Names the conditions that differ in the latest.
   */
  otherConditions?: string[];
}

/** Call after the project's files have been scanned. Unsaved text is ignored, since the runner does not see it. */
export function affectedTests(changes: ProjectChanges, conditions: Conditions): Affected {
  const runs = runsWithConditions(changes.store.runs, conditions);
  const tests = new Map<TestKey, TestWithChanges>();
  for (const run of runs.toReversed()) {
    for (const test of run.tests) {
      const key = testKey(test);
      if (tests.has(key) || !test.isWhole) continue;
      const wholeRuns = latestWholeRunsOf(key, runs);
      const [hasPassed = false] = wholeRuns.map((one) => hasPassedIn(one, key));
      const verdicts = wholeRuns
        .filter((one, index) => index === 0 || hasPassedIn(one, key))
        .map((one) => [...changesReaching(changes, one, key)].filter(({ reach }) => !reach.isUnsaved));
      const reachedBy = verdicts.find(({ length }) => length === 0) ?? verdicts.at(-1) ?? [];
      if (wholeRuns.length > 0)
        tests.set(key, {
          test,
          hasPassed,
          reachedBy,
          breadth: run.groups[test.groups[0] ?? -1]?.length ?? test.loaded,
        });
    }
  }
  const [latest, other] = [runs.at(-1), changes.store.runs.at(-1)];
  return {
    tests,
    latestChanges: (latest ? changes.reachSince(latest) : []).flatMap(({ change, isUnsaved }) =>
      isUnsaved ? [] : change,
    ),
    otherConditions: !latest && other ? differingConditions(other.conditions, conditions) : undefined,
  };
}
