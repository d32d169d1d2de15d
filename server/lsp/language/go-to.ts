// Navigation as commands, for clients that send "go to definition" to only one server.

import type { Command } from 'vscode-languageserver/node';
import { lineOf } from '../../base/source';
import { destinationsAt } from '../../features/navigation';
import { fieldsOf, invalidParams, wholeNumberIn } from '../arguments';
import { isFileUri } from '../connection';
import type { Session } from '../session';

export function goTo(session: Session, argument: unknown): null {
  const { uri, line } = fieldsOf(argument, 'uri', 'line');
  if (!isFileUri(uri)) throw invalidParams('"uri" must be the file: URI of a file.');
  if (!session.capabilities.window?.showDocument?.support)
    throw invalidParams('This editor does not support window/showDocument, so it cannot jump there.');
  const start = { line: wholeNumberIn('line', line), character: 0 };
  session.send(session.connection.window.showDocument({ uri, takeFocus: true, selection: { start, end: start } }));
  return null;
}

export function jumpsAt(session: Session, path: string, line: number): Command[] {
  if (!session.capabilities.window?.showDocument?.support) return [];
  return destinationsAt(session.workspace, path, line).map(({ name, place }) => ({
    title: `Go to ${name}`,
    command: 'phptest.goTo',
    arguments: [{ uri: session.uriOf(place.source.path), line: lineOf(place) }],
  }));
}
