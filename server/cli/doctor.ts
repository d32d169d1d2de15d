import { projectsAt } from '../index/listing';
import type { Workspace } from '../index/workspace';
import { isFile } from '../project/disk';
import { findOnPath } from '../project/runner';
import { commandFor, describeCommand, obstacleTo, reportingArguments } from '../run/command';
import { workingDirectory } from './paths';

/** Reads files only: it starts no process. */
export function doctor(workspace: Workspace): number {
  let status = 0;
  for (const project of projectsAt(workspace, workingDirectory)) {
    const { root, config, runner, version, rules, settings } = project;
    const command = commandFor(project, [...reportingArguments(project, rules), ...(settings.args ?? [])]);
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
      `Command:       ${describeCommand(command)}`,
      `Missing:       ${missing ?? 'nothing'}`,
    ];
    process.stdout.write(`${lines.join('\n')}\n\n`);
  }
  return status;
}
