// A small editor: drives a built server over stdio.
import { spawn } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { needs, needsPhpOf } from './tools/needs.mjs';

const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export function copyDemo(root, version = '11.5') {
  needs(`phpunit-${version}`);
  cpSync(inRepository('fixtures/demo'), root, { recursive: true });
  symlinkSync(inRepository(`fixtures/runners/phpunit-${version}/vendor`), join(root, 'vendor'));
  return root;
}

export async function until(condition) {
  for (const deadline = Date.now() + 30_000; Date.now() < deadline; ) {
    const value = await condition();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`Never became true: ${condition}`);
}

/** What current editors declare. */
const textDocument = {
  codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ['', 'quickfix', 'refactor'] } } },
  hover: { contentFormat: ['markdown', 'plaintext'] },
  publishDiagnostics: { relatedInformation: true, codeDescriptionSupport: true, tagSupport: { valueSet: [1, 2] } },
  rename: { prepareSupport: true },
};

export async function startClient(
  root,
  {
    settings,
    capabilities: more,
    answer = () => null,
    bin = inRepository('dist/phptest-ls.cjs'),
    cache = join(root, '.cache'),
  } = {},
) {
  needsPhpOf(JSON.stringify(settings ?? {}));
  const env = { ...process.env, XDG_CACHE_HOME: cache };
  const server = spawn(bin, ['--stdio'], { cwd: root, env, stdio: ['pipe', 'pipe', 'inherit'] });
  const connection = createProtocolConnection(server.stdout, server.stdin);
  const received = [];
  const all = (method) => received.filter((message) => message.method === method).map(({ params }) => params);
  const waiting = new Map();
  connection.onNotification((method, params) => {
    received.push({ method, params });
    for (const [matches, resolve] of waiting)
      if (matches({ method, params }) && waiting.delete(matches)) resolve(params);
  });
  connection.onUnhandledProgress((params) => received.push({ method: '$/progress', params }));
  connection.onRequest((method, params) => {
    received.push({ method, params });
    return answer(method, params);
  });
  connection.listen();
  const capabilities = { window: { workDoneProgress: true }, experimental: { phptest: true }, textDocument, ...more };
  const rootUri = pathToFileURL(root).href;
  await connection.sendRequest('initialize', {
    processId: process.pid,
    rootUri,
    capabilities,
    initializationOptions: settings,
  });
  await connection.sendNotification('initialized', {});

  let version = 1;
  const uri = (file) => pathToFileURL(join(root, file)).href;
  const request = (method, params) => connection.sendRequest(method, params);
  const execute = (command, args) => request('workspace/executeCommand', { command, arguments: args });
  return {
    all,
    received,
    pid: server.pid,
    notify: (method, params) => connection.sendNotification(method, params),
    next: (matches) => new Promise((resolve) => waiting.set(matches, resolve)),
    uri,
    request,
    execute,
    ask: (feature, file, params) => request(`textDocument/${feature}`, { textDocument: { uri: uri(file) }, ...params }),
    open: (file, text = readFileSync(join(root, file), 'utf8')) =>
      connection.sendNotification('textDocument/didOpen', {
        textDocument: { uri: uri(file), languageId: 'php', version, text },
      }),
    change: (file, text) =>
      connection.sendNotification('textDocument/didChange', {
        textDocument: { uri: uri(file), version: ++version },
        contentChanges: [{ text }],
      }),
    diagnostics: (file) =>
      all('textDocument/publishDiagnostics').findLast((params) => params.uri === uri(file))?.diagnostics ?? [],
    /** Executes a lens's or action's command, and waits for its run to end. */
    async run({ command, arguments: args }) {
      const before = all('phptest/runFinished').length;
      await execute(command, args);
      const finished = await until(() => all('phptest/runFinished')[before]);
      // The closing message follows at once, so it has come when any later request is answered.
      await request('phptest/prints', { textDocument: { uri: 'untitled:' } }).catch(() => {});
      return finished;
    },
    close() {
      connection.dispose();
      server.kill();
    },
  };
}
