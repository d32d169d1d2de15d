// To record a result, a run parses the test, evaluates its data providers and hashes its code. For a quick test that
// takes longer than running it. So a whole run in a terminal stores what it found, and the next one uses that if none of
// the files that were read has changed.

import { join } from 'node:path';
import { readBytes, stampOf, statOf } from '../../base/disk';
import { cacheFolderFor, writeAtomically } from '../../base/files/cache';
import { shortHash } from '../../base/hash';
import { log } from '../../base/log';
import { memoize } from '../../base/memoize';
import type { Span } from '../../base/source';
import { versionsOf } from '../../frameworks/all';
import { type DiskState, diskStateOf, isStillOnDisk } from '../../index/disk-state';
import type { Workspace } from '../../index/workspace';
import type { Project } from '../../project/project';
import type { TestPlaces } from '../results/locating';
import type { TestInRun, TestSummary } from '../results/result-table';
import type { RunOrigin } from './run-origin';

/** By test file, then by the test's id. */
type Summaries = Map<string, Map<string, TestSummary>>;

/** Each path and each list of paths is stored once, and a test refers to it by its index in `paths`. */
interface StoredTest extends Span {
  id: string;
  files: number;
  writtenIn: number;
  line: number;
  own: string;
  dataSets?: [name: string, hash: string][];
}

interface SummaryFile {
  state: DiskState;
  paths: string[][];
  tests: [testFile: string, tests: StoredTest[]][];
}

function encode(summaries: Summaries, state: DiskState): SummaryFile {
  const indexes = new Map<string, number>();
  const indexOf = (paths: readonly string[]): number => {
    const key = paths.join('\0');
    if (!indexes.has(key)) indexes.set(key, indexes.size);
    return indexes.get(key) ?? 0;
  };
  const tests = [...summaries].map(([testFile, byId]): [string, StoredTest[]] => [
    testFile,
    [...byId].map(([id, { files, location, extent, own, dataSets }]) => ({
      id,
      files: indexOf(files),
      writtenIn: indexOf([location.file]),
      line: location.line,
      start: extent.start,
      end: extent.end,
      own,
      dataSets: dataSets?.size ? [...dataSets] : undefined,
    })),
  ]);
  return { state, paths: [...indexes.keys()].map((key) => key.split('\0')), tests };
}

function decode({ paths, tests }: SummaryFile): Summaries {
  const summaries: Summaries = new Map();
  for (const [testFile, stored] of tests) {
    const byId = new Map<string, TestSummary>();
    for (const { id, files, writtenIn, line, start, end, own, dataSets } of stored) {
      const location = { file: paths[writtenIn]?.[0] ?? testFile, line };
      byId.set(id, {
        files: paths[files] ?? [],
        location,
        extent: { start, end },
        own,
        dataSets: dataSets && new Map(dataSets),
      });
    }
    summaries.set(testFile, byId);
  }
  return summaries;
}

export class TestSummaries {
  readonly #path: string;
  #stored: { summaries: Summaries; state?: DiskState } | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly project: Project,
  ) {
    this.#path = join(cacheFolderFor(project.root), 'tests-v1.txt');
  }

  /** The file's first line. It detects damage, other settings, another runner version, and another build of phptest-ls. */
  #checksumOf(json: string): string {
    const build = statOf(__filename);
    const { settings, config, cwd } = this.project;
    const conditions = [build?.ino, build?.ctimeMs, versionsOf(this.project), settings, config?.path, cwd];
    return shortHash(JSON.stringify(conditions) + shortHash(json));
  }

  #read(): { summaries: Summaries; state?: DiskState } {
    const [checksum, json = ''] = readBytes(this.#path)?.toString().split('\n') ?? [];
    const file: SummaryFile | undefined = checksum === this.#checksumOf(json) ? JSON.parse(json) : undefined;
    if (!file || !isStillOnDisk(this.workspace, file.state)) return { summaries: new Map() };
    log('info', () => 'The tests have not changed since an earlier run, so they are not read again.');
    return { summaries: decode(file), state: file.state };
  }

  /** By id. Returns undefined if nothing valid is stored for the file. */
  in(testFile: string): ReadonlyMap<string, TestSummary> | undefined {
    this.#stored ??= this.#read();
    return this.#stored.summaries.get(testFile);
  }

  /** Returns undefined if the file has been saved during the run, so that the offsets no longer hold. */
  placesOf({ location, extent }: TestSummary): TestPlaces | undefined {
    const source = this.#sourceIfUnchanged(location.file);
    return source && { place: source.place(source.lineSpan(location.line - 1)), extent: source.place(extent) };
  }

  readonly #sourceIfUnchanged = memoize((path: string) => {
    const source = this.workspace.files.source(path);
    const stats = statOf(path);
    return stats && stampOf(stats) === this.#stored?.state?.files[path] ? source : undefined;
  });

  /** Adds the tests that this run had to read. */
  save(testsInRun: Iterable<TestInRun>, origin: RunOrigin): void {
    const { summaries, state: earlier } = this.#stored ?? this.#read();
    let hasGrown = false;
    for (const { summary, findTest, testFile, id } of testsInRun) {
      const test = summary || summaries.get(testFile)?.has(id) ? undefined : findTest();
      if (!test) continue;
      summaries.set(testFile, (summaries.get(testFile) ?? new Map()).set(id, origin.summaryOf(test)));
      hasGrown = true;
    }
    const now = hasGrown && diskStateOf(this.workspace, this.project);
    if (!now) return;
    const state = { files: { ...earlier?.files, ...now.files }, folders: { ...earlier?.folders, ...now.folders } };
    const json = JSON.stringify(encode(summaries, state));
    try {
      writeAtomically(this.#path, `${this.#checksumOf(json)}\n${json}`);
    } catch (error) {
      log('info', () => `What was read of the tests could not be stored: ${error}`);
    }
  }
}
