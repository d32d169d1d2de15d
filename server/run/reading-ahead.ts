// While PHP loads its suite and runs the first tests, this process has little to do. It uses that time to read and hash
// the tests that are about to run, which it would otherwise do as their results arrive.

import type { Workspace } from '../index/workspace';
import type { ProjectSelection } from '../model/job';
import type { Test } from '../model/test';
import { defaultSuitesOf } from '../project/suites';
import { historyOf } from './history/history';
import type { TestSummaries } from './history/test-summaries';
import type { TestInRun } from './results/result-table';
import type { RunRecord } from './run-record';

const sliceMs = 3;

export interface ReadingAhead {
  /** Goes on with the runner's own list, in place of the tests that the index expected. */
  follow(planned: readonly TestInRun[]): void;
  stop(): void;
}

/** Reads one file at a time. It yields nothing if every file would have to be read to find the selected tests. */
function* testsOf(
  workspace: Workspace,
  selection: ProjectSelection,
  summaries: TestSummaries | undefined,
): Generator<Test> {
  const { project, selectors, except, suites, groups } = selection;
  if (selectors || except) for (const { test } of selection.targets()) yield test;
  else if (suites.length + groups.length === 0)
    for (const path of workspace.suiteFiles(project, defaultSuitesOf(project)))
      if (!summaries?.in(path)) yield* workspace.testsIn(path, project).tests;
}

/** Pass no `selection` if it is unknown which of its tests will run. */
export function readAhead(
  workspace: Workspace,
  selection: ProjectSelection | undefined,
  record: RunRecord,
  summaries: TestSummaries | undefined,
): ReadingAhead {
  let hasPlanned = false;
  function* readExpected(): Generator<void> {
    record.start();
    yield;
    if (!selection) return;
    historyOf(selection.project.root).sync();
    for (const test of testsOf(workspace, selection, summaries)) {
      yield;
      if (hasPlanned) return;
      record.expect(test);
    }
  }
  function* readPlanned(planned: readonly TestInRun[]): Generator<void> {
    for (const { summary, findTest } of planned) {
      const test = summary ? undefined : findTest();
      if (test) yield record.expect(test);
    }
  }
  const tasks = [readExpected()];
  let next: NodeJS.Immediate | undefined;
  const proceed = (): void => {
    for (const end = performance.now() + sliceMs; tasks[0] && performance.now() < end; )
      if (tasks[0].next().done) tasks.shift();
    next = tasks.length > 0 ? setImmediate(proceed) : undefined;
  };
  next = setImmediate(proceed);
  return {
    follow(planned) {
      hasPlanned = true;
      tasks.push(readPlanned(planned));
      next ??= setImmediate(proceed);
    },
    stop: () => clearImmediate(next),
  };
}
