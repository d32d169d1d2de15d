import { isInside } from '../../base/disk';
import type { DeclaredClass } from '../../index/class-finder';
import type { Workspace } from '../../index/workspace';
import type { Test } from '../../model/test';
import type { Project } from '../../project/project';
import { vendorFoldersOf } from '../../project/project';
import { isMethodTest } from './test';

/** The project's own files among those of a class and of all that it inherits from. */
export function filesOfLineage(workspace: Workspace, project: Project, start: DeclaredClass): string[] {
  const { path } = start.file.source;
  return workspace.memo.get(`lineage ${project.root} ${path} ${start.facts.name}`, () => {
    workspace.memo.read(path);
    return findLineage(workspace, project, start);
  });
}

function findLineage(workspace: Workspace, project: Project, start: DeclaredClass): string[] {
  const { finder } = workspace.classesOf(project);
  const vendors = vendorFoldersOf(project);
  const lineage = new Map([[start.facts, start.file]]);
  // The loop also visits the entries that are added while it runs.
  for (const [{ parent, traits }, file] of lineage) {
    for (const { name } of [...traits, ...(parent && !parent.name.startsWith('PHPUnit\\') ? [parent] : [])]) {
      const found = finder.find(name, file);
      if (found && !vendors.some((vendor) => isInside(vendor, found.file.source.path)))
        lineage.set(found.facts, found.file);
    }
  }
  return [...lineage.values()].map(({ source }) => source.path);
}

export function phpunitSupportingFilesOf(workspace: Workspace, test: Test): string[] {
  if (!isMethodTest(test)) return [];
  const providers = test.providers().flatMap(({ method }) => method?.file.source.path ?? []);
  return [...filesOfLineage(workspace, test.project, test.owner), ...providers];
}
