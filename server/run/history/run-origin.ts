// Records which version of each test's code a run executed, so that its results can be marked as outdated later.

import { isFile, statOf } from '../../base/disk';
import { memoize } from '../../base/memoize';
import { Source } from '../../base/source';
import { filesOfTest } from '../../changes/files/own-files';
import type { Workspace } from '../../index/workspace';
import type { Result } from '../../model/result';
import type { Test } from '../../model/test';
import { locationOfName } from '../results/locating';
import type { TestInRun, TestSummary } from '../results/result-table';
import { type CodeHashes, codeHashesOf, dataSetHashes, hashOfFile, hashOfTestCode, origins } from './code-hashes';
import type { ResultDetails } from './history';
import { fullResultOf } from './stored-results';

export class RunOrigin {
  readonly at = Date.now();
  #saved: Workspace | undefined;
  /** By the text that the index had when it was compared. */
  readonly #isAsOnDisk = new Map<Source | undefined, boolean>();

  constructor(private readonly workspace: Workspace) {}

  /** Whether the index has the saved text of a file. It may hold unsaved text, or not know about a save yet. */
  #readsAsOnDisk(path: string): boolean {
    const { files } = this.workspace;
    const lines = (source: Source | undefined): string | undefined => source?.text.replaceAll('\r\n', '\n');
    const indexed = files.source(path);
    if (!this.#isAsOnDisk.has(indexed)) this.#isAsOnDisk.set(indexed, lines(indexed) === lines(files.saved(path)));
    return this.#isAsOnDisk.get(indexed) === true;
  }

  /** For a test file, the inputs of the memo that the summaries of its tests were made from. */
  readonly inputsOf = memoize((_: string) => new Set<string>());

  /** Hashes a test. The hashes are kept, so calling this early saves time when its result arrives. */
  readonly summaryOf = memoize((test: Test) =>
    this.workspace.memo.collectInputs(this.inputsOf(test.file), (): TestSummary => {
      const files = filesOfTest(this.workspace, test);
      const own = hashOfTestCode(this.workspace, test, files);
      return { files, location: locationOfName(test), extent: test.extent, own, dataSets: dataSetHashes(test) };
    }),
  );

  readonly #changedSinceStart = memoize((path: string) => (statOf(path)?.ctimeMs ?? 0) > this.at + 1);

  /**
   * The test as the runner read it, and a hash of its code. If that code is unknown, the hash is a value that matches
   * no code.
   */
  readonly #asRun = memoize((indexed: Test): { test: Test | undefined; own: string } => {
    const { files: paths, own } = this.summaryOf(indexed);
    if (paths.some(this.#changedSinceStart)) return { test: indexed, own: String(this.at) };
    if (paths.every((path) => this.#readsAsOnDisk(path))) return { test: indexed, own };
    this.#saved ??= this.workspace.withoutBuffers();
    const test = this.#saved.testWithId(indexed.file, indexed.id, this.#saved.projects.around(indexed.project.root));
    return { test, own: test ? hashOfTestCode(this.#saved, test) : 'not saved' };
  });

  #hashesOf({ summary, findTest }: TestInRun, dataSet: string | undefined): CodeHashes | undefined {
    if (summary) {
      const own = summary.files.some(this.#changedSinceStart) ? String(this.at) : summary.own;
      return { own, dataSet: dataSet === undefined ? undefined : summary.dataSets?.get(dataSet) };
    }
    const indexed = findTest();
    if (!indexed) return undefined;
    const { test, own } = this.#asRun(indexed);
    return test ? codeHashesOf(own, test, dataSet) : { own };
  }

  /** Notes where a result comes from. Call before anyone else gets it. */
  attach(result: Result, testInRun: TestInRun | undefined): void {
    origins.set(result, { at: this.at, basis: testInRun && this.#hashesOf(testInRun, result.dataSet) });
  }

  readonly #hashOfSaved = memoize((path: string) =>
    isFile(path) ? hashOfFile(this.workspace.files.saved(path) ?? new Source(path, '')) : undefined,
  );

  /** What the history keeps of a result. */
  detailsOf(result: Result, testInRun: TestInRun | undefined): ResultDetails {
    const { summary, place } = testInRun ?? {};
    const test = summary ? undefined : testInRun?.findTest();
    const { status, message, location, testFile, id } = result;
    const isFoundByRun = !summary && (!test || test.isFoundByRun) && testInRun?.isPlanned;
    const ofFile = !test && isFoundByRun ? this.#hashOfSaved(testFile) : undefined;
    return {
      basis: ofFile === undefined ? origins.get(result)?.basis : { own: ofFile },
      ...(status !== 'passed' && { message: message.slice(0, 500), line: location?.line }),
      ...(isFoundByRun &&
        id.includes('::') && { revealed: { line: place?.file === testFile ? place.line : undefined } }),
      full: fullResultOf(result),
    };
  }
}
