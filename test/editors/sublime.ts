// Sublime Text can't run in the suite. This stands in for it with the capabilities that LSP 2.13 declares.
import { execFileSync, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'jsonc-parser';
import { onTestFinished } from 'vitest';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { needs } from '../support/tools/needs.mjs';
import { clients, makeHome, oddTest } from './editor';
import capabilities from './sublime-capabilities.json';

const folder = join(clients, 'sublime/LSP-phptest');

/** Starts the package's command, and opens the demo's test file. */
export async function startAsSublime() {
  const { root, env } = makeHome(oddTest);
  const settings = parse(readFileSync(join(folder, 'LSP-phptest.sublime-settings'), 'utf8'));
  const [program, ...args] = settings.command;
  const server = spawn(program, args, { cwd: root, env, stdio: ['pipe', 'pipe', 'inherit'] });
  const connection = createProtocolConnection(server.stdout, server.stdin);
  onTestFinished(() => {
    connection.dispose();
    server.kill();
  });
  const received = {};
  const all = (method) => (received[method] ??= []);
  const notifications = [];
  connection.onNotification((method, params) => {
    all(method).push(params);
    if (method.startsWith('phptest/')) notifications.push([method, params]);
  });
  connection.onRequest((method, params) => {
    all(method).push(params);
    return { 'workspace/configuration': [null], 'window/showDocument': { success: true } }[method] ?? null;
  });
  connection.listen();

  const rootUri = pathToFileURL(root).href;
  const initialized = await connection.sendRequest('initialize', {
    processId: process.pid,
    rootUri,
    workspaceFolders: [{ name: 'shop', uri: rootUri }],
    capabilities: { ...capabilities, experimental: settings.experimental_capabilities },
    initializationOptions: settings.initialization_options,
  });
  await connection.sendNotification('initialized', {});
  const uri = `${rootUri}/tests/CartTest.php`;
  const text = readFileSync(new URL(uri), 'utf8');
  await connection.sendNotification('textDocument/didOpen', {
    textDocument: { uri, languageId: 'php', version: 0, text },
  });

  const names = JSON.stringify(await connection.sendRequest('phptest/names', {}));
  const standIn = (line, column) => {
    const script = join(import.meta.dirname, 'sublime-stand-in.py');
    const input = JSON.stringify({ settings, notifications });
    needs('python3');
    return JSON.parse(execFileSync('python3', [script, folder, uri, line, column, names], { encoding: 'utf8', input }));
  };
  return {
    uri,
    all,
    commands: initialized.capabilities.executeCommandProvider.commands,
    request: (method, params) => connection.sendRequest(method, params),
    /** Caption -> the method and parameters that the package sends for it, with the caret there. */
    palette: (line, column) => standIn(line, column).palette,
    /** What the package has done in the window after those commands and the server's notifications so far. */
    window: () => standIn(0, 0).window,
  };
}
