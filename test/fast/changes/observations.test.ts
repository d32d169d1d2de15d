// What is noted of the events of a process.
import { expect, test } from 'vitest';
import { Observations } from '../../../server/changes/observations';

function observed(...events) {
  const told = [];
  const observations = new Observations(
    (remote) => remote.replace('/app', '/local'),
    (paths) => told.push(paths),
  );
  const process = observations.addProcess();
  for (const event of events) process.handle(event);
  return { observations, process, told };
}
const loaded = (files, views = {}) => ({ type: 'loaded', files, views });
const executed = (phase, sets, added = []) => ({ type: 'executed', phase, sets, added });

test('paths are made local, and a compiled view stands for its source', () => {
  const { observations, process, told } = observed(
    loaded(['/app/boot.php']),
    loaded(['/app/cache/1.php', '/app/Cart.php'], { '/app/cache/1.php': '/app/a.blade.php' }),
    executed('test', [0], [['/app/cache/1.php', '1,2']]),
    { type: 'copy', hashes: { '/app/Cart.php': 'abc' } },
  );
  expect(told).toEqual([['/local/boot.php'], ['/local/a.blade.php', '/local/Cart.php']]);
  expect(observations.processes).toEqual([process]);
  expect(process).toMatchObject({
    loaded: told.flat(),
    earlyCount: 1,
    hasDriver: false,
    lostLoadedFiles: false,
    bootstrap: [],
    lineSets: [{ path: '/local/a.blade.php', lines: '1,2' }],
    copyHashes: new Map([['/local/Cart.php', 'abc']]),
  });
});

test('the data sets of a test are noted as one test, with what ran before and in each', () => {
  const { process } = observed(executed('bootstrap', [0]), executed('lasting', [9]));
  const selector = { path: '/local/ATest.php', name: 'testA' };
  for (const [index, dataSet] of ['#0', '#1'].entries()) {
    const named = { id: 'a', selector: { ...selector, dataSet }, place: { file: '/local/Base.php' } };
    process.handle(executed('between', [1 + index]));
    process.started(named);
    for (const event of [loaded([dataSet]), executed('test', [3 + index]), executed('lasting', [5])])
      process.handle(event);
    process.ended(named);
  }
  process.started({ id: 'b', selector: { ...selector, name: 'testB' } });
  const [first, second] = process.tests.values();
  const ran = { loaded: 2, before: [1, 2], own: new Set([3, 4]), lasting: [5] };
  expect(first).toEqual({ id: 'a', selector, writtenIn: '/local/Base.php', hasDataSets: true, ...ran });
  expect(second).toMatchObject({ writtenIn: selector.path, hasDataSets: false, loaded: 0, before: [], lasting: [] });
});

test.each([
  [['dumps'], { hasDriver: true, lostLoadedFiles: false }],
  [['recording', 'dumps'], { hasDriver: false, lostLoadedFiles: false }],
  [['loadedFiles', 'dumps'], { hasDriver: false, lostLoadedFiles: true }],
])("once the reporter's %j have stopped working, the process has %j", (extras, expected) => {
  const { process } = observed(executed('bootstrap', []));
  for (const extra of extras) process.lose(extra);
  expect(process).toMatchObject(expected);
});

test('what a test has loaded is unknown until its last data set has ended', () => {
  const { process } = observed(loaded(['/app/a.php']));
  const named = { id: 'A', selector: { path: '/local/a.php', name: 'A', dataSet: '#0' } };
  const countAfter = (hasMoreDataSets) => {
    process.ended(named, hasMoreDataSets);
    return [...process.tests.values()].map((one) => one.loaded);
  };
  expect([countAfter(true), countAfter(undefined), countAfter(true)]).toEqual([[0], [1], [0]]);
});
