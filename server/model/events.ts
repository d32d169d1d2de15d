// The events that our reporter sends from inside the runner. Paths are as PHP sees them, and lines start at 1.

import type { Frame, Result } from './result';
import type { Test } from './test';

export const eventsVersion = 1;

export interface ReportedTest {
  /** Identifies the test in later events of the same process. */
  key: number;
  kind: Test['kind'];
  file: string;
  className?: string;
  /** A method's name, or the title as the user wrote it. */
  name: string;
  dataSet?: string;
  /** Where it is written. */
  place?: Frame;
  hasDependencies?: boolean;
}

export type ReportedVerdict = Pick<Result, 'status' | 'message' | 'comparison' | 'causes'> & { stack?: Frame[] };

/** The reporter's features that are switched off if they fail. Extras.php has the same names. */
export type Extra =
  | 'reporting'
  | 'choosing'
  | 'groups'
  | 'unusedData'
  | 'loadErrors'
  | 'warnings'
  | 'exitCode'
  | 'outputSources'
  | 'dumps'
  | 'places'
  | 'laravel'
  | 'loadedFiles'
  | 'recording'
  | 'warmRunSupport';

/** The features that the runner's command-line options can replace if the reporter cannot provide them. */
export type DeclinedWork = 'reporting' | 'choosing';

/** Events about the code that a process loads and executes. */
export type ObservingEvent =
  /** The files that PHP has loaded since the last such event. `views` maps compiled templates to their sources. */
  | { type: 'loaded'; files: string[]; views: Record<string, string> }
  /**
   * The lines that ran in the bootstrap, between tests, or in the running test. `lasting` is code in a test whose
   * effect outlives the test, such as migrations. Each set of lines is sent once, in `added`, with its file. `sets`
   * refers to sets by their index among all those sent so far.
   */
  | {
      type: 'executed';
      phase: 'bootstrap' | 'between' | 'lasting' | 'test';
      added: [file: string, lines: string][];
      sets: number[];
    }
  /** Behind a wrapper, the hashes of files as PHP had them. */
  | { type: 'copy'; hashes: Record<string, string> };

export type ReporterEvent =
  | { type: 'hello'; version: number }
  | { type: 'tests'; tests: ReportedTest[] }
  /** A key appears once for each repetition. `elsewhere` counts the tests assigned to other shards and workers. */
  | { type: 'planned'; keys: number[]; elsewhere: number }
  | { type: 'started'; test: number }
  | {
      type: 'ended';
      test: number;
      /** Every status that the runner reported for it: a pass can be followed by a warning. */
      verdicts: ReportedVerdict[];
      durationMs: number;
      /**
       * Another data set of the test runs next. The files and lines that this one used are sent with the last of them.
       */
      hasMoreDataSets?: boolean;
      output?: string;
      /** The failure after which the runner itself tried the test again. */
      earlierAttempt?: ReportedVerdict;
    }
  /** A warning of the runner that belongs to no test. */
  | { type: 'issue'; message: string; isMinor: boolean }
  /** `failsOtherwise`: the runner would fail the run even if no test had failed. */
  | { type: 'finished'; failsOtherwise?: boolean; assertions?: number }
  /** Every shutdown function has run, so none of them called `exit`. */
  | { type: 'shutDown' }
  /** An extra cannot work with this runner. `detail` is for the log. */
  | { type: 'extraOff'; extra: Extra; detail: string }
  /** The process exits before its first test. The server must restart it without that feature. */
  | { type: 'declined'; work: DeclinedWork }
  | { type: 'fatal'; message: string; place: Frame }
  | ObservingEvent
  /** Why this PHP cannot serve warm runs, or else the files that are worth compiling for them. */
  | { type: 'warmRunSupport'; obstacle: string; loaded: string[] }
  /** Says whether the output that follows on a stream comes from the runner or from the project's code. */
  | { type: 'outputSource'; stream: 'stdout' | 'stderr'; who: 'runner' | 'project'; test?: number; place?: Frame };
