// The tests that a request means now.

import { isPestTest } from '../../frameworks/pest/test';
import { filesAt, outermost, runsByDefault } from '../../index/listing';
import { runnablesAt, runnablesIn } from '../../index/runnables';
import type { Workspace } from '../../index/workspace';
import type { RunRequest, Wanted } from '../../model/request';
import type { Target, Test } from '../../model/test';
import type { Project } from '../../project/project';
import { groupsAllow } from '../../project/suites';
import { historyOf } from '../results/history';
import type { Selection } from './selection';

/** `line` starts at 0 and means the innermost thing there; where there is nothing, the whole file. */
export function wantedAt(workspace: Workspace, path: string, line?: number): Wanted[] {
  const innermost = line === undefined ? undefined : runnablesAt(workspace, path, line, true)[0];
  if (!innermost || innermost.kind === 'file') return [{ file: path }];
  const block = workspace.testsIn(path).blocks.find(({ place }) => place === innermost.place);
  if (block) return [{ file: path, id: block.id }];
  return usual(innermost.targets()).map(({ test, dataSet }) => ({ file: test.file, id: test.id, dataSet }));
}

/** A class or folder leaves out what the configuration does, unless that is all of it. */
function usual(targets: Target[]): Target[] {
  const byDefault = targets.filter(({ test }) => runsByDefault(test));
  return byDefault.length > 0 ? byDefault : targets;
}

function targetsFor(workspace: Workspace, { file, id, dataSet }: Wanted, project?: Project): Target[] {
  const whole = (tests: Test[]): Target[] => tests.map((test) => ({ test }));
  if (id === undefined) {
    const files = filesAt(workspace, file);
    const own = whole(files.flatMap((path) => workspace.testsIn(path).tests));
    if (own.length > 0 || files[0] !== file) return usual(own);
    return usual(runnablesIn(workspace, file).flatMap(({ kind, targets }) => (kind === 'class' ? targets() : [])));
  }
  const { blocks, tests } = workspace.testsIn(file, project);
  const test = tests.find((candidate) => candidate.id === id);
  if (!test) return usual(whole(blocks.flatMap((block) => (block.id === id ? block.tests : []))));
  // A row that is gone, or that can't be selected, gives way to its whole test.
  const isRow =
    dataSet !== undefined &&
    !(isPestTest(test) && test.title === undefined) &&
    (test.dataSets()?.some(({ name }) => name === dataSet) ?? true);
  return [{ test, dataSet: isRow ? dataSet : undefined }];
}

function byIds(workspace: Workspace, ids: readonly string[]): Target[] {
  const all = workspace.allTests();
  const known = new Map<string, Test[]>();
  for (const test of all) known.set(test.id, [...(known.get(test.id) ?? []), test]);
  return ids.flatMap((written): Target[] => {
    const [, id = written, dataSet] =
      (known.has(written) ? undefined : /^(.*?) with data set (.*)$/s.exec(written)) ?? [];
    const tests =
      known.get(id) ?? all.filter((test) => test.id.startsWith(`${id}::`) || test.id.startsWith(`${id} → `));
    return tests.map((test) => ({ test, dataSet }));
  });
}

/** `projects` gives those that a request with no place is about. */
export function selectionFor(
  workspace: Workspace,
  request: Exclude<RunRequest, { kind: 'affected' }>,
  projects: () => Project[],
): Selection {
  const chosen = (targets: Target[]): Selection => ({ kind: 'targets', targets });
  switch (request.kind) {
    case 'wanted': {
      const { wanted, groups = [], excludedGroups = [] } = request;
      const targets = wanted.flatMap((one) => targetsFor(workspace, one));
      return chosen(targets.filter(({ test }) => groupsAllow(test.groups, groups, excludedGroups)));
    }
    case 'ids':
      return chosen(byIds(workspace, request.ids));
    case 'namespace': {
      const prefix = `${request.namespace.replace(/^\\|\\$/g, '')}\\`;
      return chosen(workspace.allTests().flatMap((test) => (test.id.startsWith(prefix) ? [{ test }] : [])));
    }
    case 'suites':
      return { ...request, projects: request.suites.length > 0 ? projects() : outermost(workspace, projects()) };
    case 'failed':
      return chosen(
        projects().flatMap((project) =>
          historyOf(project.root)
            .sync()
            .failures.flatMap((failure) => targetsFor(workspace, failure, project)),
        ),
      );
  }
}

/** The request that was run last in any of the projects, by any editor or terminal. */
export function lastRequest(projects: readonly Project[]): RunRequest | undefined {
  const all = projects.flatMap(({ root }) => historyOf(root).sync().last ?? []);
  return all.sort((a, b) => b.at - a.at)[0]?.request;
}
