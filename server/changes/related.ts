// Finds the tests that used a source file in recorded runs. This is used to run the tests related to some code.

import { type RecordedRun, type RecordedTest, type TestKey, testKey, testsByKey } from './evidence';
import { executed } from './run-queries';

export interface Executors {
  /** The tests that executed the code when they were last recorded. */
  found: RecordedTest[];
  /** All tests that were recorded whole and passed, so that what they execute is known. */
  known: Set<TestKey>;
  /** All tests that were recorded, even in part. */
  recorded: Set<TestKey>;
}

/**
 * The tests that executed a function, or any code in the file if `functionName` is undefined. This needs a coverage
 * driver.
 */
export function executorsOf(runs: readonly RecordedRun[], file: string, functionName?: string): Executors {
  const found = new Map<TestKey, RecordedTest>();
  const known = new Set<TestKey>();
  const recorded = new Set<TestKey>();
  for (const run of runs.filter(({ hasDriver }) => hasDriver)) {
    const didExecute = executed(
      run,
      (one) => one.file === file && (!functionName || one.functions.includes(functionName)),
    );
    for (const [key, tests] of testsByKey(run)) {
      const executor = tests.find(didExecute);
      const isComplete = tests.every(({ isWhole, hasPassed }) => isWhole && hasPassed);
      recorded.add(key);
      if (isComplete) known.add(key);
      if (executor) found.set(key, executor);
      else if (isComplete) found.delete(key);
    }
  }
  return { found: [...found.values()], known, recorded };
}

/**
 * Without a driver, only the first test of a process to load a file is known to use it. The files loaded by the
 * bootstrap and by data providers are attributed to the very first test, so that test counts only if the process ran a
 * single test file.
 */
export function firstLoadersOf(runs: readonly RecordedRun[], file: string): RecordedTest[] {
  const loaders = runs.flatMap(({ processes, tests }) =>
    processes.flatMap((loaded, process) => {
      const position = loaded.indexOf(file);
      const own =
        position < 0 ? [] : tests.filter((test) => test.process === process).sort((a, b) => a.loaded - b.loaded);
      const first = own.find((test) => test.loaded > position);
      return first && (first !== own[0] || own.every((test) => test.file === first.file)) ? first : [];
    }),
  );
  return [...new Map(loaders.map((test) => [testKey(test), test])).values()];
}
