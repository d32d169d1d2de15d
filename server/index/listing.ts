// Lists the tests of a project, a folder or a file.
import { isDirectory, isInside } from '../base/disk';
import type { Test } from '../model/test';
import type { Project } from '../project/project';
import { defaultSuitesOf, folderEntry, groupsAllow } from '../project/suites';
import type { Workspace } from './workspace';

/** The projects that "run all" runs in a folder. `Workspace.allProjects` does the same for the editor. */
export function projectsAt(workspace: Workspace, folder: string): Project[] {
  return [...workspace.projects.within(folder)].flatMap((project) => project ?? []);
}

export function runsByDefault({ groups, project: { config } }: Test): boolean {
  return groupsAllow(groups, config?.includedGroups ?? [], config?.excludedGroups ?? []);
}

export function defaultSuiteTests(workspace: Workspace, project: Project): Test[] {
  return workspace
    .suiteFiles(project, defaultSuitesOf(project))
    .flatMap((path) => workspace.testsIn(path, project).tests);
}

/** For a folder, the files in it that belong to a suite. If there are none, the files that PHPUnit would run. */
export function filesAt(workspace: Workspace, path: string): string[] {
  if (!isDirectory(path)) return [path];
  const { projects } = workspace;
  const candidates = [...projectsAt(workspace, path), ...projects.reachingInto(path)];
  const inSuites = candidates
    .flatMap((project) => workspace.suiteFiles(project))
    .filter((file) => isInside(path, file));
  if (inSuites.length > 0) return [...new Set(inSuites)];
  return [...projects.filesOf({ name: '', entries: [folderEntry(path)], excludes: [], isImplied: true })].flat().sort();
}

/** One project's part in "run all". */
export interface WholeRunPart {
  project: Project;
  /** The files of its default suites that no other part has. */
  files: string[];
  /** The other files of its default suites. Its run must leave them out, or their tests run twice. */
  repeated: string[];
}

/** Assigns each file to one project, so that it runs once. A project whose files all go to others is left out. */
export function wholeRun(workspace: Workspace, projects: readonly Project[]): WholeRunPart[] {
  const parts = projects.map(
    (project): WholeRunPart => ({
      project,
      files: workspace.suiteFiles(project, defaultSuitesOf(project)),
      repeated: [],
    }),
  );
  const taken = new Set<string>();
  const outerFirst = (a: WholeRunPart, b: WholeRunPart): number =>
    Number(!a.project.config) - Number(!b.project.config) || a.project.root.length - b.project.root.length;
  for (const part of parts.toSorted(outerFirst)) {
    part.repeated = part.files.filter((path) => taken.has(path));
    part.files = part.files.filter((path) => !taken.has(path));
    for (const path of part.files) taken.add(path);
  }
  // A project in which the index finds no file at all stays, since the runner may find some.
  return parts.filter(({ files, repeated }) => files.length > 0 || repeated.length === 0);
}

/** The projects that have a part in `wholeRun`. */
export function outermost(workspace: Workspace, projects: readonly Project[]): Project[] {
  return projects.length < 2 ? [...projects] : wholeRun(workspace, projects).map(({ project }) => project);
}
