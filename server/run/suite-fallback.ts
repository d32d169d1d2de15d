// A run of some tests loads only their files. If PHP then cannot find a name that another test file may declare, the
// run is repeated with the whole suites loaded. Whether that helped is stored for later runs.

import { join } from 'node:path';
import { cacheFolderFor } from '../base/files/cache';
import { StoredFiles } from '../base/files/stored-file';
import { log } from '../base/log';
import type { Job, ReadyRunner } from '../model/job';
import { isFailure, type Result } from '../model/result';

/** A name, such as a class, that was undefined while the tests of a file or folder ran. */
interface Miss {
  path: string;
  name: string;
  /** Whether it was defined once the whole suites were loaded. */
  isInSuites: boolean;
}

const mostMissesKept = 500;

const isMiss = (value: Partial<Miss> | null): boolean =>
  typeof value?.path === 'string' && typeof value.name === 'string' && typeof value.isInSuites === 'boolean';

const stored = new StoredFiles<Miss[]>(() => ({
  safeParse: (value) => ({ success: Array.isArray(value) && value.every(isMiss) }),
}));

/** PHPUnit 9 only warns of a class that cannot be mocked. */
function complaintsOf({ status, message, causes = [] }: Result): string[] {
  return isFailure(status) || status === 'warning' ? [message, ...causes.map((cause) => cause.message)] : [];
}

export class SuiteFallback {
  readonly #file: string;
  readonly #paths: Set<string>;
  readonly #remembered: Miss[];
  readonly #answers = new Map<string, boolean>();
  /** The names that the run is to be repeated for, each with a file whose test missed it. */
  readonly #missed = new Map<string, string[]>();

  constructor(
    private readonly runner: ReadyRunner,
    private readonly job: Job,
    private readonly userArguments: readonly string[],
  ) {
    this.#file = join(cacheFolderFor(job.project.root), 'loading-v1.json');
    this.#paths = new Set(job.selectors?.map(({ path }) => path));
    this.#remembered = (job.selectors && stored.read(this.#file)) ?? [];
  }

  #declaredElsewhere(name: string): 'yes' | 'maybe' | 'no' {
    return this.runner.unloadedFilesDeclare(this.job, this.userArguments, name);
  }

  /**
   * Whether an earlier run needed the whole suites. This ends when no other file can declare the missing name any more.
   */
  get isKnownToBeNeeded(): boolean {
    return this.#remembered.some(
      ({ path, name, isInSuites }) => isInSuites && this.#paths.has(path) && this.#declaredElsewhere(name) !== 'no',
    );
  }

  #isWorthTrying(name: string): boolean {
    const answer = this.#declaredElsewhere(name);
    // A class that has not been written yet is undefined in every run, so it is tried only once.
    const wasTried = this.#remembered.some((miss) => miss.name === name && !miss.isInSuites);
    return answer === 'yes' || (answer === 'maybe' && !wasTried);
  }

  /** Notes a message of the first run, and returns whether it is a reason to repeat that. */
  notice(message: string, testFile?: string): boolean {
    const name = this.job.selectors && this.runner.undefinedNameIn(message);
    if (!name) return false;
    if (!this.#answers.has(name)) this.#answers.set(name, this.#isWorthTrying(name));
    if (!this.#answers.get(name)) return false;
    if (!this.#missed.has(name))
      this.#missed.set(name, testFile !== undefined && this.#paths.has(testFile) ? [testFile] : [...this.#paths]);
    return true;
  }

  noticeResult(result: Result): boolean {
    return complaintsOf(result).some((message) => this.notice(message, result.testFile));
  }

  get isNeeded(): boolean {
    return this.#missed.size > 0;
  }

  /** Takes the messages and the results of the repeated run, and returns what to tell the user. */
  remember(messages: readonly string[], results: readonly Result[]): string[] {
    const all = [...messages, ...results.flatMap(complaintsOf)];
    const stillMissed = new Set(all.map((message) => this.runner.undefinedNameIn(message)));
    const misses = [...this.#missed].flatMap(([name, paths]) =>
      paths.map((path) => ({ path, name, isInSuites: !stillMissed.has(name) })),
    );
    try {
      stored.write(this.#file, [...this.#remembered, ...misses].slice(-mostMissesKept));
    } catch (error) {
      log('info', () => `What needs the whole suites could not be stored: ${error}`);
    }
    return [...this.#missed.keys()]
      .filter((name) => !stillMissed.has(name))
      .map((name) => `${name} comes from another test file, so the whole suite is loaded for these tests from now on.`);
  }
}
