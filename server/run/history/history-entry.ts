// Puts the results of one project's run into its history.

import { Pacer } from '../../base/pacer';
import type { Workspace } from '../../index/workspace';
import type { RunRequest } from '../../model/request';
import type { Project } from '../../project/project';
import type { Completeness } from '../results/completeness';
import type { ResultTable } from '../results/result-table';
import { historyOf, type TestWithResults } from './history';
import type { RunOrigin } from './run-origin';

export interface HistoryEntry {
  project: Project;
  /** When the run began. */
  at: number;
  tests: TestWithResults[];
  /** The test files that were run in full. */
  wholeFiles: string[];
}

/** This is slow for a large run, so it pauses regularly to let other events be handled. */
export async function historyEntryOf(
  project: Project,
  table: ResultTable,
  completeness: Completeness,
  origin: RunOrigin,
  isStopped: boolean,
): Promise<HistoryEntry> {
  const pacer = new Pacer();
  const byFile = new Map<string, Map<string, TestWithResults>>();
  for (const [key, result] of table.results) {
    if (pacer.isDue) await pacer.pause();
    const { testFile, id, status } = result;
    // A run that the user stopped says nothing about the tests that it did not finish.
    if (isStopped && status === 'aborted') continue;
    const testInRun = table.testsInRun.get(key);
    const tests = byFile.get(testFile) ?? new Map<string, TestWithResults>();
    const test = tests.get(id) ?? { testFile, id, isWhole: false, results: [] };
    test.isWhole ||= completeness.outcomeOf(testInRun?.selector ?? { path: testFile }).isWhole;
    test.results.push({ result, details: origin.detailsOf(result, testInRun) });
    byFile.set(testFile, tests.set(id, test));
  }
  return {
    project,
    at: origin.at,
    tests: [...byFile.values()].flatMap((tests) => [...tests.values()]),
    wholeFiles: [...byFile.keys()].filter((file) => completeness.tookAllOf(file)),
  };
}

/** `request` becomes the project's last one. Returns what went wrong with the history's folder. */
export function saveHistoryEntry(
  workspace: Workspace,
  { project, at, tests, wholeFiles }: HistoryEntry,
  request: RunRequest | undefined,
): string[] {
  const history = historyOf(project.root).sync();
  // If a file ran in full, a remembered test that did not run and is not in the file's code no longer exists.
  const idsThatRan = new Map(wholeFiles.map((testFile) => [testFile, new Set<string>()]));
  for (const { testFile, id } of tests) idsThatRan.get(testFile)?.add(id);
  const isWritten = (testFile: string, id: string): boolean => {
    const test = workspace.testWithId(testFile, id, project);
    return test !== undefined && !test.isFoundByRun;
  };
  const gone = [...idsThatRan].flatMap(([testFile, ran]) =>
    history
      .idsIn(testFile)
      .filter((id) => !ran.has(id) && !isWritten(testFile, id))
      .map((id) => ({ testFile, id, isWhole: true, results: [] })),
  );
  history.record(at, [...tests, ...gone], request);
  return history.storageErrors.splice(0);
}
