// What a user does in an editor, for the tests of checks and navigation.
import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { startClient, until } from '../../support/client.mjs';
import { writeFiles } from '../../support/project';

export { autoloader, composerJson } from '../../support/cases/autoloading';

export const read = (root, file) => readFileSync(join(root, file), 'utf8');

/** A server with these files open, once it has read the whole workspace. */
export async function editor(root, files = [], options = {}) {
  const client = await startClient(root, options);
  onTestFinished(client.close);
  // Only a search of the whole workspace can tell that a provider is unused.
  const probe = 'tests/ProbeTest.php';
  await client.open(
    probe,
    '<?php class ProbeTest extends PHPUnit\\Framework\\TestCase { function testIt() {} static function spare() { return [[1]]; } }',
  );
  await until(() => client.diagnostics(probe).length > 0);
  await client.change(probe, '');
  for (const file of files) await client.open(file);
  return client;
}

/** The position at the start of the first `word` after `after`. */
export function positionOf(text, word, after = '') {
  const offset = text.indexOf(word, text.indexOf(after));
  if (offset < 0) throw new Error(`No "${word}" in the text`);
  return TextDocument.create('', 'php', 0, text).positionAt(offset);
}

export function actionsAt(client, file, position) {
  return client.ask('codeAction', file, { range: { start: position, end: position }, context: { diagnostics: [] } });
}

/** Applies the action whose title starts so, at the first `word`, on disk and in the editor. */
export async function act(client, root, file, word, title) {
  const actions = await actionsAt(client, file, positionOf(read(root, file), word));
  const action = actions.find((one) => one.title.startsWith(title));
  if (!action) throw new Error(`No action "${title}" at "${word}" among: ${actions.map((one) => one.title)}`);
  for (const changed of apply(root, action.edit)) await client.open(changed);
}

/** Writes a workspace edit to disk, and returns the files that it changed. */
export function apply(root, { changes }) {
  return Object.entries(changes).map(([uri, edits]) => {
    const file = relative(root, fileURLToPath(uri));
    const text = existsSync(join(root, file)) ? read(root, file) : '';
    writeFiles(root, { [file]: TextDocument.applyEdits(TextDocument.create(uri, 'php', 0, text), edits) });
    return file;
  });
}
