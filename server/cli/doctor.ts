import { cacheFolderFor } from '../base/cache';
import { isDirectory } from '../base/disk';
import { coverageOf } from '../coverage/map';
import { versionOf } from '../frameworks/phpunit/detection';
import { outermost, projectsAt } from '../index/listing';
import type { Workspace } from '../index/workspace';
import { otherFrameworkNotes } from '../project/other-frameworks';
import type { Project } from '../project/project';
import { firstWordOf, wholeRunProgram } from '../run/describe';
import { describeProgram } from '../run/exec/command';
import { askPhp } from '../run/exec/php-facts';
import { whyNoFiles } from './nothing-found';
import { coverageDriver, missingProgram, obstaclesInFiles, obstaclesInPhp, wordPressLibraryNote } from './obstacles';
import { workingDirectory } from './paths';

function notesOn(workspace: Workspace, project: Project): string[] {
  return [
    ...project.problems.map(({ path, line, message }) => `${path}:${line}: ${message}`),
    ...otherFrameworkNotes(project, workspace.folders),
    ...(workspace.suiteFiles(project).length === 0 ? whyNoFiles(workspace, project) : []),
    ...[wordPressLibraryNote(project) ?? []].flat(),
  ];
}

function describeWarmth({ settings }: Project, obstacle: string | undefined): string {
  if (obstacle) return `cold, since ${obstacle}`;
  return `warm, in the editor and in watch mode${settings.command ? ', if the wrapper passes standard input on and opens no terminal' : ''}`;
}

function examine(workspace: Workspace, project: Project): { lines: string[]; canRun: boolean } {
  const { root, cwd, config, runner, settings } = project;
  const { program, whyCold } = wholeRunProgram(workspace, project);
  const absentProgram = missingProgram(project, firstWordOf(project, program));
  const php = absentProgram || !isDirectory(cwd) ? undefined : askPhp(project);
  const missing = [
    ...obstaclesInFiles(project),
    ...(absentProgram ? [absentProgram] : []),
    ...(php ? obstaclesInPhp(project, php) : []),
  ];
  const lines = [
    `Project:       ${root}`,
    `Configuration: ${config?.path ?? 'none'}`,
    `Runs in:       ${cwd}`,
    `Runner:        ${runner ? `${runner.path} (${runner.reason})` : 'none'}`,
    `PHPUnit:       ${versionOf(project).reason}`,
    ...(php?.kind === 'started'
      ? [`PHP:           ${php.version}`, `Driver:        ${coverageDriver(project, php)}`]
      : []),
    `Reruns:        ${describeWarmth(project, whyCold ?? (php?.kind === 'started' ? php.warmObstacle : 'PHP did not start'))}`,
    `Test files:    ${workspace.suiteFiles(project).length}`,
    `Wrapper:       ${settings.command ? [settings.command].flat().join(' ') : 'none'}`,
    ...project.mapping.pairs.map(([local, remote]) => `Path:          ${local} -> ${remote}`),
    `Coverage map:  ${coverageOf(project) ? 'recorded' : 'none; "run --coverage" records one'}`,
    `Cache:         ${cacheFolderFor(root)}`,
    ...notesOn(workspace, project).map((note) => `Note:          ${note}`),
    `Command:       ${describeProgram(project, program)}`,
    ...(missing.length > 0 ? missing : ['nothing']).map((text) => `Missing:       ${text}`),
  ];
  return { lines, canRun: missing.length === 0 };
}

/** Starts PHP to ask for its version and extensions, and runs none of the project's code. */
export function doctor(workspace: Workspace): number {
  let status = 0;
  for (const project of outermost(workspace, projectsAt(workspace, workingDirectory))) {
    const { lines, canRun } = examine(workspace, project);
    if (!canRun) status = 2;
    process.stdout.write(`${lines.join('\n')}\n\n`);
  }
  return status;
}
