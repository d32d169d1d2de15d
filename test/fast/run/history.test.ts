import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { History } from '../../../server/run/history/history';
import { scratchFolder } from '../../support/project';

const testFile = '/app/ATest.php';
const ran = (id, status) => ({ testFile, id, isWhole: true, results: [{ result: { status, durationMs: 1 } }] });

function afterWholeRun() {
  vi.stubEnv('XDG_CACHE_HOME', scratchFolder());
  onTestFinished(() => vi.unstubAllEnvs());
  const history = new History('/app');
  const at = Date.now();
  history.record(
    at,
    Array.from({ length: 1000 }, (_, n) => ran(`test${n}`, 'failed')),
  );
  return { history, at, wholeRunFile: readdirSync(history.folder)[0] };
}

test('many reruns are joined without rewriting the results of the whole suite', () => {
  const { history, at, wholeRunFile } = afterWholeRun();
  for (let n = 1; n <= 70; n++)
    history.record(at + n, [ran(`test${n % 30}`, n > 60 ? 'failed' : 'passed')], { kind: n });
  expect(readdirSync(history.folder)).toContain(wholeRunFile);
  expect(readdirSync(history.folder).length).toBeLessThanOrEqual(20);
  const reread = new History('/app').sync();
  expect(reread.failures).toHaveLength(980);
  expect(reread.last).toEqual({ at: at + 70, request: { kind: 70 } });
});

test('clearing the results lasts when it is joined with later reruns', () => {
  const { history } = afterWholeRun();
  history.clear();
  for (let n = 1; n <= 30; n++) history.record(Date.now() + n, [ran('test0', 'failed')]);
  expect(new History('/app').sync().failures.map(({ id }) => id)).toEqual(['test0']);
});

test('once the reruns have outgrown a quarter of it, the whole history is written again', () => {
  const { history, at, wholeRunFile } = afterWholeRun();
  const before = statSync(join(history.folder, wholeRunFile)).size;
  for (let n = 1; n <= 20; n++)
    history.record(
      at + n,
      Array.from({ length: 100 }, (_, index) => ran(`test${index}`, 'passed')),
    );
  const [name, ...others] = readdirSync(history.folder);
  expect([name === wholeRunFile, others]).toEqual([false, []]);
  expect(statSync(join(history.folder, name)).size).toBeLessThan(1.1 * before);
  expect(new History('/app').sync().failures).toHaveLength(900);
});
