// `run --watch`: runs tests when a file changes, and in a terminal when a key is pressed.

import { resolve } from 'node:path';
import { createColors } from 'picocolors';
import { hasTemporaryName } from '../base/files/leftovers';
import { escapeControlCharacters } from '../base/text/plain-text';
import { projectsAt } from '../index/listing';
import { watchDisk } from '../index/watching';
import type { Workspace } from '../index/workspace';
import type { RunRequest } from '../model/request';
import { Watch } from '../run/watch';
import { Keyboard } from './keys';
import { CommandLineError, shown, workingDirectory } from './paths';
import { isColoured } from './run-output';
import { requestFor } from './run-request';

/** Runs a request, and returns the exit code. `isWhole` is true if the user selected no particular tests. */
export type WatchedRun = (request: RunRequest, signal: AbortSignal, isWhole: boolean) => Promise<number>;

const everything: RunRequest = { kind: 'suites', suites: [], groups: [], excludedGroups: [] };

const help = `
  Enter, r  run again
  a         run all tests, and drop the filters
  f         run the failed tests
  t         filter by a test's name
  p         choose a path or a class
  Esc       stop the run
  h         show this help
  q         quit
`;

/** Whether the user selected no particular tests. A change then runs the affected tests. */
function isWhole(request: RunRequest): boolean {
  const { kind, filter } = request;
  const names = kind === 'suites' ? [...request.suites, ...request.groups, ...request.excludedGroups] : undefined;
  return filter === undefined && (kind === 'affected' || names?.length === 0);
}

export class WatchSession {
  readonly #watch: Watch;
  readonly #colours = createColors(isColoured());
  #keyboard: Keyboard | undefined;
  /** The request that is run when a file changes. */
  #chosen: RunRequest;
  /** The request that is run when Enter is pressed. */
  #latest: RunRequest;
  #running: AbortController | undefined;
  #isIdle = false;
  /** The action of a key that was pressed during a run. */
  #next: (() => void) | undefined;
  #exitCode = 0;
  #quit: () => void = () => {};

  constructor(
    private readonly workspace: Workspace,
    chosen: RunRequest,
    private readonly run: WatchedRun,
  ) {
    this.#chosen = this.#latest = chosen;
    this.#watch = new Watch(
      workspace,
      () => projectsAt(workspace, workingDirectory),
      (changed) => this.#runForChanges(changed()),
      () => this.#becomeIdle(),
    );
  }

  async #runNow(request: RunRequest, heading?: string): Promise<void> {
    this.#isIdle = false;
    if (heading) {
      const filter = request.filter === undefined ? '' : ` · filter: ${request.filter}`;
      const title = `── ${new Date().toTimeString().slice(0, 8)} · ${escapeControlCharacters(heading + filter)} `;
      console.error(`\n${this.#colours.cyan(title.padEnd(Math.min(process.stderr.columns || 80, 100) - 1, '─'))}\n`);
    }
    this.#running = new AbortController();
    this.#exitCode = await this.run(request, this.#running.signal, isWhole(this.#chosen));
    this.#running = undefined;
  }

  #runForChanges(saved: string[]): Promise<void> {
    const [first = '', ...others] = saved;
    const request: RunRequest = isWhole(this.#chosen) ? { kind: 'affected', saved } : this.#chosen;
    this.#latest = this.#chosen;
    return this.#runNow(request, `${shown(first)}${others.length > 0 ? ` and ${others.length} more` : ''} changed`);
  }

  #becomeIdle(): void {
    const next = this.#next;
    [this.#isIdle, this.#next] = [true, undefined];
    if (next) next();
    else if (this.#keyboard) console.error(this.#colours.dim('\nWatching for changes. Press h for help, q to quit.'));
    else console.error('Watching for changes. Ctrl-C ends it.');
  }

  /** Stops the current run, if there is one, and then calls `action`. */
  #whenIdle(action: () => void): void {
    if (this.#isIdle) {
      action();
      return;
    }
    this.#next = action;
    this.#running?.abort();
  }

  #start(request: RunRequest, heading: string): void {
    this.#whenIdle(() => {
      this.#latest = request;
      void this.#watch.during(() => this.#runNow(request, heading));
    });
  }

  #choose(request: RunRequest, heading: string): void {
    this.#chosen = request;
    this.#start(request, heading);
  }

  async #askForName(): Promise<void> {
    const name = await this.#keyboard?.ask('Filter by name (empty for none): ');
    if (name !== undefined) this.#choose({ ...this.#chosen, filter: name || undefined }, name ? 'Run' : 'No filter');
  }

  async #askForPath(): Promise<void> {
    const path = await this.#keyboard?.ask('Path or class (empty for all): ');
    if (path === undefined) return;
    try {
      this.#choose(
        requestFor(this.workspace, path ? [path] : [], { filter: this.#chosen.filter }),
        path || 'All tests',
      );
    } catch (error) {
      if (!(error instanceof CommandLineError)) throw error;
      console.error(error.message);
    }
  }

  #press(key: string): void {
    if (key === 'return' || key === 'enter' || key === 'r') this.#start(this.#latest, 'Rerun');
    else if (key === 'a') this.#choose(everything, 'All tests');
    else if (key === 'f') this.#start({ kind: 'failed' }, 'Failed tests');
    else if (key === 't') this.#whenIdle(() => void this.#askForName());
    else if (key === 'p') this.#whenIdle(() => void this.#askForPath());
    else if (key === 'h' || key === '?') console.error(help);
    else if (key === 'q') this.#whenIdle(this.#quit);
    else if (key === 'escape') this.#running?.abort();
  }

  /**
   * Returns the exit code of the last run when the user quits. `page` is the path of the HTML report, if one is
   * written.
   */
  async start(page: string | undefined): Promise<number> {
    const ended = new Promise<void>((quit) => {
      this.#quit = quit;
    });
    watchDisk(
      this.workspace,
      (changed) =>
        this.#watch.changedOnDisk(
          changed.filter((path) => !hasTemporaryName(path) && (!page || path !== resolve(page))),
        ),
      (message) => console.error(`phptest-ls: ${message}`),
    );
    if (process.stdin.isTTY) this.#keyboard = new Keyboard((key) => this.#press(key));
    try {
      await this.#watch.during(() => this.#runNow(this.#chosen));
      await ended;
      return this.#exitCode;
    } finally {
      this.#keyboard?.close();
    }
  }
}
