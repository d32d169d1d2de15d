// What the last results say about the classes, tests and rows of a file.

import { lineOf } from '../base/source';
import { type Runnable, rowRunnables, rowsIn, runnablesIn } from '../index/runnables';
import { type Result, type Status, worst } from '../model/result';
import type { Session } from './session';

/** `status` is undefined when nothing has run, and when "passed" would speak for tests or rows that have not. */
export function standingOf({ workspace, results }: Session, runnable: Runnable): { all: Result[]; status?: Status } {
  const targets = runnable.searches && !workspace.isIndexed ? [] : runnable.targets();
  const each = targets.map((target) => results.of(target));
  const all = each.flat();
  if (all.length === 0) return { all };
  const status = worst(all.map((result) => result.status));
  const whole = targets.every(({ test, dataSet }, index) => {
    const named =
      dataSet === undefined && each[index]?.some((result) => result.dataSet !== undefined)
        ? test.dataSets()?.filter((row) => !row.isNameless).length
        : 1;
    return (each[index]?.length ?? 0) >= (named ?? 1);
  });
  return { all, status: whole || status !== 'passed' ? status : undefined };
}

/** The answer to `phptest/statuses`, for a plugin's signs. */
export function statusesIn(session: Session, uri: string): { line: number; kind: string; status: Status }[] {
  const { workspace } = session;
  const path = session.pathOf(uri);
  return [...runnablesIn(workspace, path), ...rowRunnables(rowsIn(workspace, path))].flatMap((runnable) => {
    const { status } = standingOf(session, runnable);
    return status ? [{ line: lineOf(runnable.place), kind: runnable.kind, status }] : [];
  });
}
