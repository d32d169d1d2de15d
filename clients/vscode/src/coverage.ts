// The server's coverage in VS Code's views, by file and by test.

import {
  FileCoverage,
  Position,
  StatementCoverage,
  TestCoverageCount,
  type TestItem,
  type TestRun,
  type TestRunRequest,
  Uri,
} from 'vscode';
import type { Selection } from '../../../server/lsp/protocol';
import type { Server } from './server';
import type { TestTree } from './tree';

export class Coverage {
  readonly #selections = new WeakMap<TestRun, Selection>();

  constructor(
    private readonly server: Server,
    private readonly tree: TestTree,
  ) {}

  /** Adds the coverage of the request's tests only, although the server also has that of other tests. */
  async addTo(run: TestRun, request: TestRunRequest): Promise<void> {
    const selection = this.tree.selectionOf(request);
    this.#selections.set(run, selection);
    const { files, tests } = await this.server.request('phptest/coveredFiles', selection);
    const items = tests.map((test) => this.tree.itemsOf(test)[0]);
    for (const { uri, covered, lines, reachedBy } of files) {
      const reaching = reachedBy.flatMap((index) => items[index] ?? []);
      run.addCoverage(
        new FileCoverage(Uri.parse(uri), new TestCoverageCount(covered, lines), undefined, undefined, reaching),
      );
    }
  }

  async linesOf(run: TestRun, { uri }: FileCoverage, test?: TestItem): Promise<StatementCoverage[]> {
    const selection = test ? { keys: this.tree.keysOf([test]) } : this.#selections.get(run);
    const found = await this.server.request('phptest/coverage', { textDocument: { uri: String(uri) }, selection });
    return (found?.lines ?? []).map(({ line, covered }) => new StatementCoverage(covered, new Position(line, 0)));
  }
}
