import { statuses } from '../project/codes';
import type { Problem, ProblemKind } from './problem';

export type Status = (typeof statuses)[number];

export function worst(all: Iterable<Status>): Status {
  let rank = 0;
  for (const status of all) rank = Math.max(rank, statuses.indexOf(status));
  return statuses[rank] ?? 'aborted';
}

export function isFailure(status: Status): boolean {
  return status === 'failed' || status === 'errored' || status === 'aborted';
}

/** A run has `passed` only if at least one test passed and none failed. */
export function statusOfRun(all: readonly Status[]): Status {
  return all.some(isFailure) ? 'failed' : all.includes('passed') ? 'passed' : worst(['skipped', ...new Set(all)]);
}

/** The line starts at 1. */
export interface Frame {
  file: string;
  line: number;
}

/** What one line of code printed. */
export interface Print extends Frame {
  text: string;
}

export interface Result {
  id: string;
  dataSet: string | undefined;
  /** The file that the runner was given. */
  testFile: string;
  status: Status;
  durationMs: number;
  message: string;
  comparison?: { expected: string; actual: string };
  /** What the test printed. */
  output?: string;
  /** The parts of `output` whose line is known. */
  prints?: Print[];
  /** The exceptions behind it, outermost first: those that it wraps, or the one that Laravel turned into a 500. */
  causes?: { message: string; stack: Frame[] }[];
  /** The code has changed since it ran. Only `LastResults` sets this. */
  isOutdated?: boolean;
  /** It was aborted because PHP ended before it began. */
  isUnreached?: boolean;
  /**
   * It was aborted through no fault of its own: another test ended PHP, or it called `dd`. The history stores this
   * field under this name.
   */
  isNotAtFault?: boolean;
  /** For an aborted test: the kind of problem that ended its process. */
  abortedBy?: ProblemKind;
  /** It passed on a retry; the message and stack are those of its failure. */
  flaky?: boolean;
  /** Innermost first. */
  stack: Frame[];
  /** The line in the test's own body if the stack has one, else the test's name. */
  location?: Frame;
  /** The test's text when it ran and the line of `location` within it, to find that line again after edits. */
  anchor?: { text: string; line: number };
}

export function totalMs(results: readonly Result[]): number {
  return results.reduce((sum, { durationMs }) => sum + durationMs, 0);
}

export function resultKey({ testFile, id, dataSet }: Pick<Result, 'testFile' | 'id' | 'dataSet'>): string {
  return `${testFile}\0${id}\0${dataSet ?? ''}`;
}

export interface Outcome {
  status: Status;
  results: Result[];
  durationMs: number;
  /** Undefined if the runner did not report the count. */
  assertions?: number;
  /** Why the run could not do its job. */
  problems: Problem[];
  /** What the runner said that belongs to no selected test. */
  notices: string[];
  /** Whether the user stopped it. */
  isStopped?: boolean;
  /** The error that ended PHP, such as a syntax error. */
  fatal?: { message: string; place: Frame };
  /** What the project's code printed outside any test: in the bootstrap, providers and class hooks. */
  printed?: string;
  /** What the runner and its extensions printed. */
  runnerText?: string;
}
