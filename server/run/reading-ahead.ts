// While PHP starts and loads its suite, this process has nothing to do. It uses that time to read and hash the tests
// that are about to run, which it would otherwise do as their results arrive.

import type { Workspace } from '../index/workspace';
import type { ProjectSelection } from '../model/job';
import type { Test } from '../model/test';
import { defaultSuitesOf } from '../project/suites';
import { historyOf } from './history/history';
import type { RunOrigin } from './history/run-origin';
import type { TestSummaries } from './history/test-summaries';
import type { RunRecord } from './run-record';

const sliceMs = 3;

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

/** Pass no `selection` if it is unknown which of its tests will run. Call `stop` when the first test starts. */
export function readAhead(
  workspace: Workspace,
  selection: ProjectSelection | undefined,
  record: RunRecord,
  origin: RunOrigin,
  summaries: TestSummaries | undefined,
): { stop(): void } {
  function* work(): Generator<void> {
    record.start();
    yield;
    if (!selection) return;
    historyOf(selection.project.root).sync();
    for (const test of testsOf(workspace, selection, summaries)) {
      yield;
      origin.summaryOf(test);
      record.expect(test);
    }
  }
  const steps = work();
  const proceed = (): void => {
    for (const end = performance.now() + sliceMs; performance.now() < end; ) if (steps.next().done) return;
    next = setImmediate(proceed);
  };
  let next = setImmediate(proceed);
  return { stop: () => clearImmediate(next) };
}
