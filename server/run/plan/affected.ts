// Plans a run of the affected tests: which tests to leave out, and how to explain that to the user.

import { resolve } from 'node:path';
import { isFile } from '../../base/disk';
import { counted } from '../../base/text/counted';
import { type Affected, affectedTests, type TestWithChanges } from '../../changes/affected';
import { type Conditions, keyOfTest, type RecordedTest, type TestKey, testKey } from '../../changes/evidence';
import { changesOf } from '../../changes/project-changes';
import { reasons } from '../../changes/reach';
import { conditionsOf } from '../../changes/storage/conditions';
import { runsWithConditions } from '../../changes/storage/retention';
import type { Workspace } from '../../index/workspace';
import type { ProjectSelection, TestSelector } from '../../model/job';
import type { Target } from '../../model/test';
import { withDependencies } from '../../model/test';
import { idPath } from '../../project/id-path';
import type { Project } from '../../project/project';
import { historyOf } from '../history/history';
import { canBeLeftOut, withoutTargets } from './exclusion';
import { suitesSelection } from './selections';

export interface AffectedRun {
  project: Project;
  affected: Affected;
  /** The tests that are expected to run. One that has no record is new. */
  toRun: Map<TestKey, TestWithChanges | undefined>;
  sparedCount: number;
  /** Whether a test has passed, and no change since can reach it. */
  spares(target: Target): boolean;
  /** Undefined when nothing need run. */
  selection: ProjectSelection | undefined;
  /** One line, given how many tests ran. */
  explain(ran: number): string;
}

const reasonOrder = Object.keys(reasons);

/** The files whose tests failed last, then those with new tests, then by how near their tests are to a change. */
function firstFiles(project: Project, failed: readonly string[], toRun: AffectedRun['toRun']): string[] {
  const ranked = [...toRun].map(([key, judged]) => ({
    file: resolve(project.root, key.slice(0, key.indexOf('\n'))),
    rank: judged
      ? judged.reachedBy.reduce((least, { reason }) => Math.min(least, reasonOrder.indexOf(reason)), 99)
      : -1,
    breadth: judged?.breadth ?? 0,
  }));
  return [
    ...new Set([...failed, ...ranked.sort((a, b) => a.rank - b.rank || a.breadth - b.breadth).map(({ file }) => file)]),
  ];
}

export function whyNoRecordApplies({ tests, otherConditions: [first, ...others] = [] }: Affected): string | undefined {
  if (first === undefined) return tests.size === 0 ? 'nothing has been recorded of what each test reaches' : undefined;
  const more = others.length > 0 ? ` and ${counted(others.length, 'other setting')}` : '';
  return `the ${first}${more} ${others.length > 0 || first === 'arguments' ? 'differ' : 'differs'} from when the tests were recorded`;
}

function reasonOf(affected: Affected, toRun: AffectedRun['toRun']): string {
  const reaching = [...toRun.values()].flatMap((judged) => judged?.reachedBy ?? []);
  const unbounded = reaching.find(({ reason }) => reason === 'any' || reason === 'configuration');
  if (unbounded) return `${unbounded.reach.change.name} changed, which can affect any test`;
  const [first, ...others] = new Set(reaching.map(({ reach }) => reach.change.name));
  if (first === undefined) return whyNoRecordApplies(affected) ?? 'they are new, or did not pass when they last ran';
  return `${first}${others.length > 0 ? ` and ${counted(others.length, 'other file')}` : ''} changed`;
}

function selectorOfRecord(project: Project, { file, id, name }: RecordedTest): TestSelector {
  const path = resolve(project.root, file);
  if (id === file) return { path };
  if (id.startsWith(`${file}::`)) return { path, name: name ?? id.slice(file.length + 2) };
  return { path, className: id.slice(0, id.indexOf('::')), name: id.slice(id.indexOf('::') + 2) };
}

/** Scans every file, and updates the index with any change that no watcher reported. */
async function scanned(workspace: Workspace, known: Project): Promise<Project> {
  const changes = changesOf(workspace, known);
  const before = changes.hasScanned ? changes.files.tracked.fileVersions : undefined;
  changes.store.sync();
  await changes.scan(true);
  const changed = before?.namesChangedIn(changes.files.tracked.fileVersions) ?? [];
  if (changed.length > 0) workspace.changedOnDisk(changed.map((name) => resolve(known.root, name)));
  // If the configuration changed, the project is a new object.
  const project = changed.length > 0 ? workspace.projects.around(known.root) : known;
  await changesOf(workspace, project).scan();
  return project;
}

/** The tests of a selection by their keys, without those of the files that another project runs. */
function indexedTestsOf({ targets, except }: ProjectSelection): Map<TestKey, Target> {
  const elsewhere = new Set(except?.map(({ path }) => path));
  const own = targets().filter(({ test }) => !elsewhere.has(test.file));
  return new Map(own.map((target) => [keyOfTest(target.test), target]));
}

/** With nothing recorded, every test runs. So PHP can start before the files are hashed and the tests are read. */
function firstRun(workspace: Workspace, whole: ProjectSelection, conditions: Conditions): AffectedRun {
  const { project } = whole;
  const changes = changesOf(workspace, project);
  const affected = affectedTests(changes, conditions);
  const { failures } = historyOf(project.root).sync();
  void changes.scan(true);
  return {
    project,
    affected,
    get toRun() {
      return new Map([...indexedTestsOf(whole).keys()].map((key) => [key, undefined]));
    },
    sparedCount: 0,
    spares: () => false,
    selection: { ...whole, first: failures.map(({ file }) => file) },
    explain: (ran) => `Ran ${ran} of ${counted(ran, 'test')}: ${whyNoRecordApplies(affected)}.`,
  };
}

/**
 * Plans a run of the affected tests. The runner is asked for everything in `whole` except the unaffected tests, so
 * tests that the index does not know still run.
 */
export async function affectedRun(
  workspace: Workspace,
  whole: ProjectSelection,
  runnerArguments: readonly string[],
): Promise<AffectedRun> {
  const conditionsIn = (one: Project): Conditions =>
    conditionsOf(one, [...(one.settings.args ?? []), ...runnerArguments]);
  const { hasScanned, store } = changesOf(workspace, whole.project);
  if (!hasScanned && runsWithConditions(store.sync().runs, conditionsIn(whole.project)).length === 0)
    return firstRun(workspace, whole, conditionsIn(whole.project));
  const project = await scanned(workspace, whole.project);
  const conditions = conditionsIn(project);
  const affected = affectedTests(changesOf(workspace, project), conditions);
  const history = historyOf(project.root).sync();
  const { failures } = history;
  const failed = new Set(failures.map(({ file, id }) => testKey({ file: idPath(project, file), id })));
  const suites = { ...whole, ...suitesSelection(workspace, project, whole) };
  const indexed = indexedTestsOf(suites);
  const isOnlyKnownToRunner = ({ file, id }: RecordedTest): boolean => {
    const path = resolve(project.root, file);
    return history.resultsOf({ file: path, id }).at(-1)?.[4]?.revealed !== undefined && isFile(path);
  };
  const toRun: AffectedRun['toRun'] = new Map([...indexed.keys()].map((key) => [key, undefined]));
  const spared: RecordedTest[] = [];
  for (const [key, judged] of affected.tests) {
    if (!indexed.has(key) && !isOnlyKnownToRunner(judged.test)) continue;
    toRun.set(key, judged);
    if (!judged.hasPassed || judged.reachedBy.length > 0 || failed.has(key)) continue;
    toRun.delete(key);
    spared.push(judged.test);
  }
  const targets: Target[] = [...toRun.keys()].flatMap((key) => indexed.get(key) ?? []);
  const changedTests = affected.latestChanges.flatMap(({ kind, what, name }) =>
    kind === 'test' && what === 'added' ? name : [],
  );
  const running = new Set([...toRun.keys()].map((key) => key.slice(0, key.indexOf('\n'))));
  // If none of a file's tests run, exclude the whole file. That keeps the plan short.
  const leftOut = [
    ...[...new Set(spared.flatMap(({ file }) => (running.has(file) ? [] : file)))].map((file) => ({
      path: resolve(project.root, file),
    })),
    ...spared.flatMap((test) => (running.has(test.file) ? selectorOfRecord(project, test) : [])),
  ];
  const first =
    affected.tests.size > 0
      ? firstFiles(
          project,
          failures.map(({ file }) => file),
          toRun,
        )
      : failures.map(({ file }) => file);
  const selection =
    spared.length === 0
      ? { ...suites, except: whole.except, first }
      : { ...suites, first, except: [...(whole.except ?? []), ...leftOut], targets: () => targets };
  // An unaffected test still runs if another test depends on it.
  const stayingOut = spared.length - (withDependencies(targets).length - targets.length);
  return {
    project,
    affected,
    toRun,
    sparedCount: spared.length,
    spares: ({ test }) => indexed.has(keyOfTest(test)) && !toRun.has(keyOfTest(test)),
    selection: spared.length === 0 || toRun.size + changedTests.length > 0 ? selection : undefined,
    explain: (ran) => `Ran ${ran} of ${counted(ran + Math.max(stayingOut, 0), 'test')}: ${reasonOf(affected, toRun)}.`,
  };
}

/** Limits some selections to their affected tests. A test outside the default suites has no record, so it runs. */
export function affectedAmong(
  { project, selection: whole, spares }: AffectedRun,
  selections: readonly ProjectSelection[],
): ProjectSelection[] {
  const own = selections.filter((selection) => selection.project.root === project.root);
  const targets = own.flatMap((selection) => selection.targets());
  if (targets.every(spares)) return [];
  const spared = targets.filter((target) => spares(target) && canBeLeftOut(target));
  return withoutTargets(own, spared).map((selection) => ({ ...selection, first: whole?.first }));
}
