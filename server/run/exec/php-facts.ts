// Asks a project's PHP about itself, for `doctor`. None of the project's code is run.
import { spawnSync } from 'node:child_process';
import type { Project } from '../../project/project';
import { commandFor, phpOf } from './command';

export type PhpAnswer =
  | {
      kind: 'started';
      version: string;
      /** In lower case. */
      extensions: string[];
      /** The coverage drivers whose files are in PHP's extension folder, loaded or not. */
      installedDrivers: string[];
    }
  | { kind: 'failed'; cause: string };

const timeoutSeconds = 20;
const marker = 'phptest-php';
/** Needs no extension, and prints one line after whatever PHP or a wrapper has to say. */
const question = [
  '$drivers = array();',
  "foreach (array('pcov', 'xdebug') as $name) {",
  "$folder = ini_get('extension_dir') . '/';",
  "if (is_file($folder . $name . '.so') || is_file($folder . 'php_' . $name . '.dll')) $drivers[] = $name; }",
  `echo PHP_EOL, implode(';', array('${marker}', PHP_VERSION, implode(',', get_loaded_extensions()), implode(',', $drivers))), PHP_EOL;`,
].join(' ');

export function askPhp(project: Project): PhpAnswer {
  const { argv, cwd, env } = commandFor(project, [...phpOf(project), '-r', question]);
  const [program = '', ...args] = argv;
  const { stdout, stderr, status, error } = spawnSync(program, args, {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: timeoutSeconds * 1000,
    killSignal: 'SIGKILL',
  });
  const answer = stdout?.split(/\r?\n/).findLast((line) => line.startsWith(`${marker};`));
  if (answer) {
    const [, version = '', extensions = '', drivers = ''] = answer.split(';');
    const installedDrivers = drivers.split(',').filter(Boolean);
    return { kind: 'started', version, extensions: extensions.toLowerCase().split(','), installedDrivers };
  }
  if (error) {
    const isTimeout = 'code' in error && error.code === 'ETIMEDOUT';
    return { kind: 'failed', cause: isTimeout ? `no answer in ${timeoutSeconds} seconds` : error.message };
  }
  const said = (stderr.trim() || stdout.trim()).split(/\r?\n/).slice(-3).join(' ');
  return { kind: 'failed', cause: `exit code ${status}${said && `: ${said}`}` };
}
