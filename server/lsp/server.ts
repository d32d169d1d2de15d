// Wires the protocol to the features.

import {
  type CodeLensParams,
  createConnection,
  ErrorCodes,
  MessageType,
  ResponseError,
  TextDocumentSyncKind,
  TextDocuments,
  type WorkspaceFolder,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { version } from '../../package.json';
import { watchDisk } from '../index/watching';
import { refusalOf } from '../model/test';
import { checkSettings, type Settings } from '../project/settings';
import { codeActionsFor } from './code-actions';
import { coveredLines } from './coverage';
import { debugConfiguration } from './debug-configuration';
import { Diagnostics } from './diagnostics';
import { goToCommands } from './go-to';
import { Indexing } from './indexing';
import { inlayHintsFor } from './inlay-hints';
import { lensesFor } from './lenses';
import { navigationCapabilities, serveNavigation } from './navigation';
import { Runs } from './runs';
import { Session } from './session';
import { statusesIn } from './statuses';
import { documentSymbols, workspaceSymbols } from './symbols';
import { suitesAndGroups, testTree } from './test-tree';

export function serve(): void {
  const connection = createConnection(process.stdin, process.stdout);
  const session = new Session(connection);
  const { workspace } = session;
  const diagnostics = new Diagnostics(session);
  const refresh = (): void => {
    diagnostics.publish();
    if (session.capabilities.workspace?.codeLens?.refreshSupport)
      session.send(connection.sendRequest('workspace/codeLens/refresh'));
  };
  const runs = new Runs(session, refresh);
  const commands = { ...runs.commands, ...goToCommands(session) };
  const indexing = new Indexing(session, refresh);
  let initial: unknown;
  let settings: Settings = {};

  const configure = (given: unknown): void => {
    const section = (value: unknown): object =>
      typeof value !== 'object' || !value ? {} : 'phptest' in value ? section(value.phptest) : value;
    const checked = checkSettings({ ...section(initial), ...section(given) });
    for (const { message } of checked.problems) session.tell(MessageType.Warning, message);
    if (checked.settings.watch !== settings.watch) runs.watchMode.set(checked.settings.watch ?? false);
    settings = checked.settings;
    workspace.configure([...session.folders.keys()], settings);
    indexing.restart();
  };
  const afterChange = (): void => (workspace.isIndexed ? diagnostics.schedule() : indexing.restart());
  const onDisk = (paths: string[]): void =>
    session.guard('watching', () => {
      workspace.changedOnDisk(paths);
      afterChange();
    });
  const onWatched = (paths: string[]): void => {
    afterChange();
    runs.watchMode.changed(paths, false);
  };
  session.results.onChange = refresh;
  watchDisk(workspace, onWatched, (error) => connection.console.warn(`Watching files: ${error}`));
  const changeFolders = (added: Pick<WorkspaceFolder, 'uri'>[], removed: WorkspaceFolder[]): void => {
    for (const { uri } of removed) session.folders.delete(session.pathOf(uri));
    for (const { uri } of added) session.folders.set(session.pathOf(uri), uri);
    workspace.configure([...session.folders.keys()], settings);
    indexing.restart();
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
    if (session.capabilities.workspace?.configuration)
      session.send(connection.workspace.getConfiguration('phptest').then((given) => given && configure(given)));
  };
  connection.onInitialized(() => {
    pullSettings();
    connection.onNotification('workspace/didChangeWorkspaceFolders', ({ event }) =>
      changeFolders(event.added, event.removed),
    );
  });
  connection.onDidChangeConfiguration(({ settings: all }) => (all?.phptest ? configure(all.phptest) : pullSettings()));
  connection.onDidChangeWatchedFiles(({ changes }) => onDisk(changes.map(({ uri }) => session.pathOf(uri))));

  const documents = new TextDocuments(TextDocument);
  documents.onDidChangeContent(({ document }) => {
    const path = session.pathOf(document.uri);
    session.documents.set(path, document.uri);
    workspace.setBuffer(path, document.getText());
    diagnostics.schedule();
  });
  documents.onDidOpen(({ document }) =>
    setImmediate(() =>
      session.guard(document.uri, () => {
        const refusal = refusalOf(workspace.testsIn(session.pathOf(document.uri)));
        if (refusal) session.tell(MessageType.Warning, refusal);
      }),
    ),
  );
  documents.onDidSave(({ document }) => {
    onDisk([session.pathOf(document.uri)]);
    runs.watchMode.changed([session.pathOf(document.uri)], true);
  });
  documents.onDidClose(({ document }) => {
    const path = session.pathOf(document.uri);
    session.documents.delete(path);
    workspace.setBuffer(path, undefined);
    diagnostics.schedule();
  });
  documents.listen(connection);

  connection.onCodeLens(({ textDocument }) => lensesFor(session, textDocument.uri));
  connection.onCodeAction((params) => codeActionsFor(session, params, runs.running));
  serveNavigation(session);
  connection.languages.inlayHint.on((params) => inlayHintsFor(session, params));
  connection.onDocumentSymbol(({ textDocument }) => documentSymbols(session, textDocument.uri));
  connection.onWorkspaceSymbol(({ query }) => workspaceSymbols(session, query));
  connection.onRequest('phptest/tests', () => testTree(session));
  connection.onRequest('phptest/names', () => suitesAndGroups(session));
  connection.onRequest('phptest/statuses', ({ textDocument }: CodeLensParams) => statusesIn(session, textDocument.uri));
  connection.onRequest('phptest/coverage', ({ textDocument }: CodeLensParams) =>
    coveredLines(session, textDocument.uri),
  );
  connection.onRequest('phptest/debugConfiguration', (params?: Partial<CodeLensParams>) =>
    debugConfiguration(session, params?.textDocument?.uri),
  );
  connection.onExecuteCommand(({ command, arguments: args }) => {
    if (!Object.hasOwn(commands, command))
      return new ResponseError(ErrorCodes.InvalidParams, `phptest-ls has no command "${command}".`);
    return commands[command]?.(args?.[0]) ?? null;
  });
  connection.listen();
}
