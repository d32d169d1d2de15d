// What is asked of PHP and the runner before a run, where files can't tell. Each throws an `Obstacle` if it fails.

import { stripVTControlCharacters } from 'node:util';
import { Obstacle } from '../../model/obstacle';
import type { Project } from '../../project/project';
import { causeIn } from '../results/cause';
import { commandFor, phpOf, startsByItself } from './command';
import { outputOf } from './process';

async function ask(project: Project, what: string, words: string[], signal: AbortSignal): Promise<string[]> {
  const { lines, code, reason } = await outputOf(commandFor(project, { words }), signal, project.settings.timeout);
  if (reason || code !== 0)
    throw new Obstacle(reason ?? `${what} did not start (exit code ${code}): ${causeIn(lines.join('\n'))}`);
  return lines.map(stripVTControlCharacters);
}

export async function versionOutput(project: Project, signal: AbortSignal): Promise<string> {
  const { path = '', args = [] } = project.runner ?? {};
  const words = [...(startsByItself(path) ? [] : phpOf(project)), project.mapping.toRemote(path), ...args, '--version'];
  return (await ask(project, 'The runner', words, signal)).join('\n');
}

/** Which of PCOV and Xdebug the project's PHP has loaded. */
export async function loadedDrivers(
  project: Project,
  signal: AbortSignal,
): Promise<{ pcov: boolean; xdebug: boolean }> {
  const modules = await ask(project, 'PHP', [...phpOf(project), '-m'], signal);
  return { pcov: modules.includes('pcov'), xdebug: modules.includes('xdebug') };
}
