// Gives each parallel worker the environment variables that ParaTest and fastest set, and runs its `before` command.

import { randomUUID } from 'node:crypto';
import { CannotRunError } from '../../model/cannot-run-error';
import type { Project } from '../../project/project';
import { causeIn } from '../results/cause';
import { commandFor } from './command';
import type { Environment } from './environment';
import { outputOf } from './processes/process';
import { windowsShell } from './processes/windows';

/** `index` starts at 1. */
export function workerEnvironment(index: number, count: number): Environment {
  return {
    TEST_TOKEN: String(index),
    UNIQUE_TEST_TOKEN: `${index}_${randomUUID().slice(-12)}`,
    ENV_TEST_CHANNEL: String(index),
    ENV_TEST_CHANNEL_READABLE: `test_${index}`,
    ENV_TEST_CHANNELS_NUMBER: String(count),
    ENV_TEST_INC_NUMBER: String(index),
    ENV_TEST_IS_FIRST_ON_CHANNEL: '1',
  };
}

/** Runs the `before` setting for one worker. Throws a `CannotRunError` if it fails. */
export async function prepareWorker(project: Project, env: Environment, signal: AbortSignal): Promise<void> {
  const { before, command, timeout } = project.settings;
  if (before === undefined) return;
  const shell = process.platform === 'win32' && !command ? windowsShell : ['sh', '-c'];
  const words = Array.isArray(before) ? before : [...shell, before];
  const { code, problem, lines } = await outputOf(commandFor(project, { words, env }), signal, timeout);
  if (problem || code !== 0)
    throw new CannotRunError(
      problem?.message ?? `The "before" command ended with exit code ${code}: ${causeIn(lines.join('\n'))}`,
    );
}
