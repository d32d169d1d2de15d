// The processes that a selection takes: a plain run, one shard of it, or batches for workers.

import type { Rules } from '../../frameworks/phpunit/versions';
import type { Workspace } from '../../index/workspace';
import type { Project } from '../../project/project';
import { historyOf } from '../results/history';
import { type Job, jobsFor } from './jobs';
import { groupOptions, plainJobs, type Selection, targetsOf, unreadFiles } from './selection';
import { batchesOf, type Shard, shardOf, type Unit, unitsOf } from './splitting';

export interface Plan {
  jobs: Job[];
  /** Undefined for a plain run, whose processes get no worker's environment. */
  workers?: number;
}

export interface Split {
  workers: number;
  /** Asked for on the command line, so that even one file runs on a worker. */
  insists: boolean;
  shard?: Shard;
}

export function planFor(
  workspace: Workspace,
  project: Project,
  rules: Rules,
  selection: Selection,
  { workers, insists, shard }: Split,
): Plan {
  const jobsOf = (units: readonly Unit[]): Job[] => {
    const args = groupOptions(selection, rules);
    const known = units.flatMap(({ targets }) => targets);
    const unread = units.filter(({ targets }) => targets.length === 0);
    return [
      ...jobsFor(workspace, project, rules, known),
      ...unread.map(({ path }) => ({ project, targets: [], exact: true, args, paths: [path] })),
    ];
  };
  const splits = !project.runner?.name.startsWith('paratest') && (workers > 1 || insists);
  const all =
    splits || shard
      ? unitsOf(targetsOf(workspace, selection, project), unreadFiles(workspace, selection, project))
      : [];
  const units = shard ? shardOf(all, project.root, shard) : all;
  // The setting is for suites: one test from a lens should not wait for `before`.
  if (!splits || (units.length <= 1 && !insists))
    return { jobs: shard ? jobsOf(units) : plainJobs(workspace, selection, project, rules) };
  const history = historyOf(project.root).sync();
  return { jobs: batchesOf(units, workers, (test) => history.durationOf(test)).flatMap(jobsOf), workers };
}
