// Asks PHP and the runner, before a run, for what cannot be read from files. Each function throws a `CannotRunError` if it
// fails.

import { stripVTControlCharacters } from 'node:util';
import { CannotRunError } from '../../model/cannot-run-error';
import { isStandaloneExecutable } from '../../project/detection/runner';
import type { Project } from '../../project/project';
import { causeIn } from '../results/cause';
import { commandFor, phpOf } from './command';
import { outputOf } from './processes/process';

async function ask(project: Project, what: string, words: string[], signal: AbortSignal): Promise<string[]> {
  const { lines, code, problem } = await outputOf(commandFor(project, { words }), signal, project.settings.timeout);
  if (problem || code !== 0)
    throw new CannotRunError(
      problem?.message ?? `${what} did not start (exit code ${code}): ${causeIn(lines.join('\n'))}`,
    );
  return lines.map(stripVTControlCharacters);
}

export async function versionOutput(project: Project, signal: AbortSignal): Promise<string> {
  const { path = '', args = [] } = project.runner ?? {};
  const words = [
    ...(isStandaloneExecutable(path) ? [] : phpOf(project)),
    project.mapping.toRemote(path),
    ...args,
    '--version',
  ];
  return (await ask(project, 'The runner', words, signal)).join('\n');
}

export interface Drivers {
  pcov: boolean;
  xdebug: boolean;
  /** As they are set for this PHP. */
  xdebugModes: string[];
  /** Whether PCOV's file is in PHP's extension folder, loaded or not. */
  isPcovInstalled: boolean;
}

/** In watch mode each save would ask again, and behind a wrapper that takes as long as a short run. */
const lastAnswers = new WeakMap<Project, { at: number; drivers: Drivers }>();
const answerLastsMs = 60_000;

/** Which of PCOV and Xdebug the project's PHP has loaded. */
export async function loadedDrivers(project: Project, signal: AbortSignal): Promise<Drivers> {
  const last = lastAnswers.get(project);
  if (last && Date.now() - last.at < answerLastsMs) return last.drivers;
  const code =
    "echo PHP_EOL, implode(';', ['phptest-drivers', extension_loaded('pcov'), extension_loaded('xdebug'), getenv('XDEBUG_MODE') ?: ini_get('xdebug.mode'), @is_file(ini_get('extension_dir') . '/pcov.so')]), PHP_EOL;";
  const lines = await ask(
    project,
    'PHP',
    [...phpOf(project), '-d', 'xdebug.start_with_request=no', '-r', code],
    signal,
  );
  const [, pcov, xdebug, modes = '', installed] =
    lines
      .findLast((line) => line.startsWith('phptest-drivers;'))
      ?.trim()
      .split(';') ?? [];
  const drivers = {
    pcov: pcov === '1',
    xdebug: xdebug === '1',
    xdebugModes: modes.split(',').filter(Boolean),
    isPcovInstalled: installed === '1',
  };
  // "No driver" is not cached, because the user may be about to install one.
  if (drivers.pcov || drivers.xdebug) lastAnswers.set(project, { at: Date.now(), drivers });
  return drivers;
}

/** The value of the `php` setting that loads a driver which is installed. */
export function settingThatLoads({ settings }: Project, driver: string): string {
  const option = driver === 'pcov' ? 'extension=pcov' : 'zend_extension=xdebug';
  return `"php": ${JSON.stringify([...[settings.php ?? 'php'].flat(), '-d', option])}`;
}

export function howToGetPcov(project: Project, { isPcovInstalled }: Drivers): string {
  return isPcovInstalled
    ? `PCOV is installed but not loaded. To load it, set ${settingThatLoads(project, 'pcov')} in .phptest.json.`
    : 'On Debian: apt install php-pcov. Elsewhere: pecl install pcov.';
}
