// The tests that a project, a folder or a file stands for.
import { isDirectory, isInside } from '../base/disk';
import type { Test } from '../model/test';
import type { Project } from '../project/project';
import { defaultSuitesOf, filesOfSuite, folderEntry, groupsAllow } from '../project/suites';
import type { Workspace } from './workspace';

/** The project around a folder; where there is no configuration, the projects below it. */
export function projectsAt(workspace: Workspace, folder: string): Project[] {
  const own = workspace.projects.around(folder);
  return own.config ? [own] : [...workspace.projects.within(own.root)].flatMap((project) => project ?? []);
}

export function runsByDefault({ groups, project: { config } }: Test): boolean {
  return groupsAllow(groups, config?.includedGroups ?? [], config?.excludedGroups ?? []);
}

export function defaultSuiteTests(workspace: Workspace, project: Project): Test[] {
  return workspace
    .suiteFiles(project, defaultSuitesOf(project))
    .flatMap((path) => workspace.testsIn(path, project).tests);
}

/** For a folder, the files that suites take from it; if they take none, those that PHPUnit would. */
export function filesAt(workspace: Workspace, path: string): string[] {
  if (!isDirectory(path)) return [path];
  const inSuites = [...workspace.projects.within(path)]
    .flatMap((project) => (project ? workspace.suiteFiles(project) : []))
    .filter((file) => isInside(path, file));
  if (inSuites.length > 0) return [...new Set(inSuites)];
  return [
    ...filesOfSuite(
      { name: '', entries: [folderEntry(path)], excludes: [] },
      workspace.folders,
      workspace.projects.configurationNames,
    ),
  ]
    .flat()
    .sort();
}

/** A nested project whose tests an outer suite already holds would run them twice. */
export function outermost(workspace: Workspace, projects: readonly Project[]): Project[] {
  return projects.filter(
    (inner) =>
      !projects.some(
        (outer) =>
          outer !== inner &&
          isInside(outer.root, inner.root) &&
          workspace.suiteFiles(outer).some((path) => isInside(inner.root, path)),
      ),
  );
}
