// How a project would be run, for `doctor`. Nothing is started.

import { wrapperWords } from '../environments/wrapper';
import { runningFramework } from '../frameworks/all';
import type { Workspace } from '../index/workspace';
import type { Project } from '../project/project';
import type { ProgramLine } from './exec/command';
import { runnerProgram } from './exec/command';
import { TempFolder } from './exec/temp-folder';
import { whyAlwaysCold } from './exec/warm/warm-pool';
import { suitesSelection } from './plan/selections';

/** The program of a whole run, and why it could never be warm. */
export function wholeRunProgram(
  workspace: Workspace,
  project: Project,
): { program: ProgramLine; whyCold: string | undefined } {
  const tempFolder = new TempFolder(project.settings.command !== undefined, true);
  const runner = runningFramework(workspace, project).likelyRunner(workspace, project);
  const userArguments = project.settings.args ?? [];
  const selection = suitesSelection(workspace, project, { suites: [], groups: [], excludedGroups: [] });
  const options = { folder: tempFolder, userArguments, moreArguments: [], locatesPrints: false };
  const invocation = runner.invoke(
    { ...selection, shares: [] },
    { ...options, usesReporter: runner.traitsWith(userArguments).takesReporter },
  );
  return { program: runnerProgram(project, invocation, [], tempFolder), whyCold: whyAlwaysCold(project, invocation) };
}

/** The name of what is started on this machine: the wrapper, or else PHP or the runner. */
export function executableOf(project: Project, { words }: ProgramLine): string {
  const { command } = project.settings;
  return (command ? wrapperWords(command) : words)[0] ?? '';
}
