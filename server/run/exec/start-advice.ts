// What to tell the user when PHP can't be reached. An editor shows only the start and the end of a long message, so what
// to do comes first.

import { relative } from 'node:path';
import type { Container } from '../../environments/container';
import { containerNamedBy, containersFor } from '../../environments/detection';
import { shownWrapper } from '../../environments/secrets';
import { shellWord } from '../../environments/wrapper';
import type { Project } from '../../project/project';
import type { Exit } from './processes/local-process';

const engineIsDown = /docker daemon|docker api|error during connect|docker is not running|cannot connect to podman/i;
const isStopped =
  /not running|is stopped|no (?:such|running) container|no container found|has exited|not (?:yet )?initialized|built app/i;

/** The setting that makes runs use a container. A wrapper is started in the project's root. */
export function settingFor({ root }: Project, { folder, command }: Container): string {
  const words = command.map((word, index) =>
    command[index - 1] === '-f' || (index === 0 && word.startsWith(folder))
      ? relative(root, word.startsWith(folder) ? word : `${folder}/${word}`).replaceAll('\\', '/')
      : word,
  );
  return `"command": ${JSON.stringify(words.map(shellWord).join(' '))}`;
}

/** For a project that runs on this machine, each container that it could use instead. */
export function alternativesTo(project: Project): string[] {
  if (project.settings.command || project.environment.undecided) return [];
  return containersFor(project.root).map(
    (container) => `To run in ${container.name}, set ${settingFor(project, container)} in .phptest.json.`,
  );
}

export function undecidedContainer(project: Project): string | undefined {
  const settings = project.environment.undecided?.map((container) => settingFor(project, container));
  return settings && `Several containers have PHP. Set one of these in .phptest.json: ${settings.join(' or ')}.`;
}

export function phpNotFound(project: Project, program: string): string {
  return [
    `"${program}" was not found. Install PHP, or check the "php" and "command" settings.`,
    ...alternativesTo(project),
  ].join(' ');
}

export function wrapperNotFound({ settings, environment: { detected } }: Project): string {
  const [program] = shownWrapper(settings.command ?? []);
  return detected
    ? `"${program}" was not found. Install it to run the tests with "${detected.command.join(' ')}", or install PHP on this machine.`
    : `"${program}" was not found on PATH. Install it, or give its path in the "command" setting.`;
}

/** `said` is the wrapper's output. */
export function wrapperDidNotStart(project: Project, { code, problem }: Exit, said: string): string {
  if (problem?.kind === 'programNotFound') return wrapperNotFound(project);
  const { root, settings, environment } = project;
  const container = environment.detected ?? containerNamedBy(root, settings.command ?? []);
  const cause = `exit code ${code}${said && `: ${said}`}`;
  if (!container)
    return `PHP did not start (${cause}). Start the container or machine that the "command" setting uses, or correct the setting.`;
  const { name, start, folder, oneOffCommand } = container;
  const typed = `"${start}"${folder === root ? '' : ` in ${folder}`}`;
  const oneOff = oneOffCommand
    ? ` If it ends at once, set ${settingFor(project, { ...container, command: oneOffCommand })} in .phptest.json.`
    : '';
  const lead = engineIsDown.test(said)
    ? 'Start Docker, then run'
    : isStopped.test(said)
      ? 'Run'
      : 'If it is stopped, run';
  return `${lead} ${typed}: ${name} did not start PHP (${cause}).${oneOff}`;
}

/** For a folder or file, as PHP would see it. */
export function missingRemotePathMessage({ mapping, root, settings }: Project, path: string): string {
  const local = mapping.toLocal(path);
  const isPackage = /[\\/]vendor[\\/]/.test(local.slice(root.length));
  const paths = settings.paths ? 'Check the "paths" setting' : 'Set "paths" to where the project is there';
  return `${path} does not exist where PHP runs. ${paths}${isPackage ? ', or run "composer install" there' : ''}.`;
}
