// The language client, with the types of the server's extensions of LSP.

import { type Disposable, type ExtensionContext, Uri, workspace } from 'vscode';
import { LanguageClient, type StaticFeature } from 'vscode-languageclient/node';
import type { Commands, Notifications, PluginCapabilities, Requests } from '../../../server/lsp/protocol';
import { section, settingsSetFor } from './settings';

const pluginFeature: StaticFeature = {
  fillClientCapabilities(capabilities) {
    const phptest: PluginCapabilities = {
      events: true,
      messages: true,
      keys: true,
      results: true,
      folderSettings: true,
      untrusted: !workspace.isTrusted,
    };
    capabilities.experimental = { ...capabilities.experimental, phptest };
  },
  initialize() {},
  getState: () => ({ kind: 'static' }),
  clear() {},
};

export class Server {
  readonly client: LanguageClient;
  /** Resolves when no restart is under way. */
  restarted: Promise<unknown> = Promise.resolve();

  constructor(context: ExtensionContext) {
    this.client = new LanguageClient(
      section,
      'phptest-ls',
      {
        command: process.execPath,
        args: [context.asAbsolutePath('start-server.cjs'), '--stdio'],
        options: { env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' } },
      },
      {
        documentSelector: [{ scheme: 'file', language: 'php' }],
        // The server announces whether it supports rename at start-up, before it can ask for settings.
        initializationOptions: () => ({ rename: settingsSetFor(undefined).rename }),
        middleware: {
          workspace: {
            configuration: ({ items }) =>
              items.map(({ scopeUri }) => settingsSetFor(scopeUri === undefined ? undefined : Uri.parse(scopeUri))),
          },
        },
      },
    );
    this.client.registerFeature(pluginFeature);
  }

  restart(): Promise<unknown> {
    this.restarted = this.logFailure(this.restarted.then(() => this.client.restart()));
    return this.restarted;
  }

  async request<Method extends keyof Requests>(
    method: Method,
    params: Requests[Method]['takes'],
  ): Promise<Requests[Method]['answers']> {
    await this.restarted;
    return this.client.sendRequest(method, params);
  }

  async execute<Name extends keyof Commands>(
    command: Name,
    argument: Commands[Name]['takes'],
  ): Promise<Commands[Name]['answers']> {
    await this.restarted;
    return this.client.sendRequest('workspace/executeCommand', { command, arguments: [argument] });
  }

  on<Method extends keyof Notifications>(method: Method, handle: (params: Notifications[Method]) => void): Disposable {
    return this.client.onNotification(method, handle);
  }

  /** Logs the error of a promise that nothing awaits. */
  logFailure(work: Promise<unknown>): Promise<unknown> {
    return work.catch((error: unknown) => this.client.error('A request of the Test Explorer failed.', error, false));
  }
}
