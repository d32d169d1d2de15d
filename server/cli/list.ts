import { dirname } from 'node:path';
import { isDirectory } from '../base/disk';
import { memoize } from '../base/memoize';
import { lineOf } from '../base/source';
import { filesAt, projectsAt, runsByDefault, wholeRun } from '../index/listing';
import type { Workspace } from '../index/workspace';
import { fullName, type Test, whyNotRead } from '../model/test';
import { describeConfigError, type Project } from '../project/project';
import { defaultSuitesOf, missingEntries } from '../project/suites';
import { buildsSuite, builtBySuiteMethod, whyNothingWasFound } from './nothing-found';
import { CommandLineError, existing, shown, workingDirectory } from './paths';
import { unreadableFolders } from './unreadable';

function filesOf(workspace: Workspace, paths: string[]): [string, Project][] {
  if (paths.length > 0) {
    const files = new Set(paths.flatMap((path) => filesAt(workspace, existing(path))));
    return [...files].map((path) => [path, workspace.projects.of(path)]);
  }
  return wholeRun(workspace, projectsAt(workspace, workingDirectory)).flatMap(({ project, files }) => {
    const broken = describeConfigError(project);
    if (broken)
      throw new CommandLineError(project.root === workingDirectory ? broken : `${shown(project.root)}: ${broken}`);
    for (const path of missingEntries(defaultSuitesOf(project)))
      console.error(`phptest-ls: a suite names ${shown(path)}, which does not exist.`);
    return files.map((path): [string, Project] => [path, project]);
  });
}

function explainEmptyList(workspace: Workspace, paths: string[], files: [string, Project][]): void {
  const named = paths.map(existing);
  const projects =
    named.length > 0
      ? [...new Set(named.map((path) => workspace.projects.around(isDirectory(path) ? path : dirname(path))))]
      : projectsAt(workspace, workingDirectory);
  // If none of the suite's paths exists, that has been reported already, and no other explanation is needed.
  const lacksEverything = (project: Project): boolean => {
    const suites = defaultSuitesOf(project);
    const missing = missingEntries(suites).length;
    return missing > 0 && missing === suites.flatMap(({ entries }) => entries).length;
  };
  if (named.length === 0 && projects.every(lacksEverything)) return;
  const reasons = whyNothingWasFound(workspace, projects, named, files);
  console.error(['phptest-ls: no tests were found.', ...reasons].join('\n  '));
}

function asText(tests: Test[]): string {
  const names = tests.flatMap(({ id, dataSets }) => {
    const named = dataSets() ?? [];
    return named.length > 0 ? named.map(({ name }) => `${fullName(id, name)}\n`) : `${id}\n`;
  });
  return names.join('');
}

/** The entries of a JSON list without its brackets, so that the tests of several files can be joined. */
function asJson(tests: Test[]): string {
  const fileOf = memoize(shown);
  const entries = tests.map(({ id, place, groups, dataSets }) => ({
    id,
    file: fileOf(place.source.path),
    line: lineOf(place) + 1,
    groups,
    dataSets: dataSets()?.map(({ name }) => name) ?? null,
  }));
  return JSON.stringify(entries).slice(1, -1);
}

const writeSize = 1 << 16;

export function list(workspace: Workspace, paths: string[], format: string): number {
  const isJson = format === 'json';
  let pending = isJson ? '{"tests":[' : '';
  let separator = '';
  let isEmpty = true;
  const files = filesOf(workspace, paths);
  for (const reason of unreadableFolders(workspace, paths.map(existing))) console.error(`phptest-ls: ${reason}`);
  const suiteBuilders: string[] = [];
  for (const [path, project] of files) {
    const text = workspace.visit(path, project, (file) => {
      const reason = whyNotRead(file);
      if (reason) console.error(`phptest-ls: ${reason}`);
      if (file.tests.length === 0 && buildsSuite(file.facts)) suiteBuilders.push(path);
      const known = file.tests.filter((test) => test.isNamed);
      if (known.length < file.tests.length)
        console.error(`phptest-ls: ${shown(path)} has tests whose titles only a run can tell.`);
      const byGroups = workspace.frameworksOf(project).some((framework) => framework.listsOnlyRunGroups?.(project));
      const tests = paths.length === 0 && byGroups ? known.filter(runsByDefault) : known;
      return isJson ? asJson(tests) : asText(tests);
    });
    if (text === '') continue;
    isEmpty = false;
    pending += separator + text;
    if (isJson) separator = ',';
    if (pending.length < writeSize) continue;
    // Write a Buffer. A string that waits for a slow reader would keep the text of its source file in memory.
    process.stdout.write(Buffer.from(pending));
    pending = '';
  }
  process.stdout.write(isJson ? `${pending}]}\n` : pending);
  if (isEmpty) explainEmptyList(workspace, paths, files);
  else for (const path of suiteBuilders) console.error(`phptest-ls: ${shown(path)} ${builtBySuiteMethod}.`);
  return 0;
}
