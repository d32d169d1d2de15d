// Queries on one recorded run. The rules in reach.ts are built from them.

import { memoize, memoizePerObject } from '../base/memoize';
import type { Execution, LoadedFile, RecordedRun, RecordedTest } from './evidence';
import { overlap, wordsOf } from './words';

export type TestFilter = (test: RecordedTest) => boolean;
type FileNames = ReadonlySet<string>;

export function filesWhere({ files }: RecordedRun, isWanted: (file: LoadedFile, name: string) => boolean): Set<string> {
  const found = new Set<string>();
  for (const [name, file] of files) if (isWanted(file, name)) found.add(name);
  return found;
}

export function filesNaming(run: RecordedRun, names: ReadonlySet<string>): Set<string> {
  return filesWhere(run, ({ fingerprint }) => overlap(wordsOf(fingerprint, 'names'), names));
}

/**
 * Adds the files that refer to `names` in `field`, then those that refer to what these declare, and so on. Returns
 * them with all the names.
 */
export function followNames(
  run: RecordedRun,
  start: Iterable<string>,
  field: 'buildsOn' | 'names',
  passesThrough: (file: LoadedFile, name: string) => boolean = () => true,
): { files: Set<string>; names: Set<string> } {
  const found = { files: new Set<string>(), names: new Set(start) };
  for (let fresh = new Set(found.names); fresh.size > 0; ) {
    const known = fresh;
    fresh = new Set();
    for (const [name, file] of run.files) {
      if (found.files.has(name) || !passesThrough(file, name)) continue;
      if (!overlap(wordsOf(file.fingerprint, field), known)) continue;
      found.files.add(name);
      for (const declared of wordsOf(file.fingerprint, 'declares')) if (!found.names.has(declared)) fresh.add(declared);
    }
    for (const name of fresh) found.names.add(name);
  }
  return found;
}

export function declaredIn({ files }: RecordedRun, names: Iterable<string>): string[] {
  return [...names].flatMap((name) => [...wordsOf(files.get(name)?.fingerprint, 'declares')]);
}

/** The tests that ended after their process had loaded one of the files. */
export function hadLoaded({ processes }: RecordedRun, files: FileNames): TestFilter {
  const firstIn = memoize((process: number) => processes[process]?.findIndex((name) => files.has(name)) ?? -1);
  return ({ process, loaded }) => firstIn(process) >= 0 && firstIn(process) < loaded;
}

export function executed({ executions, groups }: RecordedRun, isWanted: (one: Execution) => boolean): TestFilter {
  const wanted = executions.map(isWanted);
  const holdsOne = memoize((group: number) => groups[group]?.some((place) => wanted[place]) ?? false);
  return (test) => test.groups.some(holdsOne);
}

export function isWrittenIn({ ownFiles }: RecordedRun, files: FileNames): TestFilter {
  return ({ file }) => files.has(file) || (ownFiles[file]?.some((name) => files.has(name)) ?? false);
}

/**
 * The tests that may have run code in one of the files. Without a driver, that is every test which had loaded one,
 * except that a test file counts only for its own tests.
 */
export function used(run: RecordedRun, files: FileNames): TestFilter {
  const isOwn = isWrittenIn(run, files);
  const isOther = run.hasDriver
    ? executed(run, ({ file }) => files.has(file))
    : hadLoaded(run, new Set([...files].filter((name) => run.files.get(name)?.role !== 'test')));
  return (test) => isOwn(test) || isOther(test);
}

/** What some tests executed, or what was executed for them. */
export function executedFor({ executions, groups }: RecordedRun, tests: readonly RecordedTest[]): Execution[] {
  const places = new Set([...new Set(tests.flatMap((test) => test.groups))].flatMap((group) => groups[group] ?? []));
  return [...places].flatMap((place) => executions[place] ?? []);
}

export const generatedFilesOf = memoizePerObject((run: RecordedRun) =>
  filesWhere(run, ({ role }) => role === 'generated'),
);
