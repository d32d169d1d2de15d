// Registers the handlers for requests about names in test metadata. Elsewhere they return nothing, so that the main PHP
// server answers.

import {
  CompletionItemKind,
  type CompletionList,
  type Location,
  LSPErrorCodes,
  ResponseError,
  type ServerCapabilities,
  type TextDocumentPositionParams,
} from 'vscode-languageserver/node';
import type { Place } from '../../base/source';
import { completionsAt, definitionsAt, referencesAt, renamableAt } from '../../features/navigation';
import type { Completions } from '../../model/completions';
import type { Renamable } from '../../model/navigation';
import { workspaceEditOf } from '../edits';
import { rangeOf, type Session } from '../session';
import { coverageHover } from './coverage';
import { hoverAt, printHoverAt } from './hover';

/** Call once the settings of `initializationOptions` are in the workspace. */
export function navigationCapabilities({ workspace: { projects }, capabilities }: Session): ServerCapabilities {
  const renames =
    projects.editorSettings.rename ??
    projects.workspaceFolders.some((folder) => projects.around(folder).settings.rename);
  const prepares = capabilities.textDocument?.rename?.prepareSupport;
  return {
    definitionProvider: true,
    referencesProvider: true,
    hoverProvider: true,
    completionProvider: { triggerCharacters: ["'", '"', ':'] },
    ...(renames ? { renameProvider: prepares ? { prepareProvider: true } : true } : {}),
  };
}

const itemKinds = {
  method: CompletionItemKind.Method,
  class: CompletionItemKind.Class,
  text: CompletionItemKind.Value,
};

function listOf({ place, kind, items }: Completions): CompletionList {
  const typed = place.source.slice(place);
  return {
    // Classes are chosen by what has been typed, so the client must ask again.
    isIncomplete: kind === 'class',
    items: items.map(({ label, text }, rank) => ({
      label,
      kind: itemKinds[kind],
      sortText: String(rank).padStart(4, '0'),
      filterText: kind === 'class' ? typed + label : undefined,
      textEdit: { range: rangeOf(place), newText: text },
    })),
  };
}

export function serveNavigation(session: Session): void {
  const { connection, workspace } = session;
  const cursor = ({ textDocument, position }: TextDocumentPositionParams): [path: string, offset: number] => {
    const path = session.pathOf(textDocument.uri);
    return [path, workspace.files.source(path)?.offsetAt(position) ?? 0];
  };
  const locations = (places: Place[]): Location[] | null =>
    places.length > 0 ? places.map((place) => session.locationOf(place)) : null;
  const renamable = (params: TextDocumentPositionParams): Renamable | undefined => {
    const [path, offset] = cursor(params);
    return workspace.projects.of(path).settings.rename ? renamableAt(workspace, path, offset) : undefined;
  };

  connection.onDefinition((params) => locations(definitionsAt(workspace, ...cursor(params))));
  connection.onReferences((params) => {
    const { declarations, uses } = referencesAt(workspace, ...cursor(params));
    return locations(params.context?.includeDeclaration ? [...declarations, ...uses] : uses);
  });
  connection.onHover((params) => {
    const [path, offset] = cursor(params);
    return (
      hoverAt(session, path, offset) ??
      coverageHover(session, params.textDocument.uri, params.position) ??
      printHoverAt(session, path, params.position.line)
    );
  });
  connection.onCompletion((params) => {
    const completions = completionsAt(workspace, ...cursor(params));
    return completions ? listOf(completions) : null;
  });
  connection.onPrepareRename((params) => {
    const target = renamable(params);
    return target ? { range: rangeOf(target.place), placeholder: target.name } : null;
  });
  connection.onRenameRequest((params) => {
    const target = renamable(params);
    if (!target) return null;
    const result = target.renameTo(params.newName);
    return result.kind === 'refused'
      ? new ResponseError(LSPErrorCodes.RequestFailed, result.reason)
      : workspaceEditOf(session, result.edits);
  });
}
