import { resolve } from 'node:path';
import { logTo } from '../base/log';
import { projectsAt } from '../index/listing';
import type { Workspace } from '../index/workspace';
import type { RunRequest } from '../model/request';
import { endWarmParents, isWarmFromTheStart } from '../run/exec/warm/warm-pool';
import type { Shard } from '../run/plan/sharding';
import type { TestRunOptions } from '../run/run';
import { affectedRuns, runTests } from '../run/run';
import { CommandLineError, workingDirectory } from './paths';
import { type OutputFlags, RunOutput } from './run-output';
import { requestFor, type SelectionFlags } from './run-request';

export interface RunFlags extends OutputFlags, SelectionFlags {
  bail?: boolean;
  explain?: boolean;
  parallel?: number | boolean;
  retries?: number;
  shard?: Shard;
  watch?: boolean;
}

async function runOnce(
  workspace: Workspace,
  request: RunRequest,
  flags: RunFlags & Pick<TestRunOptions, 'keepsWarm' | 'recordsEvidence'> & { signal?: AbortSignal },
  runnerArguments: string[],
): Promise<number> {
  const output = new RunOutput(workspace, flags);
  const outcome = await runTests(workspace, {
    keepsWarm: isWarmFromTheStart,
    storesTestSummaries: !flags.watch,
    ...flags,
    request,
    projects: () => projectsAt(workspace, workingDirectory),
    mode: flags.coverage ? 'coverage' : undefined,
    signal: flags.signal ?? new AbortController().signal,
    runnerArguments,
    ownReports: [...(flags.html ? [resolve(flags.html)] : []), '/dev/stdout', '/dev/stderr'],
    onResult: (result) => output.add(result),
  });
  output.end(outcome);
  return outcome.status === 'aborted' ? 2 : outcome.status === 'failed' ? 1 : 0;
}

async function watch(
  workspace: Workspace,
  paths: string[],
  flags: RunFlags,
  runnerArguments: string[],
): Promise<never> {
  const { WatchSession } = await import('./watch');
  const toldNotices = new Set<string>();
  const session = new WatchSession(workspace, requestFor(workspace, paths, flags), (request, signal, isWhole) =>
    runOnce(
      workspace,
      request,
      { ...flags, toldNotices, signal, keepsWarm: true, recordsEvidence: isWhole },
      runnerArguments,
    ),
  );
  const code = await session.start(flags.html);
  await endWarmParents();
  // The watchers of the folders would keep the process alive.
  process.exit(code);
}

async function explainAffected(
  workspace: Workspace,
  paths: string[],
  flags: RunFlags,
  runnerArguments: string[],
): Promise<number> {
  if (requestFor(workspace, paths, flags).kind !== 'affected' || flags.watch)
    throw new CommandLineError('--explain goes with --affected, and not with --watch.');
  const { explain } = await import('./explain');
  explain(
    await affectedRuns(workspace, { projects: () => projectsAt(workspace, workingDirectory), runnerArguments }),
    flags.format,
  );
  return 0;
}

export function run(
  workspace: Workspace,
  paths: string[],
  flags: RunFlags,
  runnerArguments: string[],
): Promise<number> {
  logTo(workspace.projects.around(workingDirectory).settings.log ?? 'off', (line) =>
    console.error(`phptest-ls: ${line}`),
  );
  if (flags.explain) return explainAffected(workspace, paths, flags, runnerArguments);
  if (flags.watch) return watch(workspace, paths, flags, runnerArguments);
  workspace.files.noteLookups();
  return runOnce(workspace, requestFor(workspace, paths, flags), flags, runnerArguments).finally(endWarmParents);
}
