// How a project would be run, for `doctor`. Nothing is started.

import { rulesOf } from '../frameworks/phpunit/detection';
import type { Project } from '../project/project';
import type { Command } from './exec/command';
import { commandFor, runnerWords } from './exec/command';
import { reportingArguments } from './exec/invocation';

export function wholeRunCommand(project: Project): Command {
  const { args = [] } = project.settings;
  return commandFor(project, [
    ...runnerWords(project),
    ...reportingArguments(project, rulesOf(project), args),
    ...args,
  ]);
}
