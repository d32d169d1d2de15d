// Real VS Code with the packed extension: code-server on the loopback address, shown in Chromium.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { installPackages } from '../../../scripts/install-packages.mjs';
import { node24 } from '../../support/tools/conda-forge.mjs';

const inRepository = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
const fixture = inRepository('fixtures/vscode');
const codeServer = join(fixture, 'node_modules/code-server');

function installCodeServer() {
  installPackages(fixture);
  const cwd = join(codeServer, 'lib/vscode');
  if (!existsSync(join(cwd, 'node_modules/.package-lock.json')))
    execFileSync('npm', ['install', '--omit=dev', '--ignore-scripts', '--engine-strict=false'], { cwd, stdio: 'pipe' });
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** VS Code is slow to start on a busy machine. */
export async function eventually(condition) {
  for (const deadline = Date.now() + 180_000; Date.now() < deadline; await setTimeout(100)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`Never became true: ${condition}`);
}

const quietSettings = {
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'chat.disableAIFeatures': true,
  'editor.minimap.enabled': false,
  'extensions.ignoreRecommendations': true,
  'git.enabled': false,
  'remote.autoForwardPorts': false,
  'php.validate.enable': false,
  'files.autoSave': 'off',
  'files.watcherExclude': { '**/vendor/**': true },
  'security.workspace.trust.startupPrompt': 'never',
};

/** `home` is an empty folder. `extensions` are the folders of other extensions to install. */
export async function startVsCode(home, { extensions = [], asksForTrust = false, env: moreEnv } = {}) {
  installCodeServer();
  const node = node24();
  const vsix = join(home, 'phptest-ls.vsix');
  execFileSync(process.execPath, [inRepository('scripts/package-vscode.mjs'), vsix]);
  for (const [index, folder] of [inRepository('test/wide/vscode/driver'), ...extensions].entries())
    cpSync(folder, join(home, 'extensions', `other-${index}`), { recursive: true });
  mkdirSync(join(home, 'data/User'), { recursive: true });
  writeFileSync(join(home, 'data/User/settings.json'), JSON.stringify(quietSettings));
  writeFileSync(join(home, 'config.yaml'), 'auth: none\n');
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    XDG_CACHE_HOME: join(home, 'cache'),
    EXTENSIONS_GALLERY: '{}',
    ...moreEnv,
  };
  const common = [
    codeServer,
    `--config=${join(home, 'config.yaml')}`,
    `--user-data-dir=${join(home, 'data')}`,
    `--extensions-dir=${join(home, 'extensions')}`,
  ];
  execFileSync(node, [...common, '--install-extension', vsix], { env, stdio: 'pipe' });
  const host = `127.0.0.1:${await freePort()}`;
  const options = [
    `--bind-addr=${host}`,
    '--disable-telemetry',
    '--disable-update-check',
    '--disable-proxy',
    '--enable-proposed-api=test.driver',
    ...(asksForTrust ? [] : ['--disable-workspace-trust']),
  ];
  const server = spawn(node, [...common, ...options], { env, detached: true, stdio: 'ignore' });
  const kill = () => server.exitCode === null && process.kill(-server.pid, 'SIGKILL');
  process.once('exit', kill);
  await eventually(() => fetch(`http://${host}/healthz`).catch(() => {}));
  const browser = await chromium.launch({
    executablePath: execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
    args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  return {
    env,
    open: (folders) => openWindow(browser, host, folders),
    async close() {
      await browser.close();
      process.off('exit', kill);
      kill();
    },
  };
}

async function openWindow(browser, host, folders) {
  const socketPath = `${folders[0]}.socket`;
  const workspace = `${folders[0]}.code-workspace`;
  writeFileSync(workspace, JSON.stringify({ folders: folders.map((path) => ({ path })) }));
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(90_000);
  const query = folders.length > 1 ? { workspace } : { folder: folders[0] };
  await page.goto(`http://${host}/?${new URLSearchParams(query)}`, { waitUntil: 'commit' });
  await eventually(() => existsSync(socketPath));

  /** Calls a function in the extension host. It gets `{vscode, flattened}` and `argument`, and sees nothing else. */
  async function evaluate(code, argument) {
    const sent = request({ socketPath, method: 'POST', agent: false }).end(
      JSON.stringify({ code: String(code), argument }),
    );
    const { value, error } = await json((await once(sent, 'response'))[0]);
    if (error) throw new Error(error);
    return value;
  }
  const command = (...args) =>
    evaluate(async ({ vscode }, args) => void (await vscode.commands.executeCommand(...args)), args);

  /** The loaded items, by their paths. */
  const items = () =>
    evaluate(async ({ vscode, flattened }) => {
      const { controller } = await vscode.extensions.getExtension('phptest-ls.phptest-ls').activate();
      const all = flattened([{ id: controller.id, children: controller.items }]).slice(1);
      return Object.fromEntries(all.map(([path, { tags }, id]) => [path, { id, tags: tags.map((tag) => tag.id) }]));
    });

  /** The runs that have ended, newest first. Each has the state and messages of its tests, by their paths. */
  const runs = () =>
    evaluate(({ vscode, flattened }) =>
      vscode.tests.testResults
        .toSorted((a, b) => b.completedAt - a.completedAt)
        .map(({ completedAt, results }) => {
          const tests = flattened(results).filter(([, { taskStates }]) => taskStates[0].state > 0);
          const stateOf = ({ taskStates }) => vscode.TestResultState[taskStates[0].state].toLowerCase();
          const messagesOf = ({ taskStates }) =>
            taskStates[0].messages.map(({ message, expectedOutput, actualOutput, location }) => ({
              message,
              expected: expectedOutput,
              actual: actualOutput,
              line: location && location.range.start.line + 1,
            }));
          return {
            completedAt,
            states: Object.fromEntries(tests.map(([path, test]) => [path, stateOf(test)])),
            messages: Object.fromEntries(tests.map(([path, test]) => [path, messagesOf(test)])),
          };
        }),
    );

  /** The next run that ends after `act` has begun. */
  async function runAfter(act) {
    const since = Date.now();
    await act();
    return eventually(async () => (await runs()).findLast(({ completedAt }) => completedAt >= since));
  }

  const profiles = { run: 2, debug: 4, coverage: 8 };
  async function start(paths, profile = 'run') {
    const known = await eventually(async () => {
      const all = await items();
      return paths.every((path) => all[path]) && all;
    });
    const ids = paths.map((path) => known[path].id);
    await evaluate(
      ({ vscode }, args) => void vscode.commands.executeCommand('vscode.runTestsById', ...args),
      [profiles[profile], ...ids],
    );
  }

  return {
    page,
    evaluate,
    command,
    items,
    runs,
    runAfter,
    start,
    run: (paths, profile) => runAfter(() => start(paths, profile)),
    show: (path) =>
      evaluate(async ({ vscode }, path) => void (await vscode.window.showTextDocument(vscode.Uri.file(path))), path),
    diagnostics: (path) =>
      evaluate(
        ({ vscode }, path) =>
          vscode.languages.getDiagnostics(vscode.Uri.file(path)).map(({ code }) => code.value ?? code),
        path,
      ),
    /** The row of an item in the Test Explorer, which is unfolded down to it. */
    async row(path) {
      const { id } = await eventually(async () => (await items())[path]);
      await command('_revealTestInExplorer', id, true);
      const row = page.locator('.test-explorer .monaco-list-row.focused', { hasText: path.split(' > ').at(-1) });
      await row.waitFor();
      return row;
    },
  };
}
