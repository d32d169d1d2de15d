// The current status of tests: their last results, and whether they are queued or running.

import { lineOf } from '../../base/source';
import { dataSetRunnables, dataSetsWrittenIn, type Runnable, runnablesIn } from '../../index/runnables';
import { type Result, type Status, worst } from '../../model/result';
import type { Target, Test } from '../../model/test';
import type { CurrentStatus, LineStatus } from '../protocol';
import type { Session } from '../session';

export interface StatusSummary extends CurrentStatus {
  results: Result[];
  /** The worst of the results. Undefined when there are none, or when all passed but some tests have no result yet. */
  worst?: Status;
}

/** Reads each test's results once, so make a new one for each request. */
export class StatusReader {
  readonly #results = new Map<Test, { all: Result[]; byDataSet: Map<string | undefined, Result> }>();

  constructor(private readonly session: Session) {}

  #resultsOf({ test, dataSet }: Target): Result[] {
    let known = this.#results.get(test);
    if (!known) {
      const all = this.session.results.of({ test });
      known = { all, byDataSet: new Map(all.map((result) => [result.dataSet, result])) };
      this.#results.set(test, known);
    }
    return dataSet === undefined ? known.all : [known.byDataSet.get(dataSet) ?? []].flat();
  }

  #hasAllResults(target: Target): boolean {
    const results = this.#resultsOf(target);
    const isByDataSet = target.dataSet === undefined && results.some(({ dataSet }) => dataSet !== undefined);
    const named = isByDataSet ? target.test.dataSets()?.filter(({ isNameless }) => !isNameless).length : 1;
    return results.length >= (named ?? 1);
  }

  /** If the code has changed since a test passed, `status` is not `passed`. */
  of(targets: readonly Target[]): StatusSummary {
    const results = targets.flatMap((target) => this.#resultsOf(target));
    const activity = this.session.activities.of(targets);
    if (results.length === 0) return { results, status: activity };
    const status = worst(results.map((result) => result.status));
    const isOutdated = results.some((result) => result.isOutdated && result.status === status) || undefined;
    const speaksForAll = status !== 'passed' || targets.every((target) => this.#hasAllResults(target));
    const settled = isOutdated && status === 'passed' ? 'outdated' : speaksForAll ? status : undefined;
    return { results, worst: speaksForAll ? status : undefined, status: activity ?? settled, isOutdated };
  }

  at(runnable: Runnable): StatusSummary {
    return this.of(runnable.searches && !this.session.workspace.isIndexed ? [] : runnable.targets());
  }
}

/** The answer to `phptest/statuses`, for a plugin's signs. */
export function statusesIn(
  session: Session,
  uri: string,
  cache = session.updatedCache(session.pathOf(uri)),
): LineStatus[] {
  return cache.get('statuses', uri, () => findStatuses(session, uri));
}

function findStatuses(session: Session, uri: string): LineStatus[] {
  const { workspace } = session;
  const path = session.pathOf(uri);
  const statusReader = new StatusReader(session);
  return [...runnablesIn(workspace, path), ...dataSetRunnables(dataSetsWrittenIn(workspace, path))].flatMap(
    (runnable) => {
      const { status, isOutdated } = statusReader.at(runnable);
      return status ? [{ line: lineOf(runnable.place), kind: runnable.kind, status, isOutdated }] : [];
    },
  );
}
