import { expect, test } from 'vitest';
import { keptOf, mostKeptOfOneFile } from '../../server/report/import/keeping';

const resultsOf = (testFile, id, count, statusOf) =>
  Array.from({ length: count }, (_, n) => ({ testFile, id, dataSet: `#${n}`, status: statusOf(n) }));

test('of a file with too many results the worst are kept, and a failure that is left out marks its whole test', () => {
  const { shown, remembered } = keptOf([
    resultsOf('big', 'late failure', mostKeptOfOneFile, (n) => (n === mostKeptOfOneFile - 1 ? 'failed' : 'passed')),
    resultsOf('big', 'all failed', mostKeptOfOneFile, () => 'failed'),
    resultsOf('small', 'few', 3, () => 'passed'),
  ]);
  expect(shown.length).toBe(mostKeptOfOneFile + 3);
  expect(shown[0]).toMatchObject({ id: 'late failure', status: 'failed' });
  expect(remembered.filter(({ dataSet }) => dataSet === undefined)).toMatchObject([
    { id: 'all failed', status: 'failed' },
  ]);
});
