// Implements VS Code's continuous runs with the server's watch mode. VS Code makes a request for each item that is
// switched on.

import { type CancellationToken, TestRunRequest, window, workspace } from 'vscode';
import type { Runs } from './runs';
import type { Server } from './server';
import { section } from './settings';
import type { TestTree } from './tree';

export class ContinuousRuns {
  readonly #requests = new Set<TestRunRequest>();

  constructor(
    private readonly server: Server,
    private readonly tree: TestTree,
    private readonly runs: Runs,
  ) {}

  add(request: TestRunRequest, token: CancellationToken): void {
    this.#requests.add(request);
    token.onCancellationRequested(() => {
      this.#requests.delete(request);
      void this.#send();
    });
    void this.#send();
  }

  /** Turns watch mode on again after the server has restarted. */
  resume(): void {
    if (this.#requests.size > 0) void this.#send();
  }

  async #send(): Promise<void> {
    const requests = [...this.#requests];
    const last = requests.at(-1);
    const isAll = requests.some(({ include }) => !include);
    const include = isAll ? undefined : requests.flatMap((request) => request.include ?? []);
    const joined = last && new TestRunRequest(include, last.exclude, last.profile, true);
    this.runs.continuousRequest = joined;
    try {
      if (joined) await this.server.execute('phptest.watch', this.tree.selectionOf(joined));
      else if (workspace.getConfiguration(section).get('watch')) await this.server.execute('phptest.watch', {});
      else await this.server.execute('phptest.stopWatching', {});
    } catch (error) {
      void window.showErrorMessage(`phptest: ${error instanceof Error ? error.message : error}`);
    }
  }
}
