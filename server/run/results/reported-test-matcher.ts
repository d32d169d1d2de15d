// Matches the tests that the runner reports to the tests in the index.

import { canonical } from '../../base/disk';
import type { Workspace } from '../../index/workspace';
import type { ReportedTest } from '../../model/events';
import type { Frame } from '../../model/result';
import { testsById } from '../../model/test';
import { idPath } from '../../project/id-path';
import type { Project } from '../../project/project';
import { holdsLine } from './locating';
import { type TestInRun, withKey } from './result-table';

/** Finds the tests of one project. */
export class ReportedTestMatcher {
  readonly #localPaths = new Map<string, string>();

  constructor(
    private readonly workspace: Workspace,
    readonly project: Project,
  ) {}

  localPath(remote: string): string {
    const local = this.#localPaths.get(remote) ?? canonical(this.project.mapping.toLocal(remote));
    this.#localPaths.set(remote, local);
    return local;
  }

  localFrame<Located extends Frame>(frame: Located): Located {
    return { ...frame, file: this.localPath(frame.file) };
  }

  of({ kind, file, className, name, dataSet, hasDependencies, place: remotePlace }: ReportedTest): TestInRun {
    const testFile = this.localPath(file);
    const place = remotePlace && this.localFrame(remotePlace);
    const id =
      kind === 'phpt' ? idPath(this.project, testFile) : `${className ?? idPath(this.project, testFile)}::${name}`;
    const selector = kind === 'phpt' ? { path: testFile } : { path: testFile, className, name, dataSet };
    const tests = testsById(this.workspace.testsIn(testFile, this.project));
    const own = { id, dataSet, testFile, test: tests.get(id), selector, place, hasDependencies };
    if (own.test || kind !== 'call') return withKey(own);
    // For a Pest test whose title is computed at run time, the tests that it produces are treated as its data sets.
    const unnamed = [...tests.values()].filter(({ isNamed }) => !isNamed);
    const taker = unnamed.find((test) => place && holdsLine(test, place)) ?? unnamed[0];
    return withKey(
      taker ? { ...own, id: taker.id, test: taker, dataSet: dataSet ? `${name} with ${dataSet}` : name } : own,
    );
  }
}
