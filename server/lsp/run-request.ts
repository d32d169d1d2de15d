import type { Test } from '../index/model';
import type { Target } from '../index/runnables';
import { isInside } from '../project/disk';
import { isFailure } from '../run/result';
import { type Selection, targetsAt } from '../run/selection';
import type { Session } from './session';

const chosen = (targets: Target[]): Selection => ({ kind: 'targets', targets });

/** What the argument of `phptest.run` selects. */
export function selectionFor(session: Session, argument: unknown): Selection {
  const { workspace } = session;
  const { uri, line, id, suite, group, namespace }: Record<string, unknown> = {
    ...(typeof argument === 'object' ? argument : { id: argument }),
  };
  const matching = (takes: (test: Test) => boolean, dataSet?: string): Selection =>
    chosen(
      workspace
        .allTests()
        .filter(takes)
        .map((test) => ({ test, dataSet })),
    );
  if (typeof uri === 'string') {
    const path = session.pathOf(uri);
    workspace.changedOnDisk([path]);
    return chosen(targetsAt(workspace, path, typeof line === 'number' ? line : undefined));
  }
  if (typeof id === 'string') {
    const [, name, dataSet] = /^(.*?)(?: with data set (.*))?$/s.exec(id) ?? [];
    return matching((test) => test.id === name || test.id.startsWith(`${name}::`), dataSet);
  }
  if (typeof namespace === 'string')
    return matching((test) => test.id.startsWith(`${namespace.replace(/^\\|\\$/g, '')}\\`));
  const all = workspace.allProjects();
  const listed = (value: unknown): string[] => (typeof value === 'string' ? [value] : []);
  // A nested project whose tests an outer suite already holds would run them twice.
  const isCovered = (inner: (typeof all)[number]): boolean =>
    all.some(
      (outer) =>
        outer !== inner &&
        isInside(outer.root, inner.root) &&
        workspace.suiteFiles(outer).some((path) => isInside(inner.root, path)),
    );
  const projects = suite === undefined ? all.filter((project) => !isCovered(project)) : all;
  return { kind: 'suites', projects, suites: listed(suite), groups: listed(group), excludedGroups: [] };
}

export function failedSelection({ workspace, results }: Session): Selection {
  const tests = results.files(({ status }) => isFailure(status)).flatMap((path) => workspace.testsIn(path).tests);
  return chosen(
    tests.flatMap((test) =>
      results.of({ test }).flatMap(({ status, dataSet }) => (isFailure(status) ? [{ test, dataSet }] : [])),
    ),
  );
}
