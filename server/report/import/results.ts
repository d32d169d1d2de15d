// Logs from another machine, to results for the tests here.

import { join } from 'node:path';
import { counted } from '../../base/counted';
import { Folders, isDirectory, isFile, readBytes, statOf } from '../../base/disk';
import { XmlError } from '../../base/xml';
import { runningFramework } from '../../frameworks/all';
import type { Workspace } from '../../index/workspace';
import type { LogNames } from '../../model/job';
import { type Outcome, type Result, resultKey, statusOfRun, worst } from '../../model/result';
import type { Target, Test } from '../../model/test';
import type { Project } from '../../project/project';
import { historyOf } from '../../run/results/history';
import { locate } from '../../run/results/locating';
import { type Logged, readLog } from './formats';

const largestLog = 256 * 1024 * 1024;

/** By the `paths` setting, or else by the longest end of the path that is a file of the project. */
function localPath({ mapping, root }: Project, remote: string): string {
  const mapped = mapping.toLocal(remote);
  if (mapped !== remote) return mapped;
  const parts = remote.split(/[\\/]/).filter((part) => part !== '..');
  return parts.map((_, index) => join(root, ...parts.slice(index))).find(isFile) ?? remote;
}

function logsAt(path: string): string[] {
  if (!isDirectory(path)) return [path];
  return [...new Folders().walk(path, () => true)].flatMap(([, { files }]) =>
    files.map((file) => file.path).filter((file) => /\.(?:xml|tap|json)$/.test(file)),
  );
}

function readLogs(paths: readonly string[], problems: string[]): Logged[] {
  return paths.flatMap(logsAt).flatMap((path) => {
    try {
      if ((statOf(path)?.size ?? 0) > largestLog) throw new Error('it is larger than 256 MiB');
      const content = readBytes(path);
      if (!content) throw new Error('it does not exist or cannot be opened');
      const logged = readLog(content);
      if (logged.length === 0) throw new Error('it holds no test');
      return logged;
    } catch (error) {
      const line = error instanceof XmlError ? `line ${error.line}: ` : '';
      problems.push(`${path} was not imported: ${line}${error instanceof Error ? error.message : error}`);
      return [];
    }
  });
}

/** `tests` are by their names in a JUnit log. A `.phpt` file is its own class there. */
function targetFor(
  tests: ReadonlyMap<string, Test>,
  readers: readonly LogNames[],
  owner: string,
  name: string,
): Target | undefined {
  for (const { base, dataSet } of readers.flatMap((names) => names.junitReadingsOf(name))) {
    const test = tests.get(`${owner}::${base}`) ?? tests.get(owner);
    if (test) return { test, dataSet };
  }
  return undefined;
}

/** `paths` are logs or folders of them. Where several tell of one test, the worst stands. */
export function importResults(workspace: Workspace, paths: readonly string[]): Outcome {
  const problems: string[] = [];
  const tests = new Map<string, Test>();
  const readers = new Set<LogNames>();
  for (const test of workspace.allTests()) {
    const { logNames } = runningFramework(workspace, test.project);
    readers.add(logNames);
    tests.set(test.id, test).set(logNames.junitNameOf(test), test);
  }
  const results = new Map<string, Result>();
  const projects = new Map<Project, Set<string>>();
  let strangers = 0;
  for (const { owner, name, stack: frames, ...rest } of readLogs(paths, problems)) {
    const { test, dataSet } = targetFor(tests, [...readers], owner, name) ?? {};
    if (!test) {
      strangers++;
      continue;
    }
    const verdict = { ...rest, stack: frames.map(({ file, line }) => ({ file: localPath(test.project, file), line })) };
    const result = { id: test.id, dataSet, testFile: test.file, ...verdict, ...locate(test, verdict) };
    const key = resultKey(result);
    if (worst([results.get(key)?.status ?? 'passed', result.status]) === result.status) results.set(key, result);
    projects.set(test.project, (projects.get(test.project) ?? new Set()).add(key));
  }
  if (results.size === 0 && problems.length === 0) problems.push('No test in the logs is a test of this workspace.');
  const notices = strangers > 0 ? [`${counted(strangers, 'result')} named no test here.`] : [];
  for (const [{ root }, keys] of projects) {
    historyOf(root).record(
      Date.now(),
      [],
      [...keys].flatMap((key) => results.get(key) ?? []),
    );
    notices.push(...historyOf(root).troubles.splice(0));
  }
  const all = [...results.values()];
  return {
    status: problems.length > 0 ? 'aborted' : statusOfRun(all.map(({ status }) => status)),
    results: all,
    problems,
    notices,
    durationMs: 0,
  };
}
