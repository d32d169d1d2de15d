// From the runner's word for a test to the index's test.
import { canonical } from '../../base/disk';
import type { Workspace } from '../../index/workspace';
import type { ReportedTest } from '../../model/events';
import type { Frame } from '../../model/result';
import type { Test } from '../../model/test';
import { idPath } from '../../project/id-path';
import type { Project } from '../../project/project';
import { holdsLine } from './locating';
import type { Participant } from './result-table';

/** Finds the tests of one project, reading each file once. */
export class Participants {
  readonly #files = new Map<string, Map<string, Test>>();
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

  #testsIn(file: string): Map<string, Test> {
    const tests =
      this.#files.get(file) ?? new Map(this.workspace.testsIn(file, this.project).tests.map((test) => [test.id, test]));
    this.#files.set(file, tests);
    return tests;
  }

  of({ kind, file, className, name, dataSet, hasDependencies, place: remotePlace }: ReportedTest): Participant {
    const testFile = this.localPath(file);
    const place = remotePlace && this.localFrame(remotePlace);
    const id =
      kind === 'phpt' ? idPath(this.project, testFile) : `${className ?? idPath(this.project, testFile)}::${name}`;
    const part = kind === 'phpt' ? { path: testFile } : { path: testFile, className, name, dataSet };
    const tests = this.#testsIn(testFile);
    const own = { id, dataSet, testFile, test: tests.get(id), part, place, hasDependencies };
    if (own.test || kind !== 'call') return own;
    // A call whose title only a run can tell takes the tests that it made, as its data sets.
    const unnamed = [...tests.values()].filter(({ isNamed }) => !isNamed);
    const taker = unnamed.find((test) => place && holdsLine(test, place)) ?? unnamed[0];
    return taker ? { ...own, id: taker.id, test: taker, dataSet: dataSet ? `${name} with ${dataSet}` : name } : own;
  }
}
