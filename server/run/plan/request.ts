// Resolves a run request to the tests that it selects in the current code.

import { isDirectory, isInside } from '../../base/disk';
import { memoizePerObject } from '../../base/memoize';
import { filesAt, runsByDefault } from '../../index/listing';
import { runnablesAt, runnablesIn } from '../../index/runnables';
import type { Workspace } from '../../index/workspace';
import type { ProjectSelection } from '../../model/job';
import type { KnownRequest, ProjectSuites, RunRequest, TestLocator } from '../../model/request';
import type { Block, Target, Test, TestFile } from '../../model/test';
import { testsById } from '../../model/test';
import type { Project } from '../../project/project';
import { suitesOf } from '../../project/suites';
import { historyOf } from '../history/history';
import { canBeLeftOut, withoutTargets } from './exclusion';
import { selectFailures } from './failed';
import type { SelectedTests } from './selections';
import { selectionsOf, selectTest, selectWhole, suitesSelection, wholeSelections } from './selections';
import { withoutUninstalledProjects } from './uninstalled';

/** Selects the innermost test or class at `line`, which starts at 0. If there is none, selects the whole file. */
export function locatorsAt(workspace: Workspace, path: string, line?: number): TestLocator[] {
  const innermost = line === undefined ? undefined : runnablesAt(workspace, path, line, true)[0];
  if (!innermost || innermost.kind === 'file') return [{ file: path }];
  const block = workspace.testsIn(path).blocks.find(({ place }) => place === innermost.place);
  if (block) return [{ file: path, id: block.id }];
  return usual(innermost.targets()).map(({ test, dataSet }) => ({ file: test.file, id: test.id, dataSet }));
}

/** Leaves out the tests in groups that the configuration excludes, unless that would leave none. */
function usual(targets: Target[]): Target[] {
  const byDefault = targets.filter(({ test }) => runsByDefault(test));
  return byDefault.length > 0 ? byDefault : targets;
}

function chosenInFolder(workspace: Workspace, folder: string): SelectedTests[] {
  const files = filesAt(workspace, folder).map((path) => workspace.testsIn(path));
  const projects = new Set(files.map(({ project }) => project));
  if (projects.size === 0) projects.add(workspace.projects.around(folder));
  return [...projects].map((project) => {
    const tests = files.flatMap((file) => (file.project === project ? file.tests : []));
    return { ...selectWhole(project, { path: folder }, tests), isMeant: false };
  });
}

function chosenBlock({ path, project }: TestFile, { kind, id, tests }: Block): SelectedTests[] {
  return kind === 'class'
    ? [selectWhole(project, { path, className: id }, tests)]
    : usual(tests.map((test) => ({ test }))).map(selectTest);
}

const dataSetNamesOf = memoizePerObject((test: Test) => {
  const dataSets = test.dataSets();
  return dataSets && new Set(dataSets.map(({ name }) => name));
});

function chosenAt(workspace: Workspace, { file: path, id, dataSet }: TestLocator, project?: Project): SelectedTests[] {
  if (isDirectory(path)) return chosenInFolder(workspace, path);
  const file = workspace.testsIn(path, project);
  if (id === undefined) {
    if (file.tests.length > 0 || file.templates.length === 0) return [selectWhole(file.project, { path }, file.tests)];
    return usual(runnablesIn(workspace, path).flatMap(({ kind, targets }) => (kind === 'class' ? targets() : []))).map(
      selectTest,
    );
  }
  const test = testsById(file).get(id);
  if (!test) return file.blocks.flatMap((block) => (block.id === id ? chosenBlock(file, block) : []));
  // If the data set no longer exists, the whole test runs.
  const exists = dataSet !== undefined && (dataSetNamesOf(test)?.has(dataSet) ?? true);
  return [selectTest({ test, dataSet: exists ? dataSet : undefined })];
}

function chosenByIds(workspace: Workspace, ids: readonly string[]): SelectedTests[] {
  const all = workspace.allTests();
  const known = new Map<string, Test[]>();
  for (const test of all) known.set(test.id, [...(known.get(test.id) ?? []), test]);
  return ids.flatMap((written) => {
    const [, id = written, dataSet] =
      (known.has(written) ? undefined : /^(.*?) with data set (.*)$/s.exec(written)) ?? [];
    const tests =
      known.get(id) ?? all.filter((test) => test.id.startsWith(`${id}::`) || test.id.startsWith(`${id} → `));
    return tests.map((test) => selectTest({ test, dataSet }));
  });
}

function chosenInNamespace(workspace: Workspace, namespace: string): SelectedTests[] {
  const prefix = `${namespace.replace(/^\\|\\$/g, '')}\\`;
  const files = new Set(workspace.allTests().flatMap(({ id, file }) => (id.startsWith(prefix) ? file : [])));
  return [...files]
    .map((path) => workspace.testsIn(path))
    .flatMap((file) => file.blocks.flatMap((block) => (block.id.startsWith(prefix) ? chosenBlock(file, block) : [])));
}

function selectionsOfSuites(workspace: Workspace, suites: readonly ProjectSuites[]): ProjectSelection[] {
  const groups = { groups: [], excludedGroups: [] };
  const projects = [...new Set(suites.map(({ root }) => workspace.projects.around(root)))];
  const namesIn = (project: Project): (string | undefined)[] =>
    suites.filter(({ root }) => root === project.root).map(({ name }) => name);
  const whole = projects.filter((project) => namesIn(project).includes(undefined));
  const named = projects
    .filter((project) => !whole.includes(project))
    .map((project) =>
      suitesSelection(workspace, project, { ...groups, suites: namesIn(project).flatMap((name) => name ?? []) }),
    );
  return [...wholeSelections(workspace, whole, groups), ...named];
}

function selectionsBeforeExclusion(
  workspace: Workspace,
  request: KnownRequest,
  projects: () => Project[],
): ProjectSelection[] {
  switch (request.kind) {
    case 'wanted': {
      const { wanted, suites = [], groups = [], excludedGroups = [] } = request;
      const chosen = wanted.flatMap((locator) => chosenAt(workspace, locator));
      const isNamed = ({ root }: Project): boolean => wanted.some(({ file }) => isInside(root, file));
      return [
        ...selectionsOfSuites(workspace, suites),
        ...withoutUninstalledProjects(selectionsOf(chosen, { groups, excludedGroups }), isNamed),
      ];
    }
    case 'ids':
      return selectionsOf(chosenByIds(workspace, request.ids));
    case 'namespace':
      return selectionsOf(chosenInNamespace(workspace, request.namespace));
    case 'suites': {
      const { suites, groups } = request;
      const selections =
        suites.length > 0
          ? withoutUninstalledProjects(
              projects()
                .filter((project) => suitesOf(project).some(({ name }) => suites.includes(name)))
                .map((project) => suitesSelection(workspace, project, request)),
            )
          : wholeSelections(workspace, projects(), request);
      // A runner fails when it has nothing to run, and a group need not be in every project.
      return groups.length > 0 && selections.length > 1
        ? selections.filter(({ targets }) => targets().length > 0)
        : selections;
    }
    case 'failed':
      return selectionsOf(projects().flatMap((project) => selectFailures(workspace, project)));
  }
}

/** `projects` returns the projects to run when the request names no file or folder. */
export function selectionsFor(
  workspace: Workspace,
  request: KnownRequest,
  projects: () => Project[],
): ProjectSelection[] {
  const selections = selectionsBeforeExclusion(workspace, request, projects);
  const excluded = (request.excluded ?? []).flatMap((locator) =>
    chosenAt(workspace, locator).filter(
      ({ selector, targets }) => locator.id === undefined || selector.className || targets.every(canBeLeftOut),
    ),
  );
  if (excluded.length === 0) return selections;
  return withoutTargets(
    selections,
    excluded.flatMap(({ targets }) => targets),
    excluded.map(({ selector }) => selector),
  );
}

/** The request that was run last in any of the projects, by any editor or terminal. */
export function lastRequest(projects: readonly Project[]): RunRequest | undefined {
  const all = projects.flatMap(({ root }) => historyOf(root).sync().last ?? []);
  return all.sort((a, b) => b.at - a.at)[0]?.request;
}
