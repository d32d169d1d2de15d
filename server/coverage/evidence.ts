// What recorded runs have shown of which test can see which code. Paths are from the project's root.

import { join } from 'node:path';
import { cacheFolderFor } from '../base/cache';
import { oncePer } from '../base/once-per';
import { StoredFiles } from '../base/stored-file';
import type { Part } from '../model/job';
import type { Project } from '../project/project';
import type { CodeShape } from './code-shape';
import type { Snapshot } from './snapshot';

/** A test as the runner named it. The index need not know it. */
export interface RecordedTest extends Pick<Part, 'className' | 'name'> {
  file: string;
  id: string;
  /** It ran whole and passed on the files of the snapshot. Any other must run again. */
  isCurrent: boolean;
  /** It can see PHP without running it here: it reads files, starts processes, or ran in a process of its own. */
  isOpen: boolean;
}

export interface RecordedFile {
  /** A hash of its code without comments and white space. */
  essence: string;
  /** Left out for a file of which no line has run. */
  shape?: CodeShape;
  /** For a test file, a hash of what other files can use of it. */
  exports?: string;
  /** The name of a body -> the tests that ran it, as places in `tests`. */
  reach: Record<string, number[]>;
  /** The bodies that ran outside any test, or with an effect that outlasts their test. */
  shared: string[];
  /** It was loaded before recording could begin, so any of it may have run for every test. */
  isEarly?: boolean;
}

export interface Evidence {
  version: 1;
  snapshot: Snapshot;
  tests: RecordedTest[];
  /** The PHP files of the snapshot. */
  files: Record<string, RecordedFile>;
  /** The files outside the project's folders that were loaded, such as those of installed packages. */
  outside: string[];
  /** A file -> in how many runs in a row it changed while the tests ran. From `runsOwn` on, the tests write it. */
  written: Record<string, number>;
}

export const runsOwn = 3;

export function isWrittenByRuns({ written }: Pick<Evidence, 'written'>, name: string): boolean {
  return (written[name] ?? 0) >= runsOwn;
}

export function testKey({ file, id }: Pick<RecordedTest, 'file' | 'id'>): string {
  return `${file}\n${id}`;
}

/** The bodies that each test ran, by its key. */
export const reachByTest = oncePer(({ tests, files }: Evidence): Map<string, [file: string, body: string][]> => {
  const lists = tests.map((): [string, string][] => []);
  for (const [file, { reach }] of Object.entries(files))
    for (const [body, indexes] of Object.entries(reach)) for (const index of indexes) lists[index]?.push([file, body]);
  const byKey = new Map<string, [string, string][]>();
  for (const [index, test] of tests.entries())
    byKey.set(testKey(test), [...(byKey.get(testKey(test)) ?? []), ...(lists[index] ?? [])]);
  return byKey;
});

const stored = new StoredFiles<Evidence>(
  ({ version, snapshot, tests, files, outside, written }) =>
    version === 1 &&
    Object.values(snapshot).every(Array.isArray) &&
    tests.every(({ file, id }) => typeof file === 'string' && typeof id === 'string') &&
    Object.values(files).every(
      ({ reach, shared }) => Array.isArray(shared) && Object.values(reach).every(Array.isArray),
    ) &&
    Array.isArray(outside) &&
    Object.values(written).every(Number.isInteger),
);

function fileOf({ root }: Project): string {
  return join(cacheFolderFor(root), 'evidence-v1.json');
}

export function evidenceOf(project: Project): Evidence | undefined {
  return stored.read(fileOf(project));
}

export function saveEvidence(project: Project, evidence: Evidence): void {
  stored.write(fileOf(project), evidence);
}

export function clearEvidence(project: Project): void {
  stored.remove(fileOf(project));
}
