import type { Problem, ProblemKind } from './problem';

/** An error that stops a project's tests from being run. Its message tells the user the cause. */
export class CannotRunError extends Error implements Problem {
  constructor(
    message: string,
    readonly kind: ProblemKind = 'other',
  ) {
    super(message);
  }
}
