import type { Result } from '../../model/result';
import type { Target } from '../../model/test';
import type { Environment, JoinedEnvironment } from './environment';
import type { Scratch } from './scratch';

/** What coverage or debugging adds to each process of a run. */
export interface Instrument {
  env: Environment;
  joinedEnv?: JoinedEnvironment;
  phpOptions: string[];
  args(scratch: Scratch): string[];
  /** A person is waited for: one process at a time, no timeout, no retries. */
  isInteractive: boolean;
  /** After each process that ended by itself. */
  collect?(scratch: Scratch, targets: readonly Target[]): void;
  /** After the last one. Returns problems. */
  finish?(targets: readonly Target[], results: readonly Result[]): string[];
}
