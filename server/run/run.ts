import { basename } from 'node:path';
import type { Target } from '../index/runnables';
import type { Workspace } from '../index/workspace';
import type { Project } from '../project/project';
import { rememberBanner } from '../project/runner';
import { parseVersion, type Rules, rulesFor } from '../project/versions';
import { causeIn } from './closing-text';
import { commandFor, describeCommand, obstacleTo, reportingArguments } from './command';
import { runProcess } from './process';
import { Reading } from './reading';
import { isFailure, type Outcome, type Result, resultKey, worst } from './result';
import { planJobs, projectsOf, type Selection } from './selection';

export interface RunOptions {
  signal: AbortSignal;
  runnerArguments?: string[];
  /** Before each process starts, with what it is expected to run. */
  onJob?(targets: Target[]): void;
  /** Can come again for the same row, when the closing text corrects the stream. */
  onResult?(result: Result): void;
  onText?(text: string): void;
}

/** The flags depend on the version, so where files don't tell it for certain the runner is asked. */
async function runnerRules(project: Project, signal: AbortSignal): Promise<Rules | string> {
  if (project.version.installed) return project.rules;
  const lines: string[] = [];
  const onLine = (line: string): boolean => lines.push(line) < 0;
  const exit = await runProcess(commandFor(project, ['--version']), {
    onLine,
    signal,
    timeoutSeconds: project.settings.timeout,
  });
  const banner = /PHPUnit (\d+\.\d+[\w.-]*)/.exec(lines.join('\n'))?.[1];
  const version = banner && parseVersion(banner);
  if (!version) return exit.reason ?? `The runner did not start (exit code ${exit.code}): ${causeIn(lines)}`;
  rememberBanner(project.root, banner);
  return rulesFor(version);
}

export async function runTests(workspace: Workspace, selection: Selection, options: RunOptions): Promise<Outcome> {
  const { signal, runnerArguments = [], onText = () => {} } = options;
  const results = new Map<string, Result>();
  const problems: string[] = [];
  const notices: string[] = [];
  let failedAnyway = false;
  const onResult = (result: Result): void => {
    results.set(resultKey(result), result);
    options.onResult?.(result);
  };

  for (const project of projectsOf(selection)) {
    const rules = obstacleTo(project) ?? (await runnerRules(project, signal));
    if (typeof rules === 'string') {
      problems.push(rules);
      continue;
    }
    const own = [...(project.settings.args ?? []), ...runnerArguments];
    for (const planned of planJobs(workspace, selection, project, rules)) {
      if (signal.aborted) break;
      const files = new Set(planned.targets.flatMap(({ test }) => [test.file, test.place.source.path]));
      for (const path of files)
        if (workspace.files.isUnsaved(path))
          notices.push(`${basename(path)} has unsaved changes; the saved file was run.`);
      options.onJob?.(planned.targets);
      const reading = new Reading({ ...planned, hasUserArguments: own.length > 0 }, onResult, onText);
      const command = commandFor(project, [...reportingArguments(project, rules), ...own, ...planned.args]);
      onText(`$ ${describeCommand(command)}\n`);
      reading.finish(
        await runProcess(command, {
          onLine: (line, stream) => reading.line(line, stream),
          signal,
          timeoutSeconds: project.settings.timeout,
        }),
      );
      problems.push(...reading.problems);
      notices.push(...reading.notices);
      failedAnyway ||= reading.failedAnyway;
    }
  }
  if (problems.length === 0 && signal.aborted) problems.push('The run was stopped.');
  if (problems.length === 0 && results.size === 0) problems.push('No tests executed: nothing matches the selection.');

  const statuses = [...results.values()].map(({ status }) => status);
  const finished =
    failedAnyway || statuses.some(isFailure) ? 'failed' : statuses.includes('passed') ? 'passed' : worst(statuses);
  return { status: problems.length > 0 ? 'aborted' : finished, results: [...results.values()], problems, notices };
}
