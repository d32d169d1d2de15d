import { projectsAt } from '../index/listing';
import type { Workspace } from '../index/workspace';
import { statOf } from '../project/disk';
import { groupsAllow } from '../project/suites';
import { countsOf, describeOutcome, explain } from '../report/text';
import { runTests } from '../run/run';
import { type Selection, targetsAt } from '../run/selection';
import { existing, Refusal, shown, workingDirectory } from './paths';

export interface RunFlags {
  format: string;
  suite?: string[];
  group?: string[];
  excludeGroup?: string[];
}

function selectionFor(
  workspace: Workspace,
  paths: string[],
  { suite = [], group = [], excludeGroup = [] }: RunFlags,
): Selection {
  if (paths.length === 0)
    return {
      kind: 'suites',
      projects: projectsAt(workspace, workingDirectory),
      suites: suite,
      groups: group,
      excludedGroups: excludeGroup,
    };
  if (suite.length > 0) throw new Refusal('Give either paths or --suite, not both.');
  const targets = paths.flatMap((written) => {
    const [, path = written, line] = (statOf(written) ? undefined : /^(.*):(\d+)$/s.exec(written)) ?? [];
    return targetsAt(workspace, existing(path), line === undefined ? undefined : Number(line) - 1);
  });
  return { kind: 'targets', targets: targets.filter(({ test }) => groupsAllow(test.groups, group, excludeGroup)) };
}

export async function run(
  workspace: Workspace,
  paths: string[],
  flags: RunFlags,
  runnerArguments: string[],
): Promise<number> {
  const outcome = await runTests(workspace, selectionFor(workspace, paths, flags), {
    signal: new AbortController().signal,
    runnerArguments,
  });
  const { status, problems, notices } = outcome;
  if (flags.format === 'json') {
    const results = outcome.results.map((result) => ({
      id: result.id,
      dataSet: result.dataSet ?? null,
      status: result.status,
      durationMs: result.durationMs,
      message: result.status === 'passed' ? '' : explain(result),
      file: shown(result.location?.file ?? result.testFile),
      line: result.location?.line ?? 1,
    }));
    process.stdout.write(
      `${JSON.stringify({ results, summary: { status, counts: countsOf(outcome.results), problems, notices } })}\n`,
    );
    for (const problem of problems) console.error(`phptest-ls: ${problem}`);
  } else process.stdout.write(describeOutcome(outcome, shown));
  return status === 'aborted' ? 2 : status === 'failed' ? 1 : 0;
}
