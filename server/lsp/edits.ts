import type { TextEdit, WorkspaceEdit } from 'vscode-languageserver/node';
import type { Edit } from '../php/writing';
import { rangeOf, type Session } from './session';

/** Merges adjacent edits, since clients differ in the order in which they apply them. */
function joined(edits: readonly Edit[]): Edit[] {
  const result: Edit[] = [];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    const before = result.findLast(({ source }) => source === edit.source);
    if (before?.end === edit.start) Object.assign(before, { end: edit.end, text: before.text + edit.text });
    else result.push({ ...edit });
  }
  return result;
}

export function workspaceEditOf(session: Session, edits: readonly Edit[]): WorkspaceEdit {
  const changes: Record<string, TextEdit[]> = {};
  for (const edit of joined(edits)) {
    const uri = session.uriOf(edit.source.path);
    changes[uri] = [...(changes[uri] ?? []), { range: rangeOf(edit), newText: edit.text }];
  }
  return { changes };
}

/** A client that can't create files opens an empty buffer for an edit to a file that is not there. */
export function newFileEdit(session: Session, path: string, newText: string): WorkspaceEdit {
  const uri = session.uriOf(path);
  const start = { line: 0, character: 0 };
  const edits = [{ range: { start, end: start }, newText }];
  return session.capabilities.workspace?.workspaceEdit?.resourceOperations?.includes('create')
    ? {
        documentChanges: [
          { kind: 'create', uri },
          { textDocument: { uri, version: null }, edits },
        ],
      }
    : { changes: { [uri]: edits } };
}
