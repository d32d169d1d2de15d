// The keys of the test tree's nodes. Keys are unique. Ids are not: two projects can have a class of the same name.

import type { Workspace } from '../../index/workspace';
import { idPath } from '../../project/id-path';
import type { Project } from '../../project/project';
import { suitesOf } from '../../project/suites';
import type { TestReference, TreeNode } from '../protocol';

/** The parts of a key. */
export interface Address {
  kind: TreeNode['kind'];
  root: string;
  /** Undefined for a project, and in a file that no suite holds. */
  suite?: string;
  /** From the project's root. */
  file?: string;
  id?: string;
  dataSet?: string;
  /** Tells apart nodes that are otherwise alike, such as two `describe` blocks of one name. The first has none. */
  repeat?: string;
}

const kinds: Address['kind'][] = ['project', 'suite', 'namespace', 'file', 'class', 'describe', 'test', 'row'];

export function keyOf({ kind, root, suite, file, id, dataSet, repeat }: Address): string {
  const parts = [kind, root, suite, file, id, dataSet, repeat];
  return JSON.stringify(parts.slice(0, parts.findLastIndex((part) => part !== undefined) + 1));
}

/** Returns undefined if the text is not a valid key. */
export function addressOf(key: string): Address | undefined {
  try {
    const parts: unknown[] = JSON.parse(key);
    const [, root, suite, file, id, dataSet] = parts.map((part) => (typeof part === 'string' ? part : undefined));
    const kind = kinds.find((known) => known === parts[0]);
    return kind && root !== undefined ? { kind, root, suite, file, id, dataSet } : undefined;
  } catch {
    return undefined;
  }
}

export function filesOfSuite(workspace: Workspace, project: Project, name: string): string[] {
  return workspace.suiteFiles(
    project,
    suitesOf(project).filter((suite) => suite.name === name),
  );
}

/** Where the tree shows a file. */
export interface TreeLocation {
  project: Project;
  suite?: string;
}

/** The suites that hold a file, its own project's first. A file in no suite is shown directly in its project. */
export function treeLocationsOf(workspace: Workspace, path: string): [TreeLocation, ...TreeLocation[]] {
  const byFile = workspace.memo.getLasting('suites by file', () => {
    const holders = new Map<string, TreeLocation[]>();
    for (const project of workspace.allProjects())
      for (const suite of new Set(suitesOf(project).map(({ name }) => name)))
        for (const file of filesOfSuite(workspace, project, suite))
          holders.set(file, [...(holders.get(file) ?? []), { project, suite }]);
    return holders;
  });
  const owner = workspace.projects.of(path);
  const [first = { project: owner }, ...others] = (byFile.get(path) ?? []).toSorted(
    (a, b) => Number(b.project === owner) - Number(a.project === owner),
  );
  return [first, ...others];
}

/** The keys of the nodes that show a test or data set. */
export function keysOf(workspace: Workspace, { testFile, id, dataSet }: TestReference): string[] {
  const kind = dataSet === undefined ? 'test' : 'row';
  return treeLocationsOf(workspace, testFile).map(({ project, suite }) =>
    keyOf({ kind, root: project.root, suite, file: idPath(project, testFile), id, dataSet }),
  );
}
