import { type Outcome, type Result, type Status, statuses } from '../run/result';

export const icons: Record<Status, string> = {
  passed: '✓',
  skipped: '↷',
  incomplete: '…',
  risky: '!',
  warning: '!',
  failed: '✗',
  errored: '✗',
  aborted: '✗',
};

const longestValue = 2000;

export function formatDuration(ms: number): string {
  return ms < 1000 ? `${ms} ms` : `${(ms / 1000).toFixed(1)} s`;
}

export function nameOf({ id, dataSet }: Result): string {
  return dataSet === undefined ? id : `${id} with data set ${dataSet}`;
}

export function explain({ message, comparison, status }: Result): string {
  const cut = (text: string): string => (text.length > longestValue ? `${text.slice(0, longestValue)}…` : text);
  const text = cut(message) || `The test's status is "${status}".`;
  return comparison ? `${text}\nExpected: ${cut(comparison.expected)}\nActual:   ${cut(comparison.actual)}` : text;
}

export function countsOf(results: readonly Result[]): Partial<Record<Status, number>> {
  const counts = statuses
    .toReversed()
    .map((status) => [status, results.filter((result) => result.status === status).length] as const);
  return Object.fromEntries(counts.filter(([, count]) => count > 0));
}

export function summarise({ results }: Outcome): string {
  return (
    Object.entries(countsOf(results))
      .map(([status, count]) => `${count} ${status}`)
      .join(', ') || 'no tests ran'
  );
}

/** Every result that did not pass, then what the runner said besides, then the totals. */
export function describeOutcome(outcome: Outcome, pathOf: (path: string) => string): string {
  const details = outcome.results
    .filter(({ status }) => status !== 'passed')
    .map((result) => {
      const at = result.location ? `\nat ${pathOf(result.location.file)}:${result.location.line}` : '';
      return `${icons[result.status]} ${nameOf(result)} (${result.status})\n${`${explain(result)}${at}`.replace(/^/gm, '    ')}\n`;
    });
  return `${[...details, ...outcome.notices, ...outcome.problems, `Tests: ${summarise(outcome)}`].join('\n')}\n`;
}
