// Jumps as commands, for clients that send "go to definition" to one server only.
import type { Command } from 'vscode-languageserver/node';
import { coversLine, lineOf } from '../base/source';
import { counterpartsOf } from '../features/counterparts';
import { classesIn, mentionsIn, namedMethods } from '../features/mentions';
import { shortName } from '../php/names';
import { fieldsOf, refusal, wholeNumberIn } from './arguments';
import { isFileUri } from './connection';
import type { Session } from './session';

export function goTo(session: Session, argument: unknown): null {
  const { uri, line } = fieldsOf(argument, 'uri', 'line');
  if (!isFileUri(uri)) throw refusal('"uri" must be the file: URI of a file.');
  if (!session.capabilities.window?.showDocument?.support) throw refusal('This editor cannot be told to show a place.');
  const start = { line: wholeNumberIn('line', line), character: 0 };
  session.send(session.connection.window.showDocument({ uri, takeFocus: true, selection: { start, end: start } }));
  return null;
}

/** To the providers and dependencies named on a line, and from a class's line to its test or to what it tests. */
export function jumpsAt(session: Session, path: string, line: number): Command[] {
  const { workspace, capabilities } = session;
  const { facts: file, project } = workspace.testsIn(path);
  if (!file || !capabilities.window?.showDocument?.support) return [];
  const named = mentionsIn(workspace, project, file)
    .names.filter(({ kind, reference }) => kind !== 'covered' && coversLine(reference.whole, line))
    .flatMap((mention) => namedMethods(workspace, project, mention, workspace.isIndexed));
  const counterparts = classesIn(workspace, project, file)
    .filter(({ facts }) => workspace.isIndexed && coversLine(file.source.place(facts.nameSpan), line))
    .flatMap((from) => counterpartsOf(workspace, project, from));
  return [...named, ...counterparts].map(({ facts, file: { source } }) => ({
    title: `Go to ${shortName(facts.name)}`,
    command: 'phptest.goTo',
    arguments: [{ uri: session.uriOf(source.path), line: lineOf(source.place(facts.nameSpan)) }],
  }));
}
