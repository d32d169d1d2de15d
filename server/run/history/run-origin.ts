// Records which version of each test's code a run executed, so that its results can be marked as outdated later.

import { isFile, statOf } from '../../base/disk';
import { memoize } from '../../base/memoize';
import { Source } from '../../base/source';
import { filesOfTest } from '../../changes/files/own-files';
import type { Workspace } from '../../index/workspace';
import type { Result } from '../../model/result';
import type { Test } from '../../model/test';
import { testsById } from '../../model/test';
import type { TestInRun } from '../results/result-table';
import { codeHashesOf, dataSetHashes, hashOfFile, hashOfTestCode, origins } from './code-hashes';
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

  /** The files that a test is written in. */
  readonly filesOf = memoize((test: Test) => filesOfTest(this.workspace, test));

  readonly #hashOfIndexed = memoize((test: Test) => hashOfTestCode(this.workspace, test, this.filesOf(test)));

  /** Hashes a test before its result arrives. */
  prepare(test: Test): void {
    this.#hashOfIndexed(test);
    dataSetHashes(test);
  }

  readonly #changedSinceStart = memoize((path: string) => (statOf(path)?.ctimeMs ?? 0) > this.at + 1);

  /**
   * The test as the runner read it, and a hash of its code. If that code is unknown, the hash is a value that matches
   * no code.
   */
  readonly #asRun = memoize((indexed: Test): { test: Test | undefined; own: string } => {
    const paths = this.filesOf(indexed);
    if (paths.some(this.#changedSinceStart)) return { test: indexed, own: String(this.at) };
    if (paths.every((path) => this.#readsAsOnDisk(path))) return { test: indexed, own: this.#hashOfIndexed(indexed) };
    this.#saved ??= this.workspace.withoutBuffers();
    const file = this.#saved.testsIn(indexed.file, this.#saved.projects.around(indexed.project.root));
    const test = testsById(file).get(indexed.id);
    return { test, own: test ? hashOfTestCode(this.#saved, test) : 'not saved' };
  });

  /** Notes where a result comes from. Call before anyone else gets it. */
  attach(result: Result, indexed: Test | undefined): void {
    const { test, own } = indexed ? this.#asRun(indexed) : {};
    const basis = own === undefined ? undefined : test ? codeHashesOf(own, test, result.dataSet) : { own };
    origins.set(result, { at: this.at, basis });
  }

  readonly #hashOfSaved = memoize((path: string) =>
    isFile(path) ? hashOfFile(this.workspace.files.saved(path) ?? new Source(path, '')) : undefined,
  );

  /** What the history keeps of a result. */
  detailsOf(result: Result, testInRun: TestInRun | undefined): ResultDetails {
    const { test, place } = testInRun ?? {};
    const { status, message, location, testFile, id } = result;
    const isFoundByRun = (!test || test.isFoundByRun) && testInRun?.isPlanned;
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
