// Imports logs from another machine as results for the local tests.

import { join } from 'node:path';
import { Folders, isDirectory, isFile, readBytes, statOf } from '../../base/disk';
import { Pacer } from '../../base/pacer';
import { counted } from '../../base/text/counted';
import { XmlError } from '../../base/xml/element';
import { runningFramework } from '../../frameworks/all';
import type { Workspace } from '../../index/workspace';
import type { LogNames } from '../../model/job';
import { otherProblem } from '../../model/problem';
import { type Outcome, type Result, statusOfRun, worst } from '../../model/result';
import type { Target, Test } from '../../model/test';
import type { Project } from '../../project/project';
import { historyOf } from '../../run/history/history';
import { locate } from '../../run/results/locating';
import { entriesOfLog, type LogEntry } from './formats';
import { type KeptResults, maxResultsPerFile, resultsToKeep } from './keeping';

const largestLog = 256 * 1024 * 1024;
const mostResults = 1_000_000;
const resultsRememberedAtOnce = 60_000;

/** Maps a path with the `paths` setting, or else finds the longest suffix of it that is a file in the project. */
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

/** A slice of a string keeps the whole string in memory, and a log's text is large. */
function detached(text: string): string {
  return text === '' ? text : structuredClone(text);
}

/** Finds the tests of the workspace by their names in a log. */
class TestFinder {
  /** A `.phpt` file is its own class there. */
  readonly #tests = new Map<string, Test>();
  readonly #readers = new Set<LogNames>();

  add(workspace: Workspace, test: Test): void {
    const { logNames } = runningFramework(workspace, test.project);
    this.#readers.add(logNames);
    this.#tests.set(test.id, test).set(logNames.junitNameOf(test), test);
  }

  find({ owner, name }: LogEntry): Target | undefined {
    // `fullName`, which names the tests in our own logs, adds no "data set" before a name that starts with "dataset".
    const joined = name.replace(' with dataset "', ' with data set dataset "');
    for (const written of new Set([name, joined]))
      for (const reader of this.#readers)
        for (const { base, dataSet } of reader.junitReadingsOf(written)) {
          const test = this.#tests.get(`${owner}::${base}`) ?? this.#tests.get(owner);
          if (test) return { test, dataSet };
        }
    return undefined;
  }
}

type Places = Pick<Result, 'stack' | 'location' | 'anchor'>;

/** Makes results that share what they can, since there may be a great many. */
class ResultMaker {
  readonly #localPaths = new Map<string, string>();
  readonly #places = new Map<Test, Map<string, Places>>();

  #localPath(project: Project, remote: string): string {
    const key = `${project.root}\0${remote}`;
    const known = this.#localPaths.get(key);
    if (known !== undefined) return known;
    const local = detached(localPath(project, remote));
    this.#localPaths.set(detached(key), local);
    return local;
  }

  /** The data sets of a test mostly end in the same few places. */
  #placesOf(test: Test, { status, stack: frames }: LogEntry): Places {
    const known = this.#places.get(test) ?? new Map<string, Places>();
    const key = `${status === 'passed'} ${frames.map(({ file, line }) => `${file}:${line}`)}`;
    const shared = known.get(key);
    if (shared) return shared;
    const stack = frames.map(({ file, line }) => ({ file: this.#localPath(test.project, file), line }));
    const places = { stack, ...locate(test, { status, stack }) };
    this.#places.set(test, known.set(detached(key), places));
    return places;
  }

  resultOf({ test, dataSet: name }: Target, logged: LogEntry): Result {
    const { id, file: testFile } = test;
    const { status, durationMs } = logged;
    const [dataSet, message, output] = [
      name && detached(name),
      detached(logged.message),
      logged.output && detached(logged.output),
    ];
    const { stack, location, anchor } = this.#placesOf(test, logged);
    return { id, dataSet, testFile, status, durationMs, message, stack, location, anchor, output };
  }
}

class LogImport {
  readonly finder = new TestFinder();
  readonly #maker = new ResultMaker();
  readonly results = new Map<Test, Map<string | undefined, Result>>();
  /** How many results matched no test in this workspace. */
  unmatched = 0;
  #held = 0;

  constructor(private readonly pacer: Pacer) {}

  #keep(test: Test, result: Result): void {
    const dataSets = this.results.get(test) ?? new Map<string | undefined, Result>();
    const before = dataSets.get(result.dataSet);
    if (!before) this.#held++;
    if (!before || worst([before.status, result.status]) === result.status) dataSets.set(result.dataSet, result);
    this.results.set(test, dataSets);
  }

  /** Imports a log completely or not at all. Throws an error that names the cause. */
  async read(path: string): Promise<void> {
    const found = new Map<Test, Result[]>();
    let [count, unmatched] = [0, 0];
    for (const logged of entriesOfLog(contentOf(path))) {
      if (this.pacer.isDue) await this.pacer.pause();
      const target = logged && this.finder.find(logged);
      if (logged && !target) unmatched++;
      if (!logged || !target) continue;
      if (this.#held + ++count > mostResults)
        throw new Error(`an import can hold at most ${mostResults.toLocaleString('en')} results`);
      const results = found.get(target.test) ?? [];
      results.push(this.#maker.resultOf(target, logged));
      found.set(target.test, results);
    }
    if (count + unmatched === 0) throw new Error('it holds no test');
    this.unmatched += unmatched;
    for (const [test, results] of found) {
      if (this.pacer.isDue) await this.pacer.pause();
      for (const result of results) this.#keep(test, result);
    }
  }
}

function contentOf(path: string): Buffer {
  if ((statOf(path)?.size ?? 0) > largestLog) throw new Error(`it is larger than ${largestLog >> 20} MiB`);
  const content = readBytes(path);
  if (!content) throw new Error('it does not exist or cannot be opened');
  return content;
}

/** Returns what went wrong with the history. */
async function remember(byProject: Map<Project, KeptResults>, pacer: Pacer): Promise<string[]> {
  const at = Date.now();
  const storageErrors: string[] = [];
  for (const [{ root }, { remembered: results }] of byProject) {
    for (let from = 0; from < results.length; from += resultsRememberedAtOnce) {
      historyOf(root).record(
        at,
        results
          .slice(from, from + resultsRememberedAtOnce)
          .map((result) => ({ testFile: result.testFile, id: result.id, isWhole: false, results: [{ result }] })),
      );
      await pacer.pause();
    }
    storageErrors.push(...historyOf(root).storageErrors.splice(0));
  }
  return storageErrors;
}

async function readLogs(
  workspace: Workspace,
  paths: readonly string[],
  pacer: Pacer,
): Promise<{ byProject: Map<Project, Result[][]>; problems: string[]; unmatched: number }> {
  const logs = new LogImport(pacer);
  const problems: string[] = [];
  for (const test of workspace.allTests()) logs.finder.add(workspace, test);
  for (const path of paths.flatMap(logsAt)) {
    try {
      await logs.read(path);
    } catch (error) {
      pacer.signal.throwIfAborted();
      const line = error instanceof XmlError ? `line ${error.line}: ` : '';
      problems.push(`${path} was not imported: ${line}${error instanceof Error ? error.message : error}`);
    }
  }
  const byProject = new Map<Project, Result[][]>();
  for (const [{ project }, dataSets] of logs.results) {
    const byTest = byProject.get(project) ?? [];
    byTest.push([...dataSets.values()]);
    byProject.set(project, byTest);
  }
  return { byProject, problems, unmatched: logs.unmatched };
}

/**
 * `paths` are logs or folders of logs. If a test is in several logs, its worst result is kept. The import pauses
 * regularly for other work. Aborting `signal` stops the reading and throws its reason. `shown` are the results to keep.
 */
export async function importResults(
  workspace: Workspace,
  paths: readonly string[],
  signal: AbortSignal,
): Promise<{ outcome: Outcome; shown: Result[] }> {
  const startedAt = Date.now();
  const { byProject, problems, unmatched } = await readLogs(workspace, paths, new Pacer(signal));
  const results = [...byProject.values()].flat(2);
  const kept = new Map([...byProject].map(([project, byTest]) => [project, resultsToKeep(byTest)]));
  const shown = [...kept.values()].flatMap((one) => one.shown);
  if (results.length === 0 && problems.length === 0) problems.push('No test in the logs is a test of this workspace.');
  const notices = unmatched > 0 ? [`${counted(unmatched, 'result')} matched no test in this workspace.`] : [];
  if (shown.length < results.length)
    notices.push(`Only the worst ${maxResultsPerFile.toLocaleString('en')} results of a file are shown in it.`);
  // The history is not left with half of the logs, so this part cannot be stopped.
  notices.push(...(await remember(kept, new Pacer())));
  const statuses = [...new Set(results.map(({ status }) => status))];
  const status = problems.length > 0 ? 'aborted' : statusOfRun(statuses);
  return {
    outcome: { status, results, problems: problems.map(otherProblem), notices, durationMs: Date.now() - startedAt },
    shown,
  };
}
