// What is asked of PHP and the runner before a run, where files can't tell.

import { stripVTControlCharacters } from 'node:util';
import { pestToPhpunit, rememberBanner, rulesOf, versionOf } from '../../frameworks/phpunit/detection';
import { parseVersion, type Rules, rulesFor } from '../../frameworks/phpunit/versions';
import type { Project } from '../../project/project';
import { causeIn } from '../results/closing-text';
import { commandFor, phpOf, runnerWords } from './command';
import { outputOf } from './process';

/** The flags depend on the version, so where files don't tell it for certain the runner is asked. Text is a problem. */
export async function runnerRules(project: Project, signal: AbortSignal): Promise<Rules | string> {
  if (versionOf(project).installed) return rulesOf(project);
  const command = commandFor(project, [...runnerWords(project), '--version']);
  const { lines, code, reason } = await outputOf(command, signal, project.settings.timeout);
  const text = stripVTControlCharacters(lines.join('\n'));
  const pest = /Pest Testing Framework (\d+)\./.exec(text)?.[1];
  const banner = /PHPUnit (\d+\.\d+[\w.-]*)/.exec(text)?.[1] ?? (pest && String(Number(pest) + pestToPhpunit));
  const version = banner && parseVersion(banner);
  if (!version) return reason ?? `The runner did not start (exit code ${code}): ${causeIn(lines)}`;
  rememberBanner(project.root, banner);
  return rulesFor(version);
}

/** Which of PCOV and Xdebug the project's PHP has loaded. Text is a problem. */
export async function loadedDrivers(
  project: Project,
  signal: AbortSignal,
): Promise<{ pcov: boolean; xdebug: boolean } | string> {
  const command = commandFor(project, [...phpOf(project), '-m']);
  const { lines, code, reason } = await outputOf(command, signal, project.settings.timeout);
  if (reason || code !== 0) return reason ?? `PHP did not start (exit code ${code}): ${causeIn(lines)}`;
  return { pcov: lines.includes('pcov'), xdebug: lines.includes('xdebug') };
}
