// Turns the selected files, folders and tests into a `ProjectSelection`, which says what one project's runner should run.
import { runsByDefault, wholeRun } from '../../index/listing';
import type { Workspace } from '../../index/workspace';
import type { ProjectSelection, TestSelector } from '../../model/job';
import { selectorOf } from '../../model/job';
import type { Target, Test } from '../../model/test';
import type { Project } from '../../project/project';
import { defaultSuitesOf, groupsAllow, suitesOf } from '../../project/suites';
import { withoutUninstalledProjects } from './uninstalled';

/** A selector, with the project that runs it and the tests that the index expects it to match. */
export interface SelectedTests {
  project: Project;
  selector: TestSelector;
  targets: Target[];
  /** Whether it should run even if the configuration excludes its groups. */
  isMeant: boolean;
}

type Groups = Pick<ProjectSelection, 'groups' | 'excludedGroups'>;

export function selectTest(target: Target): SelectedTests {
  return { project: target.test.project, selector: selectorOf(target), targets: [target], isMeant: true };
}

/**
 * Selects a file or class. Tests in groups that the configuration excludes are left out, unless all its tests are in
 * such groups.
 */
export function selectWhole(project: Project, selector: TestSelector, tests: readonly Test[]): SelectedTests {
  return {
    project,
    selector,
    targets: tests.map((test) => ({ test })),
    isMeant: tests.length > 0 && !tests.some(runsByDefault),
  };
}

/** The tests that a run with these group options is expected to take. */
export function expectedWith(
  { groups, excludedGroups }: Groups,
  targets: readonly Target[],
  overridesGroups = false,
): Target[] {
  const taken = targets.filter(({ test }) => {
    const { config } = test.project;
    const configured = overridesGroups ? undefined : config;
    const excluded =
      excludedGroups.length > 0
        ? excludedGroups
        : configured?.excludedGroups.filter((group) => !groups.includes(group));
    return groupsAllow(test.groups, groups.length > 0 ? groups : (configured?.includedGroups ?? []), excluded ?? []);
  });
  const only = taken.filter(({ test }) => test.isOnly);
  return only.length > 0 ? only : taken;
}

function selectionsIn(project: Project, all: readonly SelectedTests[], groups: Groups): ProjectSelection[] {
  const hasGroups = groups.groups.length + groups.excludedGroups.length > 0;
  const needsOverride = ({ isMeant, targets }: SelectedTests): boolean =>
    isMeant && !targets.every(({ test }) => runsByDefault(test));
  // The configuration's group filter can only be turned off for a whole process. So the tests that must obey it run in
  // a separate process.
  const overriding = hasGroups ? [] : all.every(({ isMeant }) => isMeant) ? all : all.filter(needsOverride);
  const others = overriding.length === all.length ? [] : all.filter((chosen) => hasGroups || !needsOverride(chosen));
  return [overriding, others]
    .filter((list) => list.length > 0)
    .map((list): ProjectSelection => {
      const overridesGroups = list === overriding;
      const targets = expectedWith(
        groups,
        list.flatMap((chosen) => chosen.targets),
        overridesGroups,
      );
      const selectors = new Map(list.map(({ selector }) => [JSON.stringify(selector), selector]));
      return {
        project,
        ...groups,
        suites: [],
        selectors: [...selectors.values()],
        overridesGroups,
        targets: () => targets,
      };
    });
}

export function selectionsOf(
  all: readonly SelectedTests[],
  groups: Groups = { groups: [], excludedGroups: [] },
): ProjectSelection[] {
  return [...new Set(all.map(({ project }) => project))].flatMap((project) =>
    selectionsIn(
      project,
      all.filter((chosen) => chosen.project === project),
      groups,
    ),
  );
}

/** The configured suites of these names, or the default ones. */
export function suitesSelection(
  workspace: Workspace,
  project: Project,
  names: Pick<ProjectSelection, 'suites'> & Groups,
): ProjectSelection {
  let targets: Target[] | undefined;
  const find = (): Target[] => {
    const suites =
      names.suites.length > 0
        ? suitesOf(project).filter(({ name }) => names.suites.includes(name))
        : defaultSuitesOf(project);
    const tests = workspace.suiteFiles(project, suites).flatMap((path) => workspace.testsIn(path, project).tests);
    return expectedWith(
      names,
      tests.map((test) => ({ test })),
    );
  };
  const { suites, groups, excludedGroups } = names;
  return {
    project,
    suites,
    groups,
    excludedGroups,
    // The runner need not wait until the index has read every file.
    targets: () => {
      targets ??= find();
      return targets;
    },
  };
}

/** The default suites of some projects, with each file in only one of them. */
export function wholeSelections(
  workspace: Workspace,
  projects: readonly Project[],
  groups: Groups,
): ProjectSelection[] {
  const parts =
    projects.length > 1 ? wholeRun(workspace, projects) : projects.map((project) => ({ project, repeated: [] }));
  const selections = parts.map(({ project, repeated }) => {
    const selection = suitesSelection(workspace, project, { ...groups, suites: [] });
    const others = new Set<string>(repeated);
    const targets = (): Target[] => selection.targets().filter(({ test }) => !others.has(test.file));
    return others.size > 0 ? { ...selection, except: repeated.map((path) => ({ path })), targets } : selection;
  });
  return withoutUninstalledProjects(selections);
}
