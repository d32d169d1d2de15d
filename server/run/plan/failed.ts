// Finds the current tests for the failures in the history. When in doubt it selects more tests, so that an edit never
// hides a failure.

import { basename } from 'node:path';
import { isFile } from '../../base/disk';
import { memoize, memoizePerObject } from '../../base/memoize';
import type { Workspace } from '../../index/workspace';
import type { Test } from '../../model/test';
import type { Project } from '../../project/project';
import { dataSetHashes, hashOfTestCode } from '../history/code-hashes';
import type { Failure } from '../history/history';
import { historyOf } from '../history/history';
import type { SelectedTests } from './selections';
import { selectTest, selectWhole } from './selections';

/**
 * For a failure whose file no longer exists, finds where the test has moved. It tries the strongest clue first, and
 * accepts only a single match.
 */
function movedTo(workspace: Workspace, project: Project, { file, id, basis }: Failure): Test | undefined {
  const name = id.slice(id.indexOf('::'));
  const namesakes = workspace.testsOf(project).filter((test) => test.id.endsWith(name));
  const history = historyOf(project.root);
  const likenesses = [
    (test: Test) => test.id === id,
    (test: Test) => hashOfTestCode(workspace, test) === basis?.own,
    (test: Test) => basename(test.file) === basename(file),
    (test: Test) => history.resultsOf(test).length === 0,
  ];
  return likenesses.map((isLike) => namesakes.filter(isLike)).find((found) => found.length === 1)?.[0];
}

const dataSetsByHash = memoizePerObject(
  (test: Test) => new Map([...dataSetHashes(test)].map(([name, hash]) => [hash, name])),
);

/** A numbered data set is found again by its content. */
function dataSetNow(test: Test, { dataSet, basis }: Failure): string | undefined {
  if (dataSet === undefined) return undefined;
  if (dataSet.startsWith('#')) return dataSetsByHash(test).get(basis?.dataSet ?? '');
  return dataSetHashes(test).has(dataSet) ? dataSet : undefined;
}

export function selectFailures(workspace: Workspace, project: Project): SelectedTests[] {
  const history = historyOf(project.root).sync();
  const exists = memoize(isFile);
  const gone = new Map(
    history.failures.filter(({ file }) => !exists(file)).map((failure) => [`${failure.file}\n${failure.id}`, failure]),
  );
  for (const failure of gone.values()) {
    const test = movedTo(workspace, project, failure);
    if (test) history.move(failure, test);
  }
  const wholeFile = memoize((path: string) => selectWhole(project, { path }, workspace.testsIn(path, project).tests));
  const wholeTest = memoize((test: Test) => selectTest({ test }));
  const chosen = history.failures.flatMap((failure): SelectedTests[] => {
    if (!exists(failure.file)) return [];
    const test = workspace.testWithId(failure.file, failure.id, project);
    // The test was renamed, or only the runner knows it.
    if (!test || test.isFoundByRun) return [wholeFile(failure.file)];
    const dataSet = dataSetNow(test, failure);
    return [dataSet === undefined ? wholeTest(test) : selectTest({ test, dataSet })];
  });
  return [...new Set(chosen)];
}
