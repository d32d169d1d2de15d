// Matches the tests that the runner reports to the tests in the index.

import { canonical } from '../../base/disk';
import type { Workspace } from '../../index/workspace';
import type { ReportedTest } from '../../model/events';
import type { Frame } from '../../model/result';
import { type Test, testsById } from '../../model/test';
import { idPath } from '../../project/id-path';
import type { Project } from '../../project/project';
import { holdsLine, type TestPlaces } from './locating';
import { type TestInRun, type TestSummary, withKey } from './result-table';

/** What an earlier run has read of the tests. */
export interface StoredSummaries {
  in(testFile: string): ReadonlyMap<string, TestSummary> | undefined;
  placesOf(summary: TestSummary): TestPlaces | undefined;
}

/** Finds the tests of one project. */
export class ReportedTestMatcher {
  readonly #localPaths = new Map<string, string>();

  constructor(
    private readonly workspace: Workspace,
    readonly project: Project,
    private readonly summaries: StoredSummaries | undefined,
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
    const { workspace, project } = this;
    const testFile = this.localPath(file);
    const place = remotePlace && this.localFrame(remotePlace);
    const id = kind === 'phpt' ? idPath(project, testFile) : `${className ?? idPath(project, testFile)}::${name}`;
    const selector = kind === 'phpt' ? { path: testFile } : { path: testFile, className, name, dataSet };
    const summary = this.summaries?.in(testFile)?.get(id);
    // The runner reports thousands of tests at once, so files are not parsed here. One that is parsed already may be
    // edited before its tests run, and their results must be located in the text as it is now.
    let test = !summary && workspace.files.isParsed(testFile) ? workspace.testWithId(testFile, id, project) : undefined;
    const findTest = (): Test | undefined => {
      test ??= workspace.testWithId(testFile, id, project);
      return test;
    };
    const findPlaces = summary && ((): TestPlaces | undefined => this.summaries?.placesOf(summary));
    const own = { id, dataSet, testFile, findTest, selector, place, hasDependencies, summary, findPlaces };
    if (summary || kind !== 'call' || findTest()) return withKey(own);
    // For a Pest test whose title is computed at run time, the tests that it produces are treated as its data sets.
    const unnamed = [...testsById(workspace.testsIn(testFile, project)).values()].filter(({ isNamed }) => !isNamed);
    const taker = unnamed.find((one) => place && holdsLine(one, place)) ?? unnamed[0];
    return withKey(
      taker
        ? { ...own, id: taker.id, findTest: () => taker, dataSet: dataSet ? `${name} with ${dataSet}` : name }
        : own,
    );
  }
}
