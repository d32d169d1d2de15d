// A run under Xdebug, with the PHP Debug extension listening for it.

import { randomUUID } from 'node:crypto';
import { commands, type DebugSession, debug, extensions, type TestItem, type Uri, window, workspace } from 'vscode';
import type { Runs } from './runs';
import type { Server } from './server';
import type { ShownRun } from './shown-run';

const phpDebug = 'xdebug.php-debug';
const withoutDebugger = `Debugging a test needs the PHP Debug extension (${phpDebug}). Install or enable it.`;

/** Forks of PHP Debug have other ids, and the same type of debugger. */
function hasDebugger(): boolean {
  return extensions.all.some(({ packageJSON }) =>
    packageJSON.contributes?.debuggers?.some(({ type }: { type: string }) => type === 'php'),
  );
}

async function offerDebugger(): Promise<void> {
  if (await window.showErrorMessage(withoutDebugger, 'Show PHP Debug'))
    await commands.executeCommand('workbench.extensions.search', `@id:${phpDebug}`);
}

/** Any one file of an item. An item that holds several files may have to be loaded first. */
async function fileOf(item: TestItem | undefined, expand: (item: TestItem) => Promise<void>): Promise<Uri | undefined> {
  if (!item || item.uri) return item?.uri;
  if (item.children.size === 0) await expand(item);
  return fileOf([...item.children][0]?.[1], expand);
}

export async function debugTests(
  server: Server,
  runs: Runs,
  shown: ShownRun,
  expand: (item: TestItem) => Promise<void>,
): Promise<void> {
  if (!hasDebugger()) {
    void offerDebugger();
    shown.print(`${withoutDebugger}\n`);
    shown.run.end();
    return;
  }
  const phptestRun = randomUUID();
  const sessionEnded = new AbortController();
  let session: DebugSession | undefined;
  const listeners = [
    debug.onDidStartDebugSession((started) => {
      if (started.configuration.phptestRun === phptestRun) session ??= started;
    }),
    debug.onDidTerminateDebugSession((ended) => ended === session && sessionEnded.abort()),
  ];
  try {
    const uri = await fileOf(shown.request.include?.[0], expand);
    const given = await server.request('phptest/debugConfiguration', { textDocument: uri && { uri: String(uri) } });
    const configuration = { type: 'php', request: 'launch', name: 'phptest', ...given, phptestRun };
    const folder = uri && workspace.getWorkspaceFolder(uri);
    if (await debug.startDebugging(folder, configuration, { testRun: shown.run }))
      await runs.start('phptest.debug', shown, sessionEnded.signal);
    else shown.print('The debugger did not start, so no test was run.\n');
  } finally {
    for (const listener of listeners) listener.dispose();
    shown.end();
    if (session && !sessionEnded.signal.aborted) await debug.stopDebugging(session);
  }
}
