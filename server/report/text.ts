// The words and signs that every report uses.
import { diffLines } from 'diff';
import type { Workspace } from '../index/workspace';
import { isFailure, type Outcome, type Result, type Status } from '../model/result';
import { fullName, type Test } from '../model/test';
import { statuses } from '../project/codes';
import type { Settings } from '../project/settings';

const defaultIcons: Record<Status | 'flaky', string> = {
  passed: '✓',
  flaky: '≈',
  skipped: '↷',
  incomplete: '…',
  risky: '!',
  warning: '!',
  failed: '✗',
  errored: '✗',
  aborted: '✗',
};

const longestValue = 2000;

export function iconOf(status: Status | 'flaky', { icons }: Settings): string {
  return icons?.[status] ?? defaultIcons[status];
}

/** The status, but for a pass on a retry. */
export function wordFor({ status, flaky }: Pick<Result, 'status' | 'flaky'>): Status | 'flaky' {
  return flaky ? 'flaky' : status;
}

export function toneOf(word: Status | 'flaky'): 'good' | 'doubtful' | 'bad' {
  return word === 'passed' ? 'good' : word !== 'flaky' && isFailure(word) ? 'bad' : 'doubtful';
}

export function formatDuration(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

export function nameOf({ id, dataSet }: Result): string {
  return fullName(id, dataSet);
}

export function cut(text: string): string {
  return text.length > longestValue ? `${text.slice(0, longestValue)}…` : text;
}

export function messageOf({ message, status, flaky }: Result): string {
  return (flaky ? 'Passed only on a retry. ' : '') + (cut(message) || `The test's status is "${status}".`);
}

export function explain(result: Result): string {
  const { comparison } = result;
  return (
    messageOf(result) +
    (comparison ? `\nExpected: ${cut(comparison.expected)}\nActual:   ${cut(comparison.actual)}` : '')
  );
}

/** The lines of a failed comparison, each starting with `-`, `+` or a space. */
export function diffOf({ comparison }: Result): string[] {
  if (!comparison) return [];
  const [expected, actual] = [`${comparison.expected}\n`, `${comparison.actual}\n`];
  const changes = diffLines(expected, actual, { maxEditLength: 500 }) ?? [
    { value: expected, removed: true, added: false },
    { value: actual, added: true, removed: false },
  ];
  const lines = changes.flatMap(({ value, added, removed }) =>
    value
      .slice(0, -1)
      .split('\n')
      .map((line) => (added ? '+' : removed ? '-' : ' ') + cut(line)),
  );
  const near = lines.filter((_, index) =>
    lines.slice(Math.max(index - 3, 0), index + 4).some((line) => line[0] !== ' '),
  );
  return ['--- Expected', '+++ Actual', ...near.slice(0, 200)];
}

export function countsOf(results: readonly Result[]): Partial<Record<Status, number>> {
  const counts = statuses
    .toReversed()
    .map((status) => [status, results.filter((result) => result.status === status).length] as const);
  return Object.fromEntries(counts.filter(([, count]) => count > 0));
}

export function summarise({ results }: Pick<Outcome, 'results'>): string {
  const flaky = results.filter((result) => result.flaky).length;
  const counts = Object.entries(countsOf(results)).map(([status, count]) => `${count} ${status}`);
  return (counts.join(', ') || 'no tests ran') + (flaky > 0 ? ` (${flaky} flaky)` : '');
}

/** The class of a result, or the file of a Pest test, and its name there. */
export function partsOf({ id }: Result): { owner: string; name: string } {
  const split = id.indexOf('::');
  return split < 0 ? { owner: id, name: id } : { owner: id.slice(0, split), name: id.slice(split + 2) };
}

export function byOwner(results: readonly Result[]): Map<string, Result[]> {
  const owners = new Map<string, Result[]>();
  for (const result of results) {
    const held = owners.get(partsOf(result).owner) ?? [];
    held.push(result);
    owners.set(partsOf(result).owner, held);
  }
  return owners;
}

/** Gives the TestDox sentence of each result. */
export function sentences(workspace: Workspace): (result: Result) => string {
  const files = new Map<string, Map<string, Test>>();
  return (result) => {
    const { testFile, id, dataSet } = result;
    if (!files.has(testFile))
      files.set(testFile, new Map(workspace.testsIn(testFile).tests.map((test) => [test.id, test])));
    return fullName(files.get(testFile)?.get(id)?.sentence() ?? partsOf(result).name, dataSet);
  };
}
