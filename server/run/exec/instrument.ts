import type { RecordedRun } from '../../coverage/new-evidence';
import type { Observations } from '../../coverage/observations';
import type { Job } from '../../model/job';
import type { Environment, JoinedEnvironment } from './environment';
import type { Scratch } from './scratch';

/** What a recording needs to know of a run that came to its end. */
export interface FinishedRun extends Pick<RecordedRun, 'outcomeOf' | 'isWholeRun'> {
  hasResults: boolean;
}

/** What recording or debugging adds to each process of a run. */
export interface Instrument {
  env: Environment;
  joinedEnv?: JoinedEnvironment;
  phpOptions: string[];
  args(scratch: Scratch): string[];
  /** A person is waited for: one process at a time, no timeout, no retries. */
  isInteractive: boolean;
  /** With these, the reporter tells the lines that run outside the `unrecorded` folders. */
  observations?: Observations;
  unrecorded?: string[];
  /** After each process that ended by itself. */
  collect?(scratch: Scratch, job: Job, userArguments: readonly string[]): void;
  /** After the last one. Returns problems. */
  finish?(run: FinishedRun): string[];
}
