// Asks a project's PHP about itself, for `doctor`. None of the project's code is run.

import { spawnSync } from 'node:child_process';
import { codeOf } from '../../base/php-library';
import type { Project } from '../../project/project';
import { commandFor, phpOf } from './command';
import { startable } from './windows';

export type PhpAnswer =
  | {
      kind: 'started';
      version: string;
      /** In lower case. */
      extensions: string[];
      /** The coverage drivers whose files are in PHP's extension folder, loaded or not. */
      installedDrivers: string[];
      /** Why it cannot serve warm runs, if it cannot. */
      warmObstacle: string | undefined;
    }
  | { kind: 'failed'; cause: string };

const timeoutSeconds = 20;
const marker = 'phptest-php';
export function askPhp(project: Project): PhpAnswer {
  const { argv, cwd, env } = commandFor(project, {
    words: [...phpOf(project), '-r', codeOf('Warmth.php', 'describe-php.php').replaceAll('\n', ' ')],
  });
  const { program, args, isVerbatim } = startable(argv, process.env);
  const { stdout, stderr, status, error } = spawnSync(program, args, {
    cwd,
    windowsVerbatimArguments: isVerbatim,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: timeoutSeconds * 1000,
    killSignal: 'SIGKILL',
  });
  const answer = stdout?.split(/\r?\n/).findLast((line) => line.startsWith(`${marker};`));
  if (answer) {
    const [, version = '', extensions = '', drivers = '', warmObstacle] = answer.split(';');
    const installedDrivers = drivers.split(',').filter(Boolean);
    return {
      kind: 'started',
      version,
      extensions: extensions.toLowerCase().split(','),
      installedDrivers,
      warmObstacle: warmObstacle || undefined,
    };
  }
  if (error) {
    const isTimeout = 'code' in error && error.code === 'ETIMEDOUT';
    return { kind: 'failed', cause: isTimeout ? `no answer in ${timeoutSeconds} seconds` : error.message };
  }
  const said = (stderr.trim() || stdout.trim()).split(/\r?\n/).slice(-3).join(' ');
  return { kind: 'failed', cause: `exit code ${status}${said && `: ${said}`}` };
}
