// The words and signs that every report uses.
import type { Workspace } from '../index/workspace';
import { isFailure, type Outcome, type Result, type Status } from '../model/result';
import { fullName, type Test } from '../model/test';
import { shortName } from '../php/names';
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

export function iconOf(status: Status | 'flaky', { icons }: Settings): string {
  return icons?.[status] ?? defaultIcons[status];
}

/** The status, or `flaky` for a test that passed on a retry. */
export function statusLabelOf({ status, flaky }: Pick<Result, 'status' | 'flaky'>): Status | 'flaky' {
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

/** Without the namespace of its class, or the folder of its file. */
export function shortNameOf(result: Result): string {
  const { owner, name } = partsOf(result);
  const shortOwner = shortName(owner).replace(/^.*\//, '');
  return fullName(owner === name ? shortOwner : `${shortOwner}::${name}`, result.dataSet);
}

/** A few names, and how many more there are. */
export function firstNamesOf(results: readonly Result[], most = 3): string {
  const names = results.slice(0, most).map(shortNameOf).join(', ');
  return results.length > most ? `${names} and ${results.length - most} more` : names;
}

/**
 * Whether a result has details to show. A test that was never reached has none, since the run's problem is the reason.
 */
export function hasDetail(result: Result): boolean {
  return statusLabelOf(result) !== 'passed' && !result.isUnreached;
}

export function capitalised(text: string): string {
  return text.replace(/^./, (first) => first.toUpperCase());
}

export function indented(text: string, by = '    '): string {
  return text.replace(/^(?=.)/gm, by);
}

export function countsOf(results: readonly Result[]): Partial<Record<Status, number>> {
  const counts = new Map(statuses.toReversed().map((status) => [status, 0]));
  for (const { status } of results) counts.set(status, (counts.get(status) ?? 0) + 1);
  return Object.fromEntries([...counts].filter(([, count]) => count > 0));
}

export function summarise(
  { results }: Pick<Outcome, 'results'>,
  paint: (word: Status | 'flaky', text: string) => string = (_, text) => text,
): string {
  const flaky = results.filter((result) => result.flaky).length;
  const counts = countsOf(results);
  const parts = statuses
    .toReversed()
    .flatMap((status) => (counts[status] ? paint(status, `${counts[status]} ${status}`) : []));
  return (parts.join(', ') || 'no tests ran') + (flaky > 0 ? ` (${paint('flaky', `${flaky} flaky`)})` : '');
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
