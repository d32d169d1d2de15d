import { isDirectory } from '../../base/disk';
import { cacheFolderFor } from '../../base/files/cache';
import { coverageOf } from '../../coverage/map';
import { shownWrapper, withoutSecretsOf } from '../../environments/secrets';
import { hasShellOperator } from '../../environments/wrapper';
import { versionsOf } from '../../frameworks/all';
import { outermost, projectsAt } from '../../index/listing';
import type { Workspace } from '../../index/workspace';
import { CannotRunError } from '../../model/cannot-run-error';
import { otherFrameworkNotes } from '../../project/detection/other-frameworks';
import type { Project } from '../../project/project';
import { executableOf, wholeRunProgram } from '../../run/describe';
import { describeProgram, phpOf } from '../../run/exec/command';
import { findProjectBehindWrapper, needsFinding } from '../../run/exec/find-project';
import type { PhpFacts } from '../../run/exec/php-facts';
import { doctorTimeoutSeconds, phpFactsOf } from '../../run/exec/php-facts';
import { alternativesTo } from '../../run/exec/start-advice';
import { whyNoFiles } from '../nothing-found';
import { workingDirectory } from '../paths';
import { missingProgram, obstaclesInFiles, wordPressLibraryNote } from './obstacles';
import { coverageDriver, filesNeededToStart, notesOnPhp, obstaclesInPhp } from './obstacles-in-php';

export interface DoctorFlags {
  dryRun?: boolean;
}

function notesOn(workspace: Workspace, project: Project): string[] {
  return [
    ...project.problems.map(({ path, line, message }) => `${path}:${line}: ${message}`),
    ...otherFrameworkNotes(project, workspace.folders),
    ...(workspace.suiteFiles(project).length === 0 ? whyNoFiles(workspace, project) : []),
    ...[wordPressLibraryNote(project) ?? []].flat(),
  ];
}

function describeWarmRunSupport({ settings }: Project, obstacle: string | undefined): string {
  if (obstacle) return `cold, since ${obstacle}`;
  return `warm, in the editor and in watch mode${settings.command ? ', if the wrapper passes standard input on and opens no terminal' : ''}`;
}

function describeEnvironment({ settings, environment: { detected, isHerd } }: Project): string[] {
  const origin = detected ? ` (${detected.name}, from ${detected.files[0]})` : '';
  return [
    `Wrapper:       ${settings.command ? shownWrapper(settings.command).join(' ') + origin : 'none'}`,
    ...(isHerd ? [`PHP program:   ${settings.php} (Herd's, since PATH has none)`] : []),
  ];
}

/** Asks the project's PHP about itself. Returns an error message if PHP does not answer. */
async function askItsPhp(project: Project): Promise<PhpFacts | string> {
  const announce = (purpose: string): void => {
    const line = describeProgram(project, { words: [...phpOf(project), '-r', 'OUR_CODE'] });
    process.stdout.write(`Starting:      ${line} (${purpose})\n`);
  };
  try {
    if (needsFinding(project)) announce('to find the project');
    await findProjectBehindWrapper(project, new AbortController().signal, doctorTimeoutSeconds);
    announce('to describe PHP and the files that a run needs');
    return await phpFactsOf(project, filesNeededToStart(project));
  } catch (error) {
    if (error instanceof CannotRunError) return error.message;
    throw error;
  }
}

/** Prints the report for one project. Returns true if nothing would stop a run. */
async function examine(workspace: Workspace, project: Project, { dryRun }: DoctorFlags): Promise<boolean> {
  const { root, cwd, config, runner, settings, environment } = project;
  process.stdout.write(`Project:       ${root}\n`);
  const firstWord = executableOf(project, wholeRunProgram(workspace, project).program);
  const absentProgram = environment.undecided ? undefined : missingProgram(project, firstWord);
  const startsPhp =
    !dryRun &&
    !absentProgram &&
    !environment.undecided &&
    !hasShellOperator(settings.command ?? []) &&
    isDirectory(cwd);
  const answer = startsPhp ? await askItsPhp(project) : undefined;
  const php = typeof answer === 'object' ? answer : undefined;
  // The path mapping is final only after PHP has been asked.
  const { program, whyCold } = wholeRunProgram(workspace, project);
  const missing = [
    ...obstaclesInFiles(project),
    ...(absentProgram ? [absentProgram] : []),
    ...(typeof answer === 'string' ? [withoutSecretsOf(answer, settings)] : []),
    ...(php ? obstaclesInPhp(project, php) : []),
  ];
  const notes = [...notesOn(workspace, project), ...(php ? notesOnPhp(project, php) : [])];
  const lines = [
    `Configuration: ${config?.path ?? 'none'}`,
    `Runs in:       ${cwd}`,
    `Runner:        ${runner ? `${runner.path} (${runner.reason})` : 'none'}`,
    ...versionsOf(project).map(({ name, description }) => `${name}:`.padEnd(15) + description),
    ...(php ? [`PHP:           ${php.version}`, `Driver:        ${coverageDriver(project, php)}`] : []),
    ...(dryRun ? ['PHP:           not asked, since --dry-run starts nothing'] : []),
    ...(whyCold || !dryRun
      ? [`Reruns:        ${describeWarmRunSupport(project, whyCold ?? php?.warmObstacle ?? 'PHP did not start')}`]
      : []),
    `Test files:    ${workspace.suiteFiles(project).length}`,
    ...describeEnvironment(project),
    ...project.mapping.pairs.map(([local, remote]) => `Path:          ${local} -> ${remote}`),
    ...alternativesTo(project).map((text) => `Alternative:   ${text}`),
    `Coverage map:  ${coverageOf(project) ? 'recorded' : 'none; "run --coverage" records one'}`,
    `Cache:         ${cacheFolderFor(root)}`,
    ...notes.map((note) => `Note:          ${note}`),
    `Command:       ${describeProgram(project, program)}`,
    ...(missing.length > 0 ? missing : ['nothing']).map((text) => `Missing:       ${text}`),
  ];
  process.stdout.write(`${lines.join('\n')}\n\n`);
  return missing.length === 0;
}

/** Unless it is a dry run, this starts what the `php` and `command` settings name, which may be the project's scripts. */
export async function doctor(workspace: Workspace, flags: DoctorFlags = {}): Promise<number> {
  let status = 0;
  for (const project of outermost(workspace, projectsAt(workspace, workingDirectory)))
    if (!(await examine(workspace, project, flags))) status = 2;
  return status;
}
