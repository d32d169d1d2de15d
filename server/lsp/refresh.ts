// Tells the client when its lenses, statuses or hints need refreshing.

import type { WatchedValues } from '../index/watched-values';
import type { TestFile } from '../model/test';
import { statusesIn } from './extensions/statuses';
import { Diagnostics } from './language/diagnostics';
import { lensesFor } from './language/lenses';
import type { Session } from './session';

/** Long enough to combine the keystrokes of a word. */
const settleMs = 150;

export class Refresher {
  readonly #diagnostics: Diagnostics;
  #timer: NodeJS.Timeout | undefined;
  /** The statuses and lens titles of each open document at the last refresh. */
  readonly #statuses: WatchedValues<string>;
  /** The same for printed output. Refreshing hints makes a client ask its other servers too. */
  #prints = '[]';
  /** By path. The index gives a new object for a file whenever something that its tests depend on has changed. */
  readonly #files = new Map<string, TestFile>();
  #followsAllFiles = false;
  #hasDiskChanged = false;
  #haveResultsChanged = false;

  /** `onRefresh` is called whenever results may have changed. */
  constructor(
    private readonly session: Session,
    private readonly onRefresh: () => void,
  ) {
    this.#diagnostics = new Diagnostics(session);
    this.#statuses = session.cache.watched(
      'statuses and lenses',
      (path) => session.uriOf(path),
      (path) => this.#statusesIn(session.uriOf(path)),
    );
  }

  /** Call when results, or the tests that are queued or running, have changed. */
  now(): void {
    this.#diagnostics.publish();
    this.#askAgain(true);
  }

  /**
   * Call when something has changed that may not show: the history, or any file, since an edit can make the results of
   * other files outdated. The client is asked again only if an open document would look different.
   */
  soon(where: 'buffer' | 'disk' | 'history'): void {
    this.#diagnostics.schedule();
    this.#hasDiskChanged ||= where === 'disk';
    this.#haveResultsChanged ||= where === 'history';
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

  #statusesIn(uri: string): string {
    const { session } = this;
    const { cache } = session;
    return [
      ...statusesIn(session, uri, cache).map(({ status, isOutdated }) => `${status} ${isOutdated}`),
      ...lensesFor(session, uri, cache).map(({ command }) => command?.title),
    ].join();
  }

  /**
   * Asks the client to refresh whatever has changed. With `always`, the lenses are refreshed even if they look the
   * same.
   */
  #askAgain(always: boolean): void {
    const { session } = this;
    const { codeLens, inlayHint } = session.capabilities.workspace ?? {};
    session.updatedCache();
    const updated = [...this.#statuses.update(session.documents)];
    const haveLensesChanged = always || updated.some(([path, before]) => before !== this.#statuses.get(path));
    const withPrints = session.marks.filesWithPrints().filter((path) => session.documents.has(path));
    const prints = JSON.stringify(withPrints.sort().flatMap((path) => session.marks.printsIn(path)));
    const havePrintsChanged = prints !== this.#prints;
    this.#prints = prints;
    if (haveLensesChanged && codeLens?.refreshSupport)
      session.send(session.connection.sendRequest('workspace/codeLens/refresh'));
    if (havePrintsChanged && inlayHint?.refreshSupport && !session.plugin?.prints)
      session.send(session.connection.sendRequest('workspace/inlayHint/refresh'));
    // A tree and a list of failures also show the tests of files that are not open.
    if (haveLensesChanged || havePrintsChanged || this.#followsAllFiles || this.#haveResultsChanged)
      session.notify('phptest/statusesChanged', {});
    this.#haveResultsChanged = false;
    this.onRefresh();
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
    this.#askAgain(false);
  }
}
