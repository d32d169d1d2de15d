// A whole run, from the request to what is remembered of it.

import { coverageOf } from '../coverage/map';
import { outermost } from '../index/listing';
import type { Workspace } from '../index/workspace';
import type { RunRequest } from '../model/request';
import { type Outcome, statusOfRun } from '../model/result';
import type { Project } from '../project/project';
import { obstacleTo } from './exec/command';
import { debugging } from './exec/debugging';
import type { Instrument } from './exec/instrument';
import { runnerRules } from './exec/probes';
import { recording } from './exec/recording';
import { affectedSelection } from './plan/affected';
import { selectionFor } from './plan/request';
import { projectsOf, targetsOf } from './plan/selection';
import { ProjectRun, type RunOptions } from './project-run';
import { historyOf } from './results/history';

export interface RunOrder extends RunOptions {
  request: RunRequest;
  /** Those that a request with no place is about. */
  projects(): Project[];
  mode?: 'coverage' | 'debug';
  /** Called with the outcome before it is written to disk, which the user need not wait for. */
  onOutcome?(outcome: Outcome): void;
}

async function instrumentFor(
  workspace: Workspace,
  project: Project,
  order: RunOrder,
  notices: string[],
): Promise<Instrument | string | undefined> {
  if (order.mode === 'debug') return debugging(project, order.signal);
  if (order.mode === 'coverage') return recording(workspace, project, order.signal);
  if (order.request.kind !== 'affected' || !coverageOf(project)) return undefined;
  const instrument = await recording(workspace, project, order.signal);
  if (typeof instrument !== 'string') return instrument;
  notices.push(`The coverage map was not brought up to date. ${instrument}`);
  return undefined;
}

export async function runTests(workspace: Workspace, order: RunOrder): Promise<Outcome> {
  const { request, signal } = order;
  const startedAt = Date.now();
  const selection =
    request.kind === 'affected'
      ? await affectedSelection(workspace, outermost(workspace, order.projects()), request.saved, signal)
      : selectionFor(workspace, request, order.projects);
  const outcome: Outcome = {
    status: 'passed',
    results: [],
    problems: [],
    notices: [...(selection.notices ?? [])],
    durationMs: 0,
  };
  const { problems, notices } = outcome;
  const runs = new Map<Project, ProjectRun>();
  for (const project of projectsOf(selection)) {
    const rules = obstacleTo(project) ?? (await runnerRules(project, signal));
    const instrument = typeof rules === 'string' ? rules : await instrumentFor(workspace, project, order, notices);
    if (typeof rules === 'string' || typeof instrument === 'string') {
      // No older result may stand for this run.
      if (selection.kind === 'targets') order.onPlan?.(targetsOf(workspace, selection, project));
      problems.push(String(instrument));
      continue;
    }
    const run = new ProjectRun(workspace, project, rules, order, instrument);
    runs.set(project, run);
    await run.run(selection);
    const results = [...run.results.values()];
    outcome.results = outcome.results.concat(results);
    problems.push(...run.ending.problems);
    for (const notice of run.ending.notices) notices.push(notice);
    if (run.ending.problems.length === 0 && !signal.aborted && results.length > 0)
      problems.push(...(instrument?.finish?.(run.targets, results) ?? []));
  }
  // Nothing failed, or nothing was affected: that is an answer, though it is no pass.
  const isIdle = (request.kind === 'failed' || request.kind === 'affected') && projectsOf(selection).length === 0;
  if (isIdle) notices.push(request.kind === 'failed' ? 'No failed test is remembered.' : 'No test is affected.');
  if (problems.length === 0 && signal.aborted) problems.push('The run was stopped.');
  if (problems.length === 0 && outcome.results.length === 0 && !isIdle)
    problems.push('No tests executed: nothing matches the selection.');

  const finished = [...runs.values()].some(({ ending }) => ending.failedAnyway)
    ? 'failed'
    : statusOfRun(outcome.results);
  Object.assign(outcome, {
    status: problems.length > 0 ? 'aborted' : finished,
    problems: [...new Set(problems)],
    notices: [...new Set(notices)],
  });
  outcome.durationMs = Date.now() - startedAt;
  order.onOutcome?.(outcome);
  for (const [{ root }, { targets, results }] of runs) {
    const history = historyOf(root);
    // A run that the user stopped says nothing about the tests that it did not finish.
    const told = [...results.values()].filter(({ status }) => !signal.aborted || status !== 'aborted');
    const isWatch = request.kind === 'affected' && request.saved !== undefined;
    history.record(startedAt, signal.aborted ? [] : targets, told, isWatch ? undefined : request);
    outcome.notices.push(...history.troubles.splice(0));
  }
  return outcome;
}
