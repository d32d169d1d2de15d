// Splits tests between workers and between machines. A file stays whole, and with the files it depends on.
import { relative } from 'node:path';
import type { Target, Test } from '../../model/test';
import { chainOf } from './jobs';

export interface Unit {
  /** The first of its files. */
  path: string;
  /** Empty for a file whose tests only the runner can find. */
  targets: Target[];
}

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

export function unitsOf(targets: readonly Target[], unreadFiles: readonly string[]): Unit[] {
  const leaders = new Map<string, string>();
  const leaderOf = (file: string): string => {
    let leader = file;
    for (let next = leaders.get(leader); next; next = leaders.get(leader)) leader = next;
    return leader;
  };
  for (const target of targets) {
    for (const { test } of chainOf(target)) {
      const [first = '', second = ''] = [leaderOf(test.file), leaderOf(target.test.file)].sort();
      if (first !== second) leaders.set(second, first);
    }
  }
  const units = new Map<string, Unit>(unreadFiles.map((path) => [path, { path, targets: [] }]));
  for (const target of targets) {
    const path = leaderOf(target.test.file);
    const unit = units.get(path) ?? { path, targets: [] };
    unit.targets.push(target);
    units.set(path, unit);
  }
  return [...units.values()];
}

/** Goes by paths and counts of tests alone, never by recorded times, so every machine splits alike. */
export function shardOf(units: readonly Unit[], root: string, { index, count }: Shard): Unit[] {
  const keyOf = ({ path }: Unit): string => relative(root, path).replaceAll('\\', '/');
  const loads = Array.from({ length: Math.min(count, units.length) }, () => 0);
  return units
    .toSorted((a, b) => b.targets.length - a.targets.length || (keyOf(a) < keyOf(b) ? -1 : 1))
    .filter(({ targets }) => {
      const lightest = loads.indexOf(Math.min(...loads));
      loads[lightest] = (loads[lightest] ?? 0) + Math.max(targets.length, 1);
      return lightest === index - 1;
    });
}

/** A process should work for this long to be worth its start. */
const worthwhileMs = 1500;
const assumedMs = 20;

/** Longest first, in batches that shrink as the work runs out, so that the workers end together. */
export function batchesOf(
  units: readonly Unit[],
  workers: number,
  durationOf: (test: Test) => number | undefined,
): Unit[][] {
  const weighed = units
    .map((unit) => ({ unit, ms: unit.targets.reduce((sum, { test }) => sum + (durationOf(test) ?? assumedMs), 1) }))
    .sort((a, b) => b.ms - a.ms);
  let left = weighed.reduce((sum, { ms }) => sum + ms, 0);
  const isTimed = units.every(({ targets }) => targets.every(({ test }) => durationOf(test) !== undefined));
  const keptBack = isTimed ? 0.15 : 0.5;
  const batches: Unit[][] = [];
  // Each round fills one batch for each worker, evenly, and keeps a part back to even out wrong estimates.
  for (let next = 0; next < weighed.length; ) {
    const round = Array.from({ length: workers }, () => ({ units: [] as Unit[], ms: 0 }));
    const keep = left > 2 * workers * worthwhileMs ? left * keptBack : -1;
    for (let item = weighed[next]; item && left > keep; item = weighed[++next]) {
      const lightest = round.reduce((a, b) => (b.ms < a.ms ? b : a));
      lightest.units.push(item.unit);
      lightest.ms += item.ms;
      left -= item.ms;
    }
    batches.push(...round.flatMap((batch) => (batch.units.length > 0 ? [batch.units] : [])));
  }
  return batches;
}
