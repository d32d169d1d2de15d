// Keeps the workspace's buffers in sync with the client's open documents.

import { MessageType, TextDocuments } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { whyNotRead } from '../model/test';
import type { Session } from './session';

export function followDocuments(session: Session, onEdit: () => void, onSave: (path: string) => void): void {
  const { workspace } = session;
  const documents = new TextDocuments(TextDocument);
  const use = (path: string, document: TextDocument | undefined): void => {
    if (document && document.uri !== session.uriOf(path)) session.cache.forget(session.uriOf(path));
    if (document) session.documents.set(path, document.uri);
    else session.documents.delete(path);
    workspace.setBuffer(path, document?.getText());
    onEdit();
  };
  documents.onDidChangeContent(({ document }) => use(session.pathOf(document.uri), document));
  documents.onDidOpen(({ document }) =>
    setImmediate(() =>
      session.guard(document.uri, () => {
        const reason = whyNotRead(workspace.testsIn(session.pathOf(document.uri)));
        if (reason) session.tell(MessageType.Warning, reason);
      }),
    ),
  );
  documents.onDidSave(({ document }) => onSave(session.pathOf(document.uri)));
  documents.onDidClose(({ document }) => {
    const path = session.pathOf(document.uri);
    session.cache.forget(document.uri);
    // The file may still be open under another URI, such as one through a symbolic link.
    use(
      path,
      documents.all().find(({ uri }) => uri !== document.uri && session.pathOf(uri) === path),
    );
  });
  documents.listen(session.connection);
}
