// What a run of the affected tests leaves out, and what it tells the user about why.

import { resolve } from 'node:path';
import { counted } from '../../base/counted';
import type { Changes } from '../../coverage/changes';
import { changesIn } from '../../coverage/changes';
import type { Evidence, RecordedTest } from '../../coverage/evidence';
import { reachByTest, testKey } from '../../coverage/evidence';
import { keyOfTest } from '../../coverage/map';
import type { Workspace } from '../../index/workspace';
import type { Choice, Part } from '../../model/job';
import type { Target } from '../../model/test';
import { withDependencies } from '../../model/test';
import { idPath } from '../../project/id-path';
import type { Project } from '../../project/project';
import { historyOf } from '../results/history';
import { suitesChoice } from './choices';

export interface AffectedRun {
  changes: Changes;
  /** Undefined when nothing need run. */
  choice: Choice | undefined;
  /** One line, given how many tests ran. */
  explain(ran: number): string;
}

/** The files whose tests failed last, then those that changed, then those whose tests run least other code. */
function firstFiles(project: Project, { evidence, impact }: Changes): string[] {
  const failed = historyOf(project.root)
    .sync()
    .failures.map(({ file }) => file);
  const reach = evidence && reachByTest(evidence);
  const changed = new Set(impact?.changed);
  const near = [...(impact?.tests ?? [])]
    .map((test) => ({ test, bodies: reach?.get(testKey(test)) ?? [] }))
    .filter(({ bodies }) => bodies.some(([file]) => changed.has(file)))
    .sort((a, b) => a.bodies.length - b.bodies.length);
  const changedTests = [...changed].filter(
    (name) => evidence?.files[name]?.exports !== undefined || !evidence?.snapshot[name],
  );
  return [
    ...new Set([
      ...failed,
      ...[...changedTests, ...near.map(({ test }) => test.file)].map((name) => resolve(project.root, name)),
    ]),
  ];
}

function reasonOf({ impact }: Changes): string {
  if (!impact) return 'nothing has been recorded of what each test reaches';
  if (impact.everythingFor) return `${impact.everythingFor} changed, which can affect any test`;
  const [first, ...others] = impact.changed;
  if (first === undefined) return 'they are new, or did not pass when they last ran';
  return `${first}${others.length > 0 ? ` and ${counted(others.length, 'other file')}` : ''} changed`;
}

/** A file whose recorded tests all stay out is left out whole, which keeps the plan short. */
function partsLeftOut(
  project: Project,
  evidence: Evidence,
  spared: readonly RecordedTest[],
  expected: readonly Target[],
): Part[] {
  const isSpared = new Set(spared);
  const running = new Set([
    ...evidence.tests.flatMap((test) => (isSpared.has(test) ? [] : test.file)),
    ...expected.map(({ test }) => idPath(project, test.file)),
  ]);
  const whole = new Set(spared.flatMap(({ file }) => (running.has(file) ? [] : file)));
  const isKnownWhole = (file: string): boolean => whole.has(file) && evidence.files[file]?.exports !== undefined;
  return [
    ...[...whole].filter(isKnownWhole).map((file) => ({ path: resolve(project.root, file) })),
    ...spared.flatMap(({ file, className, name }) =>
      isKnownWhole(file) ? [] : { path: resolve(project.root, file), className, name },
    ),
  ];
}

/**
 * The runner is asked for the whole of `whole` less the tests that need not run, so one that only it knows runs too.
 */
export function affectedRun(workspace: Workspace, whole: Choice): AffectedRun {
  const changes = changesIn(workspace, whole.project);
  const { evidence, impact } = changes;
  // A change to its configuration makes the project anew.
  const project = workspace.projects.around(whole.project.root);
  const choice = { ...whole, ...suitesChoice(workspace, project, whole), first: firstFiles(project, changes) };
  const spared = evidence?.tests.filter((test) => !impact?.tests.has(test)) ?? [];
  const sparedKeys = new Set(spared.map(testKey));
  for (const test of impact?.tests ?? []) sparedKeys.delete(testKey(test));
  const explain = (ran: number, total = ran + sparedKeys.size): string =>
    `Ran ${ran} of ${counted(total, 'test')}: ${reasonOf(changes)}.`;
  if (!evidence || !impact || impact.everythingFor) return { changes, choice, explain };

  const elsewhere = new Set(whole.except?.map(({ path }) => path));
  const all = choice.targets().filter(({ test }) => !elsewhere.has(test.file));
  const targets = all.filter(({ test }) => !sparedKeys.has(keyOfTest(test)));
  const indexed = new Set(workspace.testsOf(project).map(keyOfTest));
  const hasWork =
    impact.changed.length > 0 || targets.length > 0 || [...impact.tests].some((test) => !indexed.has(testKey(test)));
  const except = [...(whole.except ?? []), ...partsLeftOut(project, evidence, spared, targets)];
  return {
    changes,
    choice: hasWork ? { ...choice, except, targets: () => targets } : undefined,
    // A test that was spared can still run, for another that depends on it.
    explain: (ran) =>
      explain(ran, Math.max(ran, ran + sparedKeys.size - (withDependencies(targets).length - targets.length))),
  };
}
