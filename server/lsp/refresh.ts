// Tells the client when what it shows of tests is no longer current.

import type { TestFile } from '../model/test';
import { Diagnostics } from './diagnostics';
import { lensesFor } from './lenses';
import type { Session } from './session';
import { statusesIn } from './statuses';

/** Long enough to join the keystrokes of a word. */
const settleMs = 150;

export class Refresher {
  readonly #diagnostics: Diagnostics;
  #timer: NodeJS.Timeout | undefined;
  /** How the tests of the open documents stood when the client was last told to ask again. */
  #shown = '';
  /** The same for what they printed. Asking again for hints makes a client ask its other servers too. */
  #hinted = '';
  /** By path. The index gives a new object for a file whenever something that its tests depend on has changed. */
  readonly #files = new Map<string, TestFile>();
  #followsAllFiles = false;
  #hasDiskChanged = false;

  constructor(private readonly session: Session) {
    this.#diagnostics = new Diagnostics(session);
  }

  /** Call when results, or the tests that are queued or running, have changed. */
  now(): void {
    this.#diagnostics.publish();
    this.#shown = this.#openStandings();
    this.#askAgain();
  }

  /**
   * Call when something has changed that may not show: the history, or any file, since an edit can make the results of
   * other files outdated. The client is asked again only if an open document would look different.
   */
  soon(where: 'buffer' | 'disk' | 'history'): void {
    this.#diagnostics.schedule();
    this.#hasDiskChanged ||= where === 'disk';
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.session.guard('the tests', () => this.#settle()), settleMs);
  }

  /** Call when the client has asked for a tree. Changes are then looked for in every test file, not only open ones. */
  followAllFiles(): void {
    if (this.#followsAllFiles || !this.session.plugin?.events) return;
    this.#followsAllFiles = true;
    setImmediate(() => this.session.guard('the tests', () => this.#changedFiles(true)));
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  #openStandings(): string {
    const { session } = this;
    const standings = [...session.documents.values()].flatMap((uri) => [
      ...statusesIn(session, uri).map(({ status, isOutdated }) => `${status} ${isOutdated}`),
      ...lensesFor(session, uri).map(({ command }) => command?.title),
    ]);
    return standings.join() + this.#openPrints();
  }

  #openPrints(): string {
    const { documents, marks } = this.session;
    return [...documents.keys()]
      .flatMap((path) => marks.printsIn(path).map(({ line, text, label }) => line + label + text))
      .join();
  }

  #askAgain(): void {
    const { session } = this;
    const { codeLens, inlayHint } = session.capabilities.workspace ?? {};
    if (codeLens?.refreshSupport) session.send(session.connection.sendRequest('workspace/codeLens/refresh'));
    const prints = session.plugin?.prints ? '' : this.#openPrints();
    if (inlayHint?.refreshSupport && prints !== this.#hinted)
      session.send(session.connection.sendRequest('workspace/inlayHint/refresh'));
    this.#hinted = prints;
    session.notify('phptest/statusesChanged', {});
  }

  #changedFiles(includesClosed: boolean): string[] {
    const { workspace, documents } = this.session;
    const inSuites = (): string[] => workspace.allProjects().flatMap((project) => workspace.suiteFiles(project));
    const paths = new Set([...documents.keys(), ...(includesClosed ? [...this.#files.keys(), ...inSuites()] : [])]);
    return [...paths].filter((path) => {
      const [before, now] = [this.#files.get(path), workspace.testsIn(path)];
      this.#files.set(path, now);
      return before !== now && now.tests.length + (before?.tests.length ?? 0) > 0;
    });
  }

  #settle(): void {
    const { session } = this;
    const includesClosed = this.#hasDiskChanged && this.#followsAllFiles;
    this.#hasDiskChanged = false;
    const changed = session.plugin?.events ? this.#changedFiles(includesClosed) : [];
    if (changed.length > 0)
      session.notify('phptest/testsChanged', { uris: changed.map((path) => session.uriOf(path)) });
    const [before, now] = [this.#shown, this.#openStandings()];
    this.#shown = now;
    if (before !== now) this.#askAgain();
    else if (this.#followsAllFiles) session.notify('phptest/statusesChanged', {});
  }
}
