import { onTestFinished } from 'vitest';
import { startClient } from '../../support/client.mjs';

export const file = 'tests/ATest.php';

/** A client with these files open, and with short ways to ask what it would show. Lines start at 0. */
export async function editing(root, files = [file], options = {}) {
  const client = await startClient(root, options);
  onTestFinished(client.close);
  for (const path of files) await client.open(path);
  const span = (first, last) => ({ start: { line: first, character: 0 }, end: { line: last, character: 0 } });
  const about = (method, path) => client.request(method, { textDocument: { uri: client.uri(path) } });
  return {
    ...client,
    about,
    runAll: () => client.run({ command: 'phptest.run' }),
    marks: (path) =>
      client.diagnostics(path).map(({ range, message }) => `${range.start.line} ${message.split('\n')[0]}`),
    lenses: async (path = file) =>
      (await client.ask('codeLens', path)).map(({ command }) => command.title.replace(/ · [\d.]+ m?s/, '')),
    statuses: async (path = file) => (await about('phptest/statuses', path)).map(({ status }) => status),
    hints: (path) => client.ask('inlayHint', path, { range: span(0, 999) }),
    actions: (path, line) => client.ask('codeAction', path, { range: span(line, line), context: { diagnostics: [] } }),
    output: () =>
      client
        .all('phptest/output')
        .map(({ text }) => text)
        .join(''),
  };
}

export const withEvents = { capabilities: { experimental: { phptest: { events: true } } } };
