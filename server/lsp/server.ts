// Connects the protocol's messages to the features.

import { MessageType, TextDocumentSyncKind, type WorkspaceFolder } from 'vscode-languageserver/node';
import { version } from '../../package.json';
import { logTo } from '../base/log';
import { watchDisk } from '../index/watching';
import { loadGrammar } from '../php/syntax/tree';
import { type CheckedSettings, checkSettings, type Settings } from '../project/settings';
import { invalidParams, uriIn } from './arguments';
import { connectToClient, isFileUri } from './connection';
import { followDocuments } from './documents';
import { coveredFiles, coveredLines } from './extensions/covered-files';
import { debugConfiguration } from './extensions/debug-configuration';
import { currentFailures } from './extensions/failures';
import { statusesIn } from './extensions/statuses';
import { Indexing } from './indexing';
import { applyEdit, codeActionsFor } from './language/code-actions';
import { goTo } from './language/go-to';
import { inlayHintsFor } from './language/inlay-hints';
import { lensesFor } from './language/lenses';
import { navigationCapabilities, serveNavigation } from './language/navigation';
import { documentSymbols, workspaceSymbols } from './language/symbols';
import type { CommandHandlers, RequestHandlers } from './protocol';
import { Refresher } from './refresh';
import { runCommands } from './run/commands';
import { testOutputOf } from './run/documents';
import { Runs } from './run/runs';
import { Session } from './session';
import { fileTree, suitesAndGroups, testTree } from './tree/nodes';

function serveExtensions(session: Session, refresher: Refresher): void {
  const handlers: RequestHandlers = {
    'phptest/tests': (params) => {
      refresher.followAllFiles();
      return testTree(session, params ?? {});
    },
    'phptest/fileTests': (params) => fileTree(session, uriIn(params)),
    'phptest/names': () => suitesAndGroups(session),
    'phptest/statuses': (params) => statusesIn(session, uriIn(params)),
    'phptest/failures': () => currentFailures(session),
    'phptest/prints': (params) => session.marks.printsIn(session.pathOf(uriIn(params))),
    'phptest/testOutput': (selection) => ({ text: testOutputOf(session, selection) }),
    'phptest/coverage': (params) => coveredLines(session, uriIn(params), params.selection),
    'phptest/coveredFiles': (selection) => coveredFiles(session, selection),
    'phptest/debugConfiguration': (params) => debugConfiguration(session, params?.textDocument?.uri),
  };
  for (const [method, handle] of Object.entries(handlers)) session.connection.onRequest(method, handle);
}

function serveFeatures(session: Session, runs: Runs, commands: CommandHandlers): void {
  const { connection } = session;
  connection.onCodeLens(({ textDocument }) => lensesFor(session, textDocument.uri));
  connection.onCodeAction((params) => codeActionsFor(session, params, runs.running));
  serveNavigation(session);
  connection.languages.inlayHint.on((params) => inlayHintsFor(session, params));
  connection.onDocumentSymbol(({ textDocument }) => documentSymbols(session, textDocument.uri));
  connection.onWorkspaceSymbol(({ query }) => workspaceSymbols(session, query));
  connection.onExecuteCommand(({ command, arguments: args }) => {
    const handle = Object.entries(commands).find(([name]) => name === command)?.[1];
    if (!handle) throw invalidParams(`phptest-ls has no command "${command}".`);
    // Lua cannot tell an empty list from an empty object, so a client may send either.
    const [argument, ...more] = Array.isArray(args) ? args : [args];
    if (more.length > 0) throw invalidParams('A command takes at most one argument.');
    return handle(argument);
  });
}

/** The editor's settings may come whole, or inside a section with the server's name. */
function sectionOf(value: unknown): object {
  return typeof value !== 'object' || !value ? {} : 'phptest' in value ? sectionOf(value.phptest) : value;
}

export async function serve(): Promise<void> {
  await loadGrammar();
  const connection = connectToClient();
  const session = new Session(connection);
  const { workspace } = session;
  const refresher = new Refresher(session, () => runs.feed.update());
  const refresh = (): void => session.guard('the results', () => refresher.now());
  const runs: Runs = new Runs(session, refresh);
  const commands: CommandHandlers = {
    ...runCommands(session, runs, refresh),
    'phptest.goTo': (argument) => goTo(session, argument),
    'phptest.applyEdit': (argument) => applyEdit(session, argument),
  };
  const indexing = new Indexing(session, () => {
    refresher.soon('disk');
    refresh();
  });
  let initial: unknown;
  let settings: Settings = {};

  const reindex = (): void => {
    session.guard('the settings', () =>
      logTo(workspace.projects.around(session.home).settings.log ?? 'off', (line) => connection.console.info(line)),
    );
    indexing.restart();
  };
  const configure = (given: unknown, ofFolders: [path: string, given: unknown][] = []): void => {
    const check = (one: unknown): CheckedSettings => checkSettings({ ...sectionOf(initial), ...sectionOf(one) });
    const checked = check(given);
    const byFolder = ofFolders.map(([path, one]) => ({ path, ...check(one) }));
    const messages = [checked, ...byFolder].flatMap(({ problems }) => problems.map(({ message }) => message));
    for (const message of new Set(messages)) session.tell(MessageType.Warning, message);
    if (checked.settings.watch !== settings.watch) runs.watchMode.set(checked.settings.watch ?? false);
    settings = checked.settings;
    workspace.configure(
      [...session.folders.keys()],
      settings,
      new Map(byFolder.map((one) => [one.path, one.settings])),
    );
    reindex();
  };
  const afterChange = (): void => (workspace.isIndexed ? refresher.soon('disk') : reindex());
  const onDisk = (paths: string[]): void =>
    session.guard('watching', () => {
      workspace.changedOnDisk(paths);
      afterChange();
    });
  const onWatched = (paths: string[]): void => {
    afterChange();
    runs.watchMode.changed(paths, false);
  };
  session.results.onChange = () => refresher.soon('history');
  watchDisk(workspace, onWatched, (message) => {
    connection.console.warn(message);
    session.tell(MessageType.Warning, message.replace(/ \(.*/s, ''));
  });
  const changeFolders = (added: Pick<WorkspaceFolder, 'uri'>[], removed: WorkspaceFolder[]): void => {
    for (const { uri } of removed) if (isFileUri(uri)) session.folders.delete(session.pathOf(uri));
    for (const { uri } of added) if (isFileUri(uri)) session.folders.set(session.pathOf(uri), uri);
  };

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri, initializationOptions }) => {
    session.capabilities = capabilities;
    initial = initializationOptions;
    changeFolders(workspaceFolders?.length ? workspaceFolders : rootUri ? [{ uri: rootUri }] : [], []);
    configure({});
    return {
      serverInfo: { name: 'phptest-ls', version },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        codeLensProvider: { resolveProvider: false },
        codeActionProvider: true,
        ...navigationCapabilities(session),
        inlayHintProvider: true,
        documentSymbolProvider: true,
        workspaceSymbolProvider: true,
        executeCommandProvider: { commands: Object.keys(commands) },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
      },
    };
  });
  const pullSettings = (): void => {
    if (!session.capabilities.workspace?.configuration) return;
    const folders = session.plugin?.folderSettings ? [...session.folders] : [];
    const items = [{ section: 'phptest' }, ...folders.map(([, scopeUri]) => ({ section: 'phptest', scopeUri }))];
    const take = ([given, ...own]: unknown[]): unknown =>
      given &&
      configure(
        given,
        folders.map(([path], index) => [path, own[index] ?? given]),
      );
    session.send(connection.workspace.getConfiguration(items).then(take));
  };
  connection.onInitialized(() => {
    pullSettings();
    connection.onNotification('workspace/didChangeWorkspaceFolders', ({ event }) => {
      changeFolders(event.added, event.removed);
      workspace.configure([...session.folders.keys()], settings, workspace.projects.folderSettings);
      reindex();
      if (session.plugin?.folderSettings) pullSettings();
    });
  });
  connection.onShutdown(() => {
    runs.watchMode.set(false);
    runs.stop();
    indexing.stop();
    refresher.stop();
  });
  connection.onDidChangeConfiguration(({ settings: all }) => (all?.phptest ? configure(all.phptest) : pullSettings()));
  connection.onDidChangeWatchedFiles(({ changes }) =>
    onDisk(changes.flatMap(({ uri }) => (isFileUri(uri) ? session.pathOf(uri) : []))),
  );
  followDocuments(
    session,
    () => refresher.soon('buffer'),
    (path) => {
      onDisk([path]);
      runs.watchMode.changed([path], true);
    },
  );
  serveFeatures(session, runs, commands);
  serveExtensions(session, refresher);
  connection.listen();
}
