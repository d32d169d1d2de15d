// The tests that remembered failures mean now. In doubt it takes more: a failure is never dropped for an edit.

import { basename } from 'node:path';
import { isFile } from '../../base/disk';
import type { Workspace } from '../../index/workspace';
import type { Test } from '../../model/test';
import type { Project } from '../../project/project';
import { Bases, dataSetHashes } from '../results/basis';
import type { Failure } from '../results/history';
import { historyOf } from '../results/history';
import type { Chosen } from './choices';
import { chosenTest, chosenWhole } from './choices';

/**
 * The test that a failure of a file that is gone has moved to, if there is exactly one candidate of the likeliest kind.
 */
function movedTo(workspace: Workspace, project: Project, { file, id, basis }: Failure): Test | undefined {
  const name = id.slice(id.indexOf('::'));
  const namesakes = workspace.testsOf(project).filter((test) => test.id.endsWith(name));
  const history = historyOf(project.root);
  const likenesses = [
    (test: Test) => test.id === id,
    (test: Test) => new Bases(workspace).of(test, undefined).own === basis?.own,
    (test: Test) => basename(test.file) === basename(file),
    (test: Test) => history.resultsOf(test).length === 0,
  ];
  return likenesses.map((isLike) => namesakes.filter(isLike)).find((found) => found.length === 1)?.[0];
}

/** A numbered data set is found again by its content. */
function dataSetNow(test: Test, { dataSet, basis }: Failure): string | undefined {
  const hashes = [...dataSetHashes(test)];
  return hashes.find(([name, hash]) => (dataSet?.startsWith('#') ? hash === basis?.dataSet : name === dataSet))?.[0];
}

export function chosenFailures(workspace: Workspace, project: Project): Chosen[] {
  const history = historyOf(project.root).sync();
  const gone = new Map(
    history.failures.filter(({ file }) => !isFile(file)).map((failure) => [`${failure.file}\n${failure.id}`, failure]),
  );
  for (const failure of gone.values()) {
    const test = movedTo(workspace, project, failure);
    if (test) history.move(failure, test);
  }
  return history.failures.flatMap((failure): Chosen[] => {
    if (!isFile(failure.file)) return [];
    const { tests } = workspace.testsIn(failure.file, project);
    const test = tests.find(({ id }) => id === failure.id);
    // The test was renamed, or only the runner knows it.
    if (!test || test.isRevealed) return [chosenWhole(project, { path: failure.file }, tests)];
    return [chosenTest({ test, dataSet: dataSetNow(test, failure) })];
  });
}
