// Wires the requests about names in test metadata. Anywhere else they answer nothing, so the main PHP server wins.
import type { ServerCapabilities } from 'vscode-languageserver/node';
import { definitionsAt } from '../index/navigation';
import type { Session } from './session';

/** Call once the settings of `initializationOptions` are in the workspace. */
export function navigationCapabilities(_session: Session): ServerCapabilities {
  return { definitionProvider: true };
}

export function serveNavigation(session: Session): void {
  const { connection, workspace } = session;
  connection.onDefinition(({ textDocument, position }) => {
    const path = session.pathOf(textDocument.uri);
    const places = definitionsAt(workspace, path, workspace.files.source(path)?.offsetAt(position) ?? 0);
    return places.length > 0 ? places.map((place) => session.locationOf(place)) : null;
  });
}
