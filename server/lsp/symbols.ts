import { type SymbolInformation, SymbolKind } from 'vscode-languageserver/node';
import { runnablesIn } from '../index/runnables';
import type { Session } from './session';

const mostSymbols = 500;

export function documentSymbols(session: Session, uri: string): SymbolInformation[] {
  return runnablesIn(session.workspace, session.pathOf(uri)).map(({ kind, name, extent }) => ({
    name,
    kind: kind === 'test' ? SymbolKind.Method : SymbolKind.Class,
    location: session.locationOf(extent),
  }));
}

export function workspaceSymbols(session: Session, query: string): SymbolInformation[] {
  const wanted = query.toLowerCase();
  return session.workspace
    .allTests()
    .filter((test) => test.id.toLowerCase().includes(wanted) || test.sentence().toLowerCase().includes(wanted))
    .slice(0, mostSymbols)
    .map(({ id, name, place }) => ({
      name,
      containerName: id.split('::')[0],
      kind: SymbolKind.Method,
      location: session.locationOf(place),
    }));
}
