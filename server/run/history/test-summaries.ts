// To record a result, a run parses the test, evaluates its data providers and hashes its code. For a quick test that
// takes longer than running it. So a whole run in a terminal stores what it found, and the next one reads only the test
// files that a change has affected.

import { join } from 'node:path';
import { currentStampOf, readBytes, statOf } from '../../base/disk';
import { cacheFolderFor, writeAtomically } from '../../base/files/cache';
import { shortHash } from '../../base/hash';
import { log } from '../../base/log';
import { memoize } from '../../base/memoize';
import type { Span } from '../../base/source';
import { counted } from '../../base/text/counted';
import { versionsOf } from '../../frameworks/all';
import { type DiskState, diskStateOf, inputsChangedSince } from '../../index/disk-state';
import type { Workspace } from '../../index/workspace';
import type { Project } from '../../project/project';
import type { TestPlaces } from '../results/locating';
import type { TestInRun, TestSummary } from '../results/result-table';
import type { RunOrigin } from './run-origin';

/** By test file. `inputs` are those of the memo that its tests were read from, and `byId` has each test. */
type Summaries = Map<string, { inputs: readonly string[]; byId: Map<string, TestSummary> }>;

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
  /** A test file refers to its inputs by their indexes in this list. */
  inputs: string[];
  tests: [testFile: string, inputs: number[], tests: StoredTest[]][];
}

function encode(summaries: Summaries, state: DiskState): SummaryFile {
  const [pathLists, allInputs] = [new Map<string, number>(), new Map<string, number>()];
  const indexIn = (indexes: Map<string, number>, key: string): number => {
    if (!indexes.has(key)) indexes.set(key, indexes.size);
    return indexes.get(key) ?? 0;
  };
  const indexOf = (paths: readonly string[]): number => indexIn(pathLists, paths.join('\0'));
  const tests = [...summaries].map(([testFile, { inputs, byId }]): SummaryFile['tests'][number] => [
    testFile,
    inputs.map((input) => indexIn(allInputs, input)),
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
  return { state, paths: [...pathLists.keys()].map((key) => key.split('\0')), inputs: [...allInputs.keys()], tests };
}

/** Leaves out the test files that were read from one of the `changed` inputs. */
function decode({ paths, inputs: allInputs, tests }: SummaryFile, changed: ReadonlySet<string>): Summaries {
  const summaries: Summaries = new Map();
  for (const [testFile, indexes, stored] of tests) {
    const inputs = indexes.map((index) => allInputs[index] ?? '');
    if (inputs.some((input) => changed.has(input))) continue;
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
    summaries.set(testFile, { inputs, byId });
  }
  return summaries;
}

/** What is still valid of the stored file. */
interface Stored {
  summaries: Summaries;
  state?: DiskState;
  /** Whether a file or folder has changed since it was written. */
  isBehind?: boolean;
}

export class TestSummaries {
  readonly #path: string;
  #stored: Stored | undefined;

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

  #read(): Stored {
    const [checksum, json = ''] = readBytes(this.#path)?.toString().split('\n') ?? [];
    const file: SummaryFile | undefined = checksum === this.#checksumOf(json) ? JSON.parse(json) : undefined;
    const changed = file && inputsChangedSince(this.workspace, this.project, file.state);
    if (!changed) return { summaries: new Map() };
    const summaries = decode(file, changed);
    log('info', () => `Unchanged since an earlier run, and not read again: ${counted(summaries.size, 'test file')}.`);
    return { summaries, state: file.state, isBehind: changed.size > 0 };
  }

  /** By id. Returns undefined if nothing valid is stored for the file. */
  in(testFile: string): ReadonlyMap<string, TestSummary> | undefined {
    this.#stored ??= this.#read();
    return this.#stored.summaries.get(testFile)?.byId;
  }

  /** Returns undefined if the file has been saved during the run, so that the offsets no longer hold. */
  placesOf({ location, extent }: TestSummary): TestPlaces | undefined {
    const source = this.#sourceIfUnchanged(location.file);
    return source && { place: source.place(source.lineSpan(location.line - 1)), extent: source.place(extent) };
  }

  readonly #sourceIfUnchanged = memoize((path: string) => {
    const source = this.workspace.files.source(path);
    return this.#stored?.state?.files[path] === currentStampOf(path) ? source : undefined;
  });

  /** Adds the tests that this run had to read. */
  save(testsInRun: Iterable<TestInRun>, origin: RunOrigin): void {
    const { summaries, state: earlier, isBehind } = this.#stored ?? this.#read();
    const grown = new Set<string>();
    for (const { summary, findTest, testFile, id } of testsInRun) {
      const test = summary || summaries.get(testFile)?.byId.has(id) ? undefined : findTest();
      if (!test) continue;
      const ofFile = summaries.get(testFile) ?? { inputs: [], byId: new Map() };
      ofFile.byId.set(id, origin.summaryOf(test));
      summaries.set(testFile, ofFile);
      grown.add(testFile);
    }
    for (const [testFile, ofFile] of summaries)
      if (grown.has(testFile)) ofFile.inputs = [...new Set([...ofFile.inputs, ...origin.inputsOf(testFile)])];
    const now = (grown.size > 0 || isBehind) && diskStateOf(this.workspace, this.project);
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
