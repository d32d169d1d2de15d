// Repeats a warm run in new PHP processes when forking may have changed its results.

import { log } from '../base/log';
import { testKey } from '../changes/evidence';
import { isResultCurrent } from '../changes/outdated';
import { changesOf } from '../changes/project-changes';
import type { Workspace } from '../index/workspace';
import type { ProjectSelection } from '../model/job';
import type { Result } from '../model/result';
import { isFailure, resultKey } from '../model/result';
import { fullName } from '../model/test';
import { idPath } from '../project/id-path';
import type { Project } from '../project/project';
import type { ProcessContext } from './exec/job-process';
import { rememberedColdReason, stayCold } from './exec/warm/staying-cold';
import { endWarmParents } from './exec/warm/warm-pool';
import { historyOf } from './history/history';
import type { RunOrigin } from './history/run-origin';
import type { RunOptions } from './project-run';
import { ProjectRun } from './project-run';

/** By project, the last crash that a cold run had too. */
const confirmedCrashes = new Map<string, string>();

/**
 * Returns a function that detects a surprising failure: the test did not fail last time, and no change since then
 * affects it.
 */
function unexplainedFailures(workspace: Workspace, project: Project): (result: Result) => boolean {
  return ({ status, testFile, id, dataSet = '' }) => {
    if (!isFailure(status)) return false;
    const [, statusBefore, , at = 0] = historyOf(project.root).resultOf({ file: testFile, id }, dataSet) ?? [];
    if (statusBefore === undefined || isFailure(statusBefore)) return false;
    const key = testKey({ file: idPath(project, testFile), id });
    return isResultCurrent(changesOf(workspace, project), key, at, ({ isUnsaved }) => !isUnsaved);
  };
}

/**
 * The message of a crash by a signal or a fatal error. Syntax errors don't count, because they happen in any process.
 * Nor does `exit`, which is deliberate.
 */
function crashOf({ ended }: ProjectRun): string | undefined {
  const crashed = ended.find(
    ({ processState: { fatal }, facts }) =>
      facts.problem?.kind === 'killed' || (fatal && !/ParseError|syntax error/.test(fatal.message)),
  );
  return crashed?.facts.problem?.message;
}

/** Describes how two runs differ, as a clause that follows "since". */
function differenceBetween(warm: ProjectRun, cold: ProjectRun): string | undefined {
  const crash = crashOf(warm);
  if (crash && !crashOf(cold)) return `a warm run crashed, and a cold one did not (${crash.replace(/\.$/, '')})`;
  for (const [key, { id, dataSet, status }] of warm.table.results) {
    const coldStatus = cold.table.results.get(key)?.status;
    if (coldStatus && coldStatus !== status)
      return `${fullName(id, dataSet)} ended as ${status} in a warm run and as ${coldStatus} in a cold one`;
  }
  return undefined;
}

/**
 * Runs the chosen tests, and returns the run whose results count. A suspicious result of a warm run is held back until
 * a cold run has replaced it.
 */
export async function runConfirmingCold(
  workspace: Workspace,
  selection: ProjectSelection,
  context: ProcessContext,
  options: RunOptions,
  origin: RunOrigin,
): Promise<ProjectRun> {
  const { project, signal } = context;
  const runWith = async (more: Partial<ProcessContext>, onResult: RunOptions['onResult']): Promise<ProjectRun> => {
    const run = new ProjectRun({ ...context, ...more }, { ...options, onResult }, origin);
    await run.run(selection);
    return run;
  };
  if (!context.keepsWarm) return runWith({}, options.onResult);

  let hasForked = false;
  const isUnexplained = unexplainedFailures(workspace, project);
  const held = new Map<string, Result>();
  const shown = new Map<string, Result>();
  const onFork = (): void => {
    hasForked = true;
  };
  const warm = await runWith({ onFork }, (result) => {
    const key = resultKey(result);
    // Whether an abort is a crash is known only when the process has ended.
    if (hasForked && (result.status === 'aborted' || isUnexplained(result))) held.set(key, result);
    else {
      held.delete(key);
      shown.set(key, result);
      options.onResult?.(result);
    }
  });

  const crash = crashOf(warm);
  const coldReason = rememberedColdReason(project);
  const isDoubtful =
    coldReason || (crash ? crash !== confirmedCrashes.get(project.root) : [...held.values()].some(isUnexplained));
  if (!hasForked || signal.aborted || !isDoubtful) {
    for (const result of held.values()) options.onResult?.(result);
    return warm;
  }

  log('info', () => 'The warm run is repeated in a new process.');
  const cold = await runWith({ keepsWarm: false, onPlanned: undefined, onStarted: undefined }, (result) => {
    const before = shown.get(resultKey(result));
    if (before?.status !== result.status || before.message !== result.message) options.onResult?.(result);
  });
  if (signal.aborted) return cold;
  const difference = differenceBetween(warm, cold);
  if (crash && !difference) confirmedCrashes.set(project.root, crash);
  if (difference && !coldReason) {
    stayCold(project, { reason: difference });
    cold.notices.push(`Reruns will be cold, since ${difference}. The results are those of the cold run.`);
  }
  if (difference || coldReason) await endWarmParents((root) => root === project.root);
  return cold;
}
