import type { ResolvedClass } from '../../index/classes';
import type { Workspace } from '../../index/workspace';
import type { Test } from '../../model/test';
import type { Project } from '../../project/project';
import { isMethodTest } from './test';

/** The files of a class and of all that it inherits from. */
export function filesOfLineage(workspace: Workspace, project: Project, owner: ResolvedClass): string[] {
  const classes = workspace.classesOf(project);
  const lineage = new Set([owner]);
  // A set's iteration takes in what is added to it.
  for (const known of lineage) {
    const parent = known.facts.parent && classes.namedNear(known.facts.parent.name, known);
    for (const inherited of [...known.traits, ...(parent ? [parent] : [])]) lineage.add(inherited);
  }
  return [...lineage].map(({ file }) => file.source.path);
}

export function phpunitFilesBehind(workspace: Workspace, test: Test): string[] {
  if (!isMethodTest(test)) return [];
  const providers = test.providers().flatMap(({ method }) => method?.file.source.path ?? []);
  return [...filesOfLineage(workspace, test.project, test.owner), ...providers];
}
