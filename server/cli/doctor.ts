import { cacheFolderFor } from '../base/cache';
import { isFile } from '../base/disk';
import { coverageOf } from '../coverage/map';
import { versionOf } from '../frameworks/phpunit/detection';
import { projectsAt } from '../index/listing';
import type { Workspace } from '../index/workspace';
import { findOnPath } from '../project/runner';
import { wholeRunCommand } from '../run/describe';
import { describeCommand, obstacleTo } from '../run/exec/command';
import { workingDirectory } from './paths';

/** Reads files only: it starts no process. */
export function doctor(workspace: Workspace): number {
  let status = 0;
  for (const project of projectsAt(workspace, workingDirectory)) {
    const { root, config, runner, settings } = project;
    const version = versionOf(project);
    const command = wholeRunCommand(project);
    const [program = ''] = command.argv;
    const missing =
      obstacleTo(project) ??
      (isFile(program) || findOnPath(program) ? undefined : `"${program}" was not found on PATH.`);
    if (missing) status = 2;
    const lines = [
      `Project:       ${root}`,
      `Configuration: ${config?.path ?? 'none'}`,
      `Runner:        ${runner ? `${runner.path} (${runner.reason})` : 'none'}`,
      `PHPUnit:       ${version.reason}`,
      `Test files:    ${workspace.suiteFiles(project).length}`,
      `Wrapper:       ${settings.command ? [settings.command].flat().join(' ') : 'none'}`,
      ...project.mapping.pairs.map(([local, remote]) => `Path:          ${local} -> ${remote}`),
      `Coverage map:  ${coverageOf(project) ? 'recorded' : 'none; "run --coverage" records one'}`,
      `Cache:         ${cacheFolderFor(root)}`,
      ...project.problems.map(({ path, line, message }) => `Note:          ${path}:${line}: ${message}`),
      `Command:       ${describeCommand(command)}`,
      `Missing:       ${missing ?? 'nothing'}`,
    ];
    process.stdout.write(`${lines.join('\n')}\n\n`);
  }
  return status;
}
