// Divides a project's files between shards and between workers. This only balances the work: the reporter gives each
// file that the runner loads to exactly one process, whether it is named here or not.
import type { Job, ProjectSelection, ShardAssignment } from '../../model/job';
import type { Target, Test } from '../../model/test';
import { idPath } from '../../project/id-path';
import type { Project } from '../../project/project';

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

/** What a test counts for when it has no recorded duration. */
const assumedMs = 20;

/** The files of the targets, heaviest first. */
function byWeight(targets: readonly Target[], weightOf: (test: Test) => number): [file: string, weight: number][] {
  const weights = new Map<string, number>();
  for (const { test } of targets) weights.set(test.file, (weights.get(test.file) ?? 0) + weightOf(test));
  return [...weights].sort(([aFile, a], [bFile, b]) => b - a || (aFile < bFile ? -1 : 1));
}

/** Assigns each file in turn to the shard or worker that has the least work so far. */
function ownersOf(project: Project, files: readonly [string, number][], count: number): ShardAssignment['owners'] {
  const loads = Array.from({ length: Math.min(count, files.length) }, () => 0);
  const owners = files.map(([file, weight]) => {
    const lightest = loads.indexOf(Math.min(...loads));
    loads[lightest] = (loads[lightest] ?? 0) + weight;
    return [idPath(project, file), lightest + 1];
  });
  return Object.fromEntries(owners);
}

/**
 * This uses only paths and numbers of tests, never recorded times, so that every machine splits the run in the same
 * way.
 */
export function assignmentOfShard({ project, targets }: ProjectSelection, shard: Shard): ShardAssignment {
  return {
    ...shard,
    owners: ownersOf(
      project,
      byWeight(targets(), () => 1),
      shard.count,
    ),
    isWorker: false,
  };
}

/** One job for each worker. With `claims`, each worker takes the longest file that is still free. */
export function workerJobs(
  job: Job,
  count: number,
  durationOf: (test: Test) => number | undefined,
  claims?: string,
): Job[] {
  const { project, shares } = job;
  const isOurs = ({ test }: Target): boolean =>
    shares.every(({ owners, index }) => owners[idPath(project, test.file)] === index);
  const files = byWeight(job.targets().filter(isOurs), (test) => (durationOf(test) ?? assumedMs) + 1);
  const owners = ownersOf(project, files, count);
  const first = [...new Set([...(job.first ?? []), ...(claims ? files.map(([file]) => file) : [])])];
  return Array.from({ length: count }, (_, index) => ({
    ...job,
    first,
    shares: [...shares, { index: index + 1, count, owners, claims, isWorker: true }],
  }));
}
