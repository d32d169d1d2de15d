// Runs jobs on several workers at once, with the environment that ParaTest's and fastest's users rely on.
import { randomUUID } from 'node:crypto';
import type { Project } from '../../project/project';
import type { Job } from '../plan/jobs';
import { causeIn } from '../results/closing-text';
import { commandFor, type Environment } from './command';
import { outputOf } from './process';

async function runBefore(project: Project, env: Environment, signal: AbortSignal): Promise<string | undefined> {
  const { before, command, timeout } = project.settings;
  if (before === undefined) return undefined;
  const shell = process.platform === 'win32' && !command ? ['cmd', '/c'] : ['sh', '-c'];
  const words = Array.isArray(before) ? before : [...shell, before];
  const { code, reason, lines } = await outputOf(commandFor(project, words, env), signal, timeout);
  return reason ?? (code === 0 ? undefined : `The "before" command ended with exit code ${code}: ${causeIn(lines)}`);
}

/** Each worker takes the next job when it is free. One whose `before` fails takes none; those problems are returned. */
export async function runOnWorkers(
  project: Project,
  jobs: readonly Job[],
  count: number,
  signal: AbortSignal,
  run: (job: Job, env: Environment) => Promise<void>,
): Promise<string[]> {
  let taken = 0;
  const work = async (_: unknown, index: number): Promise<string[]> => {
    const channel = String(index + 1);
    const own = {
      TEST_TOKEN: channel,
      UNIQUE_TEST_TOKEN: `${channel}_${randomUUID().slice(-12)}`,
      ENV_TEST_CHANNEL: channel,
      ENV_TEST_CHANNEL_READABLE: `test_${channel}`,
      ENV_TEST_CHANNELS_NUMBER: String(count),
    };
    const problem = await runBefore(project, own, signal);
    if (problem) return [problem];
    for (let first = true, job = jobs[taken]; job && !signal.aborted; first = false, job = jobs[taken]) {
      await run(job, {
        ...own,
        ENV_TEST_ARGUMENT: job.paths.map((path) => project.mapping.toRemote(path)).join(' '),
        ENV_TEST_INC_NUMBER: String(++taken),
        ENV_TEST_IS_FIRST_ON_CHANNEL: first ? '1' : '0',
      });
    }
    return [];
  };
  return [...new Set((await Promise.all(Array.from({ length: Math.min(count, jobs.length) }, work))).flat())];
}
