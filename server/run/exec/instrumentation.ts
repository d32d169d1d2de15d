import type { TestKey } from '../../changes/evidence';
import type { Job } from '../../model/job';
import type { Environment, JoinedEnvironment } from './environment';
import type { TempFolder } from './temp-folder';

/** What a recording needs to know of a run that came to its end. */
export interface FinishedRun {
  /**
   * The tests whose old coverage must be dropped: those that ran with all their data sets, and those affected by a
   * change since their last run.
   */
  replacedTests(): ReadonlySet<TestKey>;
  hasResults: boolean;
}

/** What recording or debugging adds to each process of a run. */
export interface Instrumentation {
  env: Environment;
  joinedEnv?: JoinedEnvironment;
  phpOptions: string[];
  args(tempFolder: TempFolder): string[];
  /** True when debugging: one process at a time, no timeout and no retries. */
  isInteractive: boolean;
  /** Makes the reporter send the executed lines. Xdebug skips the folders in this list. */
  unrecorded?: string[];
  /** After each process that ended by itself. Returns a report that the runner was asked to print. */
  collect?(tempFolder: TempFolder, job: Job, userArguments: readonly string[]): string | undefined;
  /** After the last one. */
  finish?(run: FinishedRun): { problems: string[]; notices?: string[] };
}
