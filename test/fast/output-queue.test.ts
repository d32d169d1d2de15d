import { expect, test } from 'vitest';
import { OutputQueue } from '../../server/run/exec/processes/output-queue';

function queued() {
  const lines = [];
  const queue = new OutputQueue((line, stream) => lines.push(`${stream} ${line}`));
  return { lines, queue, end: () => new Promise((resolve) => queue.end(resolve)) };
}

test('lines are handled later, in the order in which they were completed, and an unfinished one at the end', async () => {
  const { lines, queue, end } = queued();
  queue.add('one\ntw', 'stdout');
  queue.add('error\n\n', 'stderr');
  queue.add('o\nrest', 'stdout');
  expect(lines).toEqual([]);
  await end();
  expect(lines).toEqual(['stdout one', 'stderr error', 'stderr ', 'stdout two', 'stdout rest']);
});

test('no more than 4 MiB wait, and none of it is lost', async () => {
  const { lines, queue, end } = queued();
  for (let count = 0; count < 10; count++) queue.add(`${'x'.repeat(1024 * 1024 - 1)}\n`, 'stdout');
  expect(lines).toHaveLength(6);
  await end();
  expect(lines).toHaveLength(10);
});
