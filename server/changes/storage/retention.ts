// Decides which recorded runs are still useful for a test, and so which are kept.

import { type Conditions, differingConditions, type RecordedRun, type TestKey, testKey, testsByKey } from '../evidence';

const mostRuns = 30;
/** Counts tests, files and executed functions, at about 40 bytes each. */
const mostEntries = 800_000;

export function runsWithConditions(runs: readonly RecordedRun[], conditions: Conditions): RecordedRun[] {
  return runs.filter((run) => differingConditions(run.conditions, conditions).length === 0);
}

/**
 * The last run in which the test ran with all its data sets. If that run had no coverage driver, also the last such run
 * that had one. Either is enough to show that the test still passes. `runs` must be oldest first and have the same
 * conditions.
 */
export function latestWholeRunsOf(key: TestKey, runs: readonly RecordedRun[]): RecordedRun[] {
  const tookWhole = (run: RecordedRun): boolean =>
    testsByKey(run)
      .get(key)
      ?.every(({ isWhole }) => isWhole) ?? false;
  const last = runs.findLast(tookWhole);
  const withDriver = last?.hasDriver ? undefined : runs.findLast((run) => run.hasDriver && tookWhole(run));
  return [last ?? [], withDriver ?? []].flat();
}

function sizeOf({ tests, files, executions, groups }: RecordedRun): number {
  const sum = (lengths: number[]): number => lengths.reduce((all, length) => all + length, 0);
  return (
    3 * (tests.length + files.size) +
    sum(executions.map(({ functions }) => functions.length + 1)) +
    sum(groups.map(({ length }) => length)) / 8
  );
}

/** `runs` are oldest first. Keeps the latest run, and then those that hold the latest record of the most tests. */
export function runsWorthKeeping(runs: readonly RecordedRun[]): RecordedRun[] {
  const worth = runs.map((run, index) => {
    const later = runs.slice(index + 1);
    const replacing = runsWithConditions(later, run.conditions).filter(({ hasDriver }) => hasDriver || !run.hasDriver);
    const isReplaced = (key: TestKey): boolean => replacing.some((other) => testsByKey(other).get(key)?.[0]?.isWhole);
    const tests = run.tests.filter((test) => !isReplaced(testKey(test))).length;
    // Runs that were recorded under different conditions than the latest are dropped first.
    const isUsual = runsWithConditions(runs.slice(-1), run.conditions).length > 0;
    return { run, rank: later.length === 0 ? Infinity : isUsual ? tests : tests / (later.length + 1) };
  });
  let room = mostEntries;
  return worth
    .filter(({ rank }) => rank > 0)
    .sort((a, b) => b.rank - a.rank || b.run.at - a.run.at)
    .slice(0, mostRuns)
    .filter(({ run }, place) => {
      const fits = place === 0 || sizeOf(run) <= room;
      if (fits) room -= sizeOf(run);
      return fits;
    })
    .map(({ run }) => run);
}
