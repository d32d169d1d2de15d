import type { RunRequest } from '../model/request';
import { locatorsAt } from '../run/plan/request';
import type { Session } from './session';

export function textsIn(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}

/** What the argument of `phptest.run` asks for. */
export function requestFor(session: Session, argument: unknown): RunRequest {
  const { uri, line, id, ids, suite, group, namespace }: Record<string, unknown> = {
    ...(typeof argument === 'object' ? argument : { id: argument }),
  };
  if (typeof uri === 'string') {
    const path = session.pathOf(uri);
    session.workspace.changedOnDisk([path]);
    return { kind: 'wanted', wanted: locatorsAt(session.workspace, path, typeof line === 'number' ? line : undefined) };
  }
  if (typeof id === 'string' || ids !== undefined) return { kind: 'ids', ids: textsIn(id ?? ids) };
  if (typeof namespace === 'string') return { kind: 'namespace', namespace };
  return { kind: 'suites', suites: textsIn(suite), groups: textsIn(group), excludedGroups: [] };
}
