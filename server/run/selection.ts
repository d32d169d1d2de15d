import { defaultSuiteTests, filesAt, runsByDefault } from '../index/listing';
import type { Test } from '../index/model';
import { runnablesAt, runnablesIn, type Target } from '../index/runnables';
import type { Workspace } from '../index/workspace';
import type { Project } from '../project/project';
import { groupsAllow, suitesOf } from '../project/suites';
import type { Rules } from '../project/versions';
import { groupArguments, type Job, jobsFor } from './jobs';

export type Selection =
  | { kind: 'suites'; projects: Project[]; suites: string[]; groups: string[]; excludedGroups: string[] }
  | { kind: 'targets'; targets: Target[] };

/** `line` starts at 0 and means the innermost thing there; where there is nothing, the whole file. */
export function targetsAt(workspace: Workspace, path: string, line?: number): Target[] {
  const innermost = line === undefined ? undefined : runnablesAt(workspace, path, line, true)[0];
  const files = innermost ? [] : filesAt(workspace, path);
  const own = files.flatMap((file) => workspace.testsIn(file).tests).map((test): Target => ({ test }));
  const inherited = (): Target[] =>
    runnablesIn(workspace, path).flatMap(({ kind, targets }) => (kind === 'class' ? targets() : []));
  const all = innermost?.targets() ?? (own.length === 0 && files[0] === path ? inherited() : own);
  // A class or folder leaves out what the configuration does, unless that is all of it.
  const usual = all.filter(({ test }) => runsByDefault(test));
  return usual.length > 0 ? usual : all;
}

export function projectsOf(selection: Selection): Project[] {
  return selection.kind === 'suites'
    ? selection.projects
    : [...new Set(selection.targets.map(({ test }) => test.project))];
}

export function planJobs(
  workspace: Workspace,
  selection: Selection,
  project: Project,
  rules: Rules,
): Omit<Job, 'hasUserArguments'>[] {
  if (selection.kind === 'targets')
    return jobsFor(
      project,
      rules,
      selection.targets.filter(({ test }) => test.project === project),
    );
  const { suites, groups, excludedGroups } = selection;
  const named = suitesOf(project).filter(({ name }) => suites.includes(name));
  if (suites.length > 0 && named.length === 0) return [];
  const tests =
    suites.length > 0
      ? workspace.suiteFiles(project, named).flatMap((path) => workspace.testsIn(path, project).tests)
      : defaultSuiteTests(workspace, project);
  const takes = (test: Test): boolean =>
    groups.length + excludedGroups.length > 0 ? groupsAllow(test.groups, groups, excludedGroups) : runsByDefault(test);
  const targets = tests.filter(takes).map((test) => ({ test }));
  if (targets.length === 0 && groups.length > 0 && selection.projects.length > 1) return [];
  const folder = project.config?.suites.length
    ? []
    : suitesOf(project).flatMap(({ entries }) => entries.map(({ path }) => project.mapping.toRemote(path)));
  const args = [
    ...(suites.length > 0 ? ['--testsuite', suites.join(',')] : []),
    ...groupArguments('--group', groups, rules),
    ...groupArguments('--exclude-group', excludedGroups, rules),
    ...folder,
  ];
  return [{ project, targets, exact: false, args }];
}
