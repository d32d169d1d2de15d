// A whole run, from the request to what is remembered of it.

import { basename } from 'node:path';
import { coverageOf } from '../coverage/map';
import { runningFramework } from '../frameworks/all';
import { outermost } from '../index/listing';
import type { Workspace } from '../index/workspace';
import type { Choice } from '../model/job';
import { Obstacle } from '../model/obstacle';
import type { RunRequest } from '../model/request';
import type { Outcome } from '../model/result';
import type { Target } from '../model/test';
import { fullName } from '../model/test';
import type { Project } from '../project/project';
import { checkRunnable } from './exec/command';
import { debugging } from './exec/debugging';
import type { Instrument } from './exec/instrument';
import type { ProcessContext } from './exec/job-process';
import { versionOutput } from './exec/probes';
import { recording } from './exec/recording';
import { affectedSelection } from './plan/affected';
import { choicesFor } from './plan/request';
import type { RunOptions } from './project-run';
import { ProjectRun } from './project-run';
import { historyOf } from './results/history';
import { Participants } from './results/participants';
import type { Speaker } from './results/process-account';
import type { Participant } from './results/result-table';
import { verdictOf } from './results/verdict';

export interface RunOrder extends RunOptions {
  request: RunRequest;
  /** Those that a request with no place is about. */
  projects(): Project[];
  mode?: 'coverage' | 'debug';
  /** Before a project's processes start, with the tests that the index expects of them. */
  onPlan?(targets: Target[]): void;
  /** Called with the outcome before it is written to disk, which the user need not wait for. */
  onOutcome?(outcome: Outcome): void;
}

/** What the projects of a run add up to. */
interface Progress {
  runs: { choice: Choice; run: ProjectRun }[];
  obstacles: string[];
  notices: string[];
}

async function instrumentFor(
  workspace: Workspace,
  project: Project,
  order: RunOrder,
  notices: string[],
): Promise<Instrument | undefined> {
  if (order.mode === 'debug') return debugging(project, order.signal);
  if (order.mode === 'coverage') return recording(workspace, project, order.signal);
  if (order.request.kind !== 'affected' || !coverageOf(project)) return undefined;
  try {
    return await recording(workspace, project, order.signal);
  } catch (error) {
    if (!(error instanceof Obstacle)) throw error;
    notices.push(`The coverage map was not brought up to date. ${error.message}`);
    return undefined;
  }
}

function unsavedNotices({ files }: Workspace, { targets }: Choice): string[] {
  return files.buffers
    .filter(
      (path) =>
        files.isUnsaved(path) && targets().some(({ test }) => test.file === path || test.place.source.path === path),
    )
    .map((path) => `${basename(path)} has unsaved changes; the saved file was run.`);
}

async function runChoice(
  workspace: Workspace,
  choice: Choice,
  order: RunOrder,
  { runs, obstacles, notices }: Progress,
): Promise<void> {
  const { project } = choice;
  const { signal, runnerArguments = [], locatesPrints = false } = order;
  order.onPlan?.(choice.targets());
  notices.push(...unsavedNotices(workspace, choice));
  checkRunnable(project);
  const framework = runningFramework(workspace, project);
  const context: ProcessContext = {
    ...order,
    project,
    runner: await framework.readyRunner(workspace, project, () => versionOutput(project, signal)),
    logNames: framework.logNames,
    participants: new Participants(workspace, project),
    instrument: await instrumentFor(workspace, project, order, notices),
    userArguments: [...(project.settings.args ?? []), ...runnerArguments],
    locatesPrints,
  };
  const run = new ProjectRun(context, order);
  runs.push({ choice, run });
  await run.run(choice);
  const results = [...run.table.results.values()];
  if (!signal.aborted && results.length > 0 && run.ended.every(({ facts }) => !facts.problem))
    obstacles.push(...(context.instrument?.finish?.(choice.targets(), results) ?? []));
}

function outcomeOf(
  { runs, obstacles, notices }: Progress,
  isStopped: boolean,
  mayBeEmpty: boolean,
): Omit<Outcome, 'durationMs'> {
  const ended = runs.flatMap(({ run }) => run.ended);
  const results = runs.flatMap(({ run }) => [...run.table.results.values()]);
  const namesOf = (participants: Participant[]): string[] =>
    participants.map(({ id, dataSet }) => fullName(id, dataSet));
  const verdict = verdictOf({
    obstacles,
    isStopped,
    mayBeEmpty,
    processes: ended.map(({ facts }) => facts),
    statuses: results.map(({ status }) => status),
    unreached: namesOf(runs.flatMap(({ run }) => run.unreached)),
    missing: namesOf(runs.flatMap(({ run }) => run.missing)),
  });
  // Each worker loads the whole suite, and so prints what its providers print.
  const textOf = (speaker: Speaker): string | undefined =>
    [...new Set(ended.map(({ account }) => account.text[speaker].replace(/^\s*\n/, '').trimEnd()))]
      .filter(Boolean)
      .join('\n') || undefined;
  return {
    ...verdict,
    notices: [...new Set([...verdict.notices, ...notices, ...runs.flatMap(({ run }) => run.notices)])],
    results,
    isStopped,
    fatal: ended.find(({ account }) => account.fatal)?.account.fatal,
    printed: textOf('project'),
    runnerText: textOf('runner'),
  };
}

function remember({ runs }: Progress, { request, signal }: RunOrder, startedAt: number): string[] {
  return runs.flatMap(({ choice, run }) => {
    const history = historyOf(choice.project.root);
    // A run that the user stopped says nothing about the tests that it did not finish.
    const told = [...run.table.results.values()].filter(({ status }) => !signal.aborted || status !== 'aborted');
    const ranInPart = new Set(
      [...run.unreached, ...run.table.participants.values()].flatMap((one, index) =>
        index < run.unreached.length ||
        choice.parts?.some(
          ({ path, name, dataSet }) => dataSet !== undefined && path === one.part.path && name === one.part.name,
        )
          ? one.id
          : [],
      ),
    );
    const whole = signal.aborted || run.traits.narrows ? [] : told.filter(({ id }) => !ranInPart.has(id));
    const isWatch = request.kind === 'affected' && request.saved !== undefined;
    history.record(startedAt, whole, told, isWatch ? undefined : request);
    return history.troubles.splice(0);
  });
}

export async function runTests(workspace: Workspace, order: RunOrder): Promise<Outcome> {
  const { request, signal } = order;
  const startedAt = Date.now();
  const { choices, notices } =
    request.kind === 'affected'
      ? await affectedSelection(workspace, outermost(workspace, order.projects()), request.saved, signal)
      : { choices: choicesFor(workspace, request, order.projects), notices: [] };
  const progress: Progress = { runs: [], obstacles: [], notices };
  for (const choice of choices) {
    try {
      if (!signal.aborted) await runChoice(workspace, choice, order, progress);
    } catch (error) {
      if (!(error instanceof Obstacle)) throw error;
      progress.obstacles.push(error.message);
    }
  }
  // Nothing failed, or nothing was affected: that is an answer, though it is no pass.
  const isIdle = (request.kind === 'failed' || request.kind === 'affected') && choices.length === 0;
  if (isIdle)
    progress.notices.push(request.kind === 'failed' ? 'No failed test is remembered.' : 'No test is affected.');
  const outcome = { ...outcomeOf(progress, signal.aborted, isIdle), durationMs: Date.now() - startedAt };
  order.onOutcome?.(outcome);
  outcome.notices.push(...remember(progress, order, startedAt));
  return outcome;
}
