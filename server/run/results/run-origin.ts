// Ties the results of a run to the code that they ran.

import { isFile } from '../../base/disk';
import { remembering } from '../../base/once-per';
import { Source } from '../../base/source';
import { filesOfTest } from '../../coverage/test-files';
import type { Workspace } from '../../index/workspace';
import type { Result } from '../../model/result';
import type { Test } from '../../model/test';
import { testsById } from '../../model/test';
import { Bases, hashOfFile, origins } from './basis';
import type { ResultDetails } from './history';
import type { Participant } from './result-table';

export class RunOrigin {
  readonly at = Date.now();
  #saved: Workspace | undefined;
  readonly #bases = new Map<Workspace, Bases>();
  readonly #isAsOnDisk = new Map<string, boolean>();

  constructor(private readonly workspace: Workspace) {}

  /** The index holds unsaved text, and hears of a save only some time after it. */
  #readsAsOnDisk(path: string): boolean {
    const { files } = this.workspace;
    const lines = (source: Source | undefined): string | undefined => source?.text.replaceAll('\r\n', '\n');
    if (!this.#isAsOnDisk.has(path) || files.buffers.includes(path))
      this.#isAsOnDisk.set(path, lines(files.source(path)) === lines(files.saved(path)));
    return this.#isAsOnDisk.get(path) === true;
  }

  #basesOf(workspace: Workspace): Bases {
    const bases = this.#bases.get(workspace) ?? new Bases(workspace, this.at + 1);
    this.#bases.set(workspace, bases);
    return bases;
  }

  get #savedWorkspace(): Workspace {
    this.#saved ??= this.workspace.withoutBuffers();
    return this.#saved;
  }

  readonly #asRun = remembering((test: Test): { test: Test | undefined; bases: Bases } => {
    if (filesOfTest(this.workspace, test).every((path) => this.#readsAsOnDisk(path)))
      return { test, bases: this.#basesOf(this.workspace) };
    const saved = this.#savedWorkspace;
    const file = saved.testsIn(test.file, saved.projects.around(test.project.root));
    return { test: testsById(file).get(test.id), bases: this.#basesOf(saved) };
  });

  /** Notes where a result comes from. Call before anyone else gets it. */
  attach(result: Result, indexed: Test | undefined): void {
    const { test, bases } = indexed ? this.#asRun(indexed) : {};
    const basis = test ? bases?.of(test, result.dataSet) : indexed && { own: 'not saved' };
    origins.set(result, { at: this.at, basis });
  }

  /** What the history keeps of a result. Call when the run's evidence has been saved. */
  detailsOf(result: Result, participant: Participant | undefined): ResultDetails {
    const { test, place } = participant ?? {};
    const { status, message, location, testFile, id } = result;
    const isRevealed = (!test || test.isRevealed) && participant?.isPlanned;
    const basis = origins.get(result)?.basis;
    return {
      basis:
        basis && test
          ? { ...basis, reach: this.#reachOf(test) }
          : isRevealed && isFile(testFile)
            ? { own: hashOfFile(this.workspace.files.saved(testFile) ?? new Source(testFile, '')) }
            : undefined,
      ...(status !== 'passed' && { message: message.slice(0, 500), line: location?.line }),
      ...(isRevealed && id.includes('::') && { revealed: { line: place?.file === testFile ? place.line : undefined } }),
    };
  }

  readonly #reachOf = remembering((test: Test) => this.#basesOf(this.#savedWorkspace).reachOf(test));
}
