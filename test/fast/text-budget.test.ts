import { expect, test } from 'vitest';
import { ResultTable, withKey } from '../../server/run/results/result-table';

const large = 'x'.repeat(1_000_000);
const note = /^x{1000}\n\[The rest was left out/;

function resultsOf(endings) {
  const table = new ResultTable(() => {});
  for (const [index, { output, ...ending }] of endings.entries()) {
    const participant = withKey({
      id: `test${index}`,
      testFile: 'a',
      selector: { path: 'a' },
      findTest: () => undefined,
    });
    if (output) table.addOutput(participant, output);
    table.record(participant, { message: '', stack: [], ...ending });
  }
  return [...table.results.values()];
}

test('the output of passing tests is cut with a note, and leaves room for that of a failure', () => {
  const results = resultsOf([
    ...Array(100).fill({ status: 'passed', output: large }),
    { status: 'failed', output: large },
  ]);
  expect(results.filter(({ output }) => output === large)).toHaveLength(17);
  expect(results[99]).toMatchObject({ status: 'passed', output: expect.stringMatching(note) });
  expect(results[100].output).toHaveLength(large.length);
});

test('long messages are cut with a note, and a short one after them is whole', () => {
  const failure = { status: 'failed', message: large, comparison: { expected: large, actual: large } };
  const results = resultsOf([...Array(20).fill(failure), { status: 'errored', message: 'short' }]);
  expect(results.slice(19)).toMatchObject([
    { status: 'failed', message: expect.stringMatching(note), comparison: undefined },
    { status: 'errored', message: 'short' },
  ]);
});
