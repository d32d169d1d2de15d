// The recorded data about which files each test uses (the "evidence"). File names are paths relative to the project's
// root.

import { memoizePerObject } from '../base/memoize';
import type { Test } from '../model/test';
import { idPath } from '../project/id-path';
import type { FileVersions } from './files/file-versions';
import type { Fingerprint } from './fingerprint';

/** A test with all its data sets. */
export type TestKey = `${string}\n${string}`;

export function testKey({ file, id }: { file: string; id: string }): TestKey {
  return `${file}\n${id}`;
}

export function keyOfTest(test: Test): TestKey {
  return testKey({ file: idPath(test.project, test.file), id: test.id });
}

/** The settings and environment variables of a run. Maps each name to a hash of its value. */
export type Conditions = Record<string, string>;

export interface RecordedTest {
  file: string;
  id: string;
  /** The runner's name for the test, if that differs from the end of its id. */
  name?: string;
  /** It ran with all its data sets. */
  isWhole: boolean;
  hasPassed: boolean;
  /**
   * The index of its process in the run's `processes`, and how many files that process had loaded when the test ended.
   */
  process: number;
  loaded: number;
  /**
   * With a coverage driver: indexes into the run's `groups`, for the code that it executed and the code that was
   * executed for it.
   */
  groups: number[];
  /** Flags of `access`. */
  access: number;
}

/** Some functions of one file, which were executed together. */
export interface Execution {
  file: string;
  functions: string[];
}

export interface LoadedFile {
  /**
   * Changes to generated code, such as a compiled container, are not tracked. It only counts as naming other classes.
   */
  role: 'source' | 'test' | 'generated';
  /** Undefined if it is not known which version of the file PHP read. */
  fingerprint?: Fingerprint;
}

export interface RecordedRun {
  /** When it began, which is also the time of its results in the history. */
  at: number;
  endedAt: number;
  conditions: Conditions;
  fileVersions: FileVersions;
  hasDriver: boolean;
  /** The project's files that its processes loaded. */
  files: ReadonlyMap<string, LoadedFile>;
  /** For each process, those files in the order in which it loaded them. */
  processes: string[][];
  /** A test file -> the files that its tests are written in. */
  ownFiles: Record<string, string[]>;
  executions: Execution[];
  /** Lists of indexes into `executions`. */
  groups: number[][];
  /** The logs and reports that the runner was told to write. */
  reports: string[];
  /** A test that ran in several processes is here once for each. */
  tests: RecordedTest[];
}

export const testsByKey = memoizePerObject(({ tests }: RecordedRun): Map<TestKey, RecordedTest[]> => {
  const byKey = new Map<TestKey, RecordedTest[]>();
  for (const test of tests) {
    const key = testKey(test);
    byKey.set(key, byKey.get(key)?.concat(test) ?? [test]);
  }
  return byKey;
});

export function differingConditions(a: Conditions, b: Conditions): string[] {
  return Object.keys({ ...a, ...b }).filter((name) => a[name] !== b[name]);
}
