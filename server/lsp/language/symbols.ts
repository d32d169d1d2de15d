import { type SymbolInformation, SymbolKind } from 'vscode-languageserver/node';
import { oneLine } from '../../base/text/plain-text';
import { runnablesIn } from '../../index/runnables';
import type { Test } from '../../model/test';
import type { Session } from '../session';

const mostSymbols = 500;

/** Pest's tests are always listed, since no other language server knows them. */
function isListed({ kind, project }: Test): boolean {
  return kind === 'call' || project.settings.symbols !== false;
}

export function documentSymbols(session: Session, uri: string): SymbolInformation[] {
  const { workspace } = session;
  const path = session.pathOf(uri);
  if (!workspace.testsIn(path).tests.some(isListed) && workspace.projects.of(path).settings.symbols === false)
    return [];
  return runnablesIn(workspace, path)
    .filter(({ kind }) => kind !== 'file')
    .map(({ kind, name, extent }) => ({
      name: oneLine(name),
      kind: kind === 'test' ? SymbolKind.Method : SymbolKind.Class,
      location: session.locationOf(extent),
    }));
}

export function workspaceSymbols(session: Session, query: string): SymbolInformation[] {
  const wanted = query.toLowerCase();
  return session.workspace
    .allTests()
    .filter(isListed)
    .filter((test) => test.id.toLowerCase().includes(wanted) || test.sentence().toLowerCase().includes(wanted))
    .slice(0, mostSymbols)
    .map(({ id, name, place }) => ({
      name: oneLine(name),
      containerName: id.split('::')[0],
      kind: SymbolKind.Method,
      location: session.locationOf(place),
    }));
}
