// What is to be run, and the processes that a plain run of it takes.
import { pestOf } from '../../frameworks/pest/project';
import { isPestTest } from '../../frameworks/pest/test';
import type { Rules } from '../../frameworks/phpunit/versions';
import { runsByDefault } from '../../index/listing';
import type { Workspace } from '../../index/workspace';
import type { Target, Test } from '../../model/test';
import type { Project } from '../../project/project';
import { defaultSuitesOf, groupsAllow, suitesOf } from '../../project/suites';
import { groupArguments, type Job, jobsFor } from './jobs';

export type Selection = (
  | { kind: 'suites'; projects: Project[]; suites: string[]; groups: string[]; excludedGroups: string[] }
  | { kind: 'targets'; targets: Target[] }
) & {
  /** How it was chosen, where the user should know. */
  notices?: string[];
};

export function projectsOf(selection: Selection): Project[] {
  return selection.kind === 'suites'
    ? selection.projects
    : [...new Set(selection.targets.map(({ test }) => test.project))];
}

function suiteFilesOf(workspace: Workspace, project: Project, names: readonly string[]): string[] {
  const suites =
    names.length > 0 ? suitesOf(project).filter(({ name }) => names.includes(name)) : defaultSuitesOf(project);
  return workspace.suiteFiles(project, suites);
}

/** The tests that a selection is expected to run in one project. */
export function targetsOf(workspace: Workspace, selection: Selection, project: Project): Target[] {
  let targets: Target[];
  if (selection.kind === 'targets') targets = selection.targets.filter(({ test }) => test.project === project);
  else {
    const { suites, groups, excludedGroups } = selection;
    const takes = (test: Test): boolean =>
      groups.length + excludedGroups.length > 0
        ? groupsAllow(test.groups, groups, excludedGroups)
        : runsByDefault(test);
    const tests = suiteFilesOf(workspace, project, suites).flatMap((path) => workspace.testsIn(path, project).tests);
    targets = tests.filter(takes).map((test) => ({ test }));
  }
  const only = targets.filter(({ test }) => isPestTest(test) && test.isOnly);
  return only.length > 0 ? only : targets;
}

/** Suite files in which no test was found, though the runner may find some. Splitting a suite must not lose them. */
export function unreadFiles(workspace: Workspace, selection: Selection, project: Project): string[] {
  if (selection.kind === 'targets') return [];
  return suiteFilesOf(workspace, project, selection.suites).filter((path) => {
    const { tests, facts: file } = workspace.testsIn(path, project);
    if (tests.length > 0 || !file) return false;
    const classes = workspace.classesOf(project);
    const isOpen = file.classes.some(
      (facts) => !facts.isAbstract && classes.resolve({ facts, file })?.complete === false,
    );
    return isOpen || !file.intact || (pestOf(project) !== undefined && /\b(?:it|test)\(/.test(file.source.text));
  });
}

/** The options that choose a selection's groups. */
export function groupOptions(selection: Selection, rules: Rules): string[] {
  if (selection.kind === 'targets') return [];
  const { groups, excludedGroups } = selection;
  return [...groupArguments('--group', groups, rules), ...groupArguments('--exclude-group', excludedGroups, rules)];
}

export function plainJobs(workspace: Workspace, selection: Selection, project: Project, rules: Rules): Job[] {
  const targets = targetsOf(workspace, selection, project);
  if (selection.kind === 'targets') return jobsFor(workspace, project, rules, targets);
  const { suites, groups } = selection;
  if (suites.length > 0 && !suitesOf(project).some(({ name }) => suites.includes(name))) return [];
  if (targets.length === 0 && groups.length > 0 && selection.projects.length > 1) return [];
  const paths = project.config?.suites.length
    ? []
    : suitesOf(project).flatMap(({ entries }) => entries.map(({ path }) => path));
  const args = [...(suites.length > 0 ? ['--testsuite', suites.join(',')] : []), ...groupOptions(selection, rules)];
  return [{ project, targets, exact: false, args, paths }];
}
