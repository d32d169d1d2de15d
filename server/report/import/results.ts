// Logs from another machine, to results for the tests here.

import { join } from 'node:path';
import { counted } from '../../base/counted';
import { Folders, isDirectory, isFile, readBytes, statOf } from '../../base/disk';
import { XmlError } from '../../base/xml';
import { pestOf } from '../../frameworks/pest/project';
import { isPestTest } from '../../frameworks/pest/test';
import type { Workspace } from '../../index/workspace';
import { type Outcome, type Result, resultKey, statusOfRun, worst } from '../../model/result';
import type { Target, Test } from '../../model/test';
import { idPath } from '../../project/id-path';
import type { Project } from '../../project/project';
import { readingsOf } from '../../run/naming';
import { historyOf } from '../../run/results/history';
import { locate } from '../../run/results/ledger';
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

/** Pest logs a title as it is, under its class without the `P\`. Pest 1 joins a row's name on in a way of its own. */
function targetFor(tests: ReadonlyMap<string, Test>, owner: string, name: string): Target | undefined {
  const [, base = name, dataSet] = /^(.*?) with data set (.*)$/s.exec(name) ?? [];
  const own = tests.get(`${owner}::${base}`) ?? tests.get(owner);
  if (own) return { test: own, dataSet };
  const ofPest = tests.get(`P\\${owner}::${base}`);
  if (ofPest && pestOf(ofPest.project)?.rules.generatesMethods) return { test: ofPest, dataSet: dataSet?.slice(1, -1) };
  return readingsOf(`P\\${owner}::${name}`).flatMap((reading) => {
    const test = tests.get(reading.base);
    return test ? { test, dataSet: reading.dataSet } : [];
  })[0];
}

/** `paths` are logs or folders of them. Where several tell of one test, the worst stands. */
export function importResults(workspace: Workspace, paths: readonly string[]): Outcome {
  const problems: string[] = [];
  const tests = new Map<string, Test>();
  for (const test of workspace.allTests()) {
    tests.set(test.kind === 'phpt' ? idPath(test.project, test.file) : test.id, test);
    if (isPestTest(test)) tests.set(`${test.className}::${test.name}`, test);
  }
  const results = new Map<string, Result>();
  const projects = new Map<Project, Set<string>>();
  let strangers = 0;
  for (const { owner, name, stack: frames, ...rest } of readLogs(paths, problems)) {
    const { test, dataSet } = targetFor(tests, owner, name) ?? {};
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
  return { status: problems.length > 0 ? 'aborted' : statusOfRun(all), results: all, problems, notices, durationMs: 0 };
}
