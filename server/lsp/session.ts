import { basename, dirname, sep } from 'node:path';
import {
  type ClientCapabilities,
  type Connection,
  type Location,
  MessageType,
  type Range,
  ShowMessageNotification,
} from 'vscode-languageserver/node';
import { URI } from 'vscode-uri';
import { canonical } from '../base/disk';
import type { Place } from '../base/source';
import { isSystemError } from '../base/system-error';
import { frameworks } from '../frameworks/all';
import { Workspace } from '../index/workspace';
import type { Project } from '../project/project';
import { ResultMarks } from '../report/marks/result-marks';
import { LastResults } from '../run/history/last-results';
import { DocumentCache } from './document-cache';
import { capabilityFor, type Notifications, type PluginCapabilities } from './protocol';
import { Activities } from './run/view/activity';
import { uriInClientStyle } from './uris';

export function rangeOf({ source, start, end }: Place): Range {
  return { start: source.positionAt(start), end: source.positionAt(end) };
}

/** Some editors draw a lens from the column where its range starts, so it starts where the code of its line does. */
export function lensRangeOf(place: Place): Range {
  const { source, start } = place;
  return rangeOf({ ...place, start: Math.min(start, source.codeSpan(source.lineAt(start)).start) });
}

/** What the features of one connection share. */
export class Session {
  readonly workspace = new Workspace(frameworks, []);
  readonly results = new LastResults(this.workspace);
  readonly marks = new ResultMarks(this.workspace, this.results);
  readonly activities = new Activities(this.workspace.memo);
  readonly cache = new DocumentCache(this.workspace);
  capabilities: ClientCapabilities = {};
  /** Path -> the URI as the client spells it, for open documents and for workspace folders. */
  readonly documents = new Map<string, string>();
  readonly folders = new Map<string, string>();

  constructor(readonly connection: Connection) {}

  /** The default folder of the workspace, for when no file shows which project is meant. */
  get home(): string {
    const [[folder], [file]] = [[...this.folders.keys()], [...this.documents.keys()]];
    return folder ?? (file ? dirname(file) : canonical('.'));
  }

  /** Those of the open folders or, for a client that has none, of its open files. */
  projects(): Project[] {
    const { workspace } = this;
    return this.folders.size > 0 ? workspace.allProjects() : workspace.projectsOfOpenFiles();
  }

  /** The document cache, updated for the document at `path`, or else for all open ones. */
  updatedCache(path?: string): DocumentCache {
    const { workspace } = this;
    return this.cache.update(path === undefined ? workspace.projectsOfOpenFiles() : [workspace.projects.of(path)]);
  }

  /** Undefined for a client that knows only plain LSP. */
  get plugin(): PluginCapabilities | undefined {
    const declared: unknown = this.capabilities.experimental?.phptest;
    return !declared ? undefined : typeof declared === 'object' ? declared : {};
  }

  /** Sends nothing to a client that has not asked for it. Resolves once it is written, and never rejects. */
  notify<Method extends keyof Notifications>(method: Method, params: Notifications[Method]): Promise<void> {
    const needed = capabilityFor[method];
    const isWanted = needed ? this.plugin?.[needed] : this.plugin;
    return isWanted ? this.connection.sendNotification(method, params).catch(() => {}) : Promise.resolve();
  }

  pathOf(uri: string): string {
    return canonical(URI.parse(uri).fsPath);
  }

  uriOf(path: string): string {
    const open = this.documents.get(path);
    if (open) return open;
    const [[folder], [document]] = [this.folders.values(), this.documents.values()];
    return uriInClientStyle(path, this.folders, folder ?? document, sep);
  }

  locationOf(place: Place): Location {
    return { uri: this.uriOf(place.source.path), range: rangeOf(place) };
  }

  /**
   * Ignores errors. Clients reject requests that they do not know, and the connection may be closed. Neither must crash
   * the server.
   */
  send(sending: Promise<unknown>): void {
    sending.catch(() => {});
  }

  /** `runId` marks the closing message of a run. */
  tell(type: MessageType, lines: string, runId?: number): void {
    const text = lines.split('\n', 1).join().slice(0, 300);
    if (this.plugin?.messages) this.notify('phptest/message', { type, text, runId });
    else
      this.send(this.connection.sendNotification(ShowMessageNotification.type, { type, message: `phptest: ${text}` }));
  }

  /** For work outside a request, where an exception would end the process. */
  guard(what: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (isSystemError(error)) {
        this.tell(MessageType.Error, `${basename(what)}: ${error.message}`);
        return;
      }
      this.connection.console.error(error instanceof Error ? (error.stack ?? error.message) : String(error));
      this.tell(MessageType.Error, `internal error in ${basename(what)}: ${error}`);
    }
  }
}
