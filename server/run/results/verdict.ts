// Decides whether a run has passed. No other file does.
import { otherProblem, type Problem, runStopped } from '../../model/problem';
import type { Outcome, Status } from '../../model/result';
import { isFailure, statusOfRun } from '../../model/result';

/** How one process ended. */
export interface ProcessFacts {
  /** Why it did not come to the end of its run. */
  problem?: Problem;
  exitCode: number;
  /** Those that its tests ended with. */
  statuses: Status[];
  /** Whether the runner would fail it even if no test had failed. Undefined where the runner could not be asked. */
  failsOtherwise?: boolean;
  /** The runner's own warnings. */
  issues: { message: string; isMinor: boolean }[];
  /** How many tests were assigned to other shards and workers. */
  testsElsewhere: number;
  /** The end of what it printed. */
  lastOutput: string;
  isWorker?: boolean;
  isRetry?: boolean;
}

export interface RunFacts {
  /** Why a project, a worker or the saving of coverage could not do its job. */
  obstacles: Problem[];
  isStopped: boolean;
  /** Whether it is fine to run no tests, as when no test failed or none is affected. */
  mayBeEmpty: boolean;
  processes: ProcessFacts[];
  /** The statuses after retries. */
  statuses: Status[];
  /** The names of the tests that the runner planned and did not run. */
  unreached: string[];
  /** The names of the tests that were selected individually, and that the runner did not find. */
  missing: string[];
}

export type RunVerdict = Pick<Outcome, 'status' | 'problems' | 'notices'>;

function andMore([first, ...others]: readonly string[]): string {
  return others.length > 0 ? `${first} and ${others.length} more` : `${first}`;
}

/**
 * Whether the exit code reports a failure for some reason other than failed tests. Such a failure remains even if those
 * tests pass on a retry.
 */
function failsForOtherReasons(
  { exitCode, statuses, failsOtherwise, issues, testsElsewhere, isWorker }: ProcessFacts,
  mayBeEmpty: boolean,
): boolean {
  if (exitCode === 0) return false;
  // The runner fails a worker or shard that got no tests. Ignore that: the others loaded the same suite, and report any
  // real problem.
  if (statuses.length === 0 && (isWorker || testsElsewhere > 0)) return false;
  if (statuses.length === 0 && mayBeEmpty) return exitCode > 1 || issues.some(({ isMinor }) => !isMinor);
  if (!statuses.some(isFailure) || exitCode > 2) return true;
  const isDoubtful = statuses.some((status) => status !== 'passed' && !isFailure(status));
  return failsOtherwise ?? (isDoubtful || issues.some(({ isMinor }) => !isMinor));
}

function reasonOf({ exitCode, statuses, issues, lastOutput }: ProcessFacts): string[] {
  const lead = statuses.some(isFailure) ? 'Apart from the failed tests,' : 'No test failed, but';
  const doubtful = statuses.filter((status) => status !== 'passed' && !isFailure(status));
  const why =
    doubtful.length > 0
      ? `: it can be told to fail on tests with the status ${doubtful.join(' or ')}.`
      : issues.length === 0 && lastOutput
        ? `: ${lastOutput}`
        : '.';
  return [`${lead} the runner ended with exit code ${exitCode}${why}`, ...issues.map(({ message }) => message)];
}

function problemsOf({ obstacles, isStopped, mayBeEmpty, processes, statuses, missing }: RunFacts): Problem[] {
  if (isStopped) return [runStopped];
  const problems = [...obstacles, ...processes.flatMap(({ problem, isRetry }) => (problem && !isRetry ? problem : []))];
  if (problems.length > 0) return problems;
  const said = processes.flatMap(({ issues }) => issues).find(({ isMinor }) => !isMinor)?.message;
  const isOtherShards = processes.some(({ testsElsewhere, isWorker }) => testsElsewhere > 0 && !isWorker);
  if (statuses.length === 0 && !mayBeEmpty && !isOtherShards)
    return [otherProblem(`No tests executed: ${said ?? 'nothing matches the selection.'}`)];
  return missing.length > 0 ? [otherProblem(`The runner did not run ${andMore(missing)}.`)] : [];
}

/** `passed` needs a test that the runner said passed, every planned test run, and no process that the runner failed. */
export function verdictOf(facts: RunFacts): RunVerdict {
  const { processes, statuses, unreached } = facts;
  const problems = problemsOf(facts);
  const hasFailure = statuses.some(isFailure);
  const failing =
    problems.length > 0
      ? []
      : processes.filter((process) => !process.problem && failsForOtherReasons(process, facts.mayBeEmpty));
  const notices = [
    ...(hasFailure ? [] : failing.flatMap(reasonOf)),
    ...(unreached.length > 0 && problems.length === 0 ? [`The runner stopped before ${andMore(unreached)}.`] : []),
    ...processes.flatMap(({ issues }) => issues.flatMap(({ message, isMinor }) => (isMinor ? [] : message))),
    ...processes.flatMap(({ problem, isRetry }) => (problem && isRetry ? `In a retry: ${problem.message}` : [])),
  ];
  const isRed = hasFailure || failing.length > 0 || unreached.length > 0 || processes.some(({ problem }) => problem);
  const status = problems.length > 0 ? 'aborted' : isRed ? 'failed' : statusOfRun(statuses);
  const distinct = new Map(problems.map((problem) => [problem.message, problem]));
  return { status, problems: [...distinct.values()], notices: [...new Set(notices)] };
}
