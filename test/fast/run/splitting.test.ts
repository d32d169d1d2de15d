// How a run is divided between shards and workers.
import { tmpdir } from 'node:os';
import { describe, expect, test } from 'vitest';
import { assignmentOfShard, workerJobs } from '../../../server/run/plan/sharding';
import { splitFor } from '../../../server/run/plan/splitting';

/** Each letter is a test in the file of that name. */
function selectionOf(letters, more = {}) {
  const targets = [...letters].map((letter) => ({ test: { file: `/app/${letter}` } }));
  return { project: { root: '/app' }, shares: [], targets: () => targets, ...more };
}

describe('the number of workers', () => {
  const split = (selection, traits = {}, wish = {}) =>
    splitFor(
      selection,
      { takesReporter: true, ...traits },
      { workers: 3, hasCoverageDriver: async () => true, ...wish },
    );
  const selectors = (...paths) => ({ selectors: paths.map((path) => ({ path })) });
  const suite = selectionOf('abcd');

  test.each([
    ['more files than workers', suite, {}, 3],
    ['fewer files than workers', selectionOf('aab'), {}, 2],
    ['a suite of one known file, which may hold others', selectionOf('a'), {}, 2],
    ['a suite of which no file is known', selectionOf(''), {}, 3],
    ['one worker', suite, { workers: 1 }, undefined],
    ['one worker, asked for on the command line', suite, { workers: 1, forceWorkers: true }, 1],
    ['tests of one file', selectionOf('aa', selectors('/app/a', '/app/a')), {}, undefined],
    ['one file, asked for on the command line', selectionOf('a', selectors('/app/a')), { forceWorkers: true }, 1],
    ['two chosen files', selectionOf('ab', selectors('/app/a', '/app/b')), {}, 2],
    ['a folder', selectionOf('abcd', selectors(tmpdir())), {}, 3],
  ])('for %s', async (_, selection, wish, workers) => {
    expect(await split(selection, {}, wish)).toEqual({ workers });
  });

  test('is left to a launcher that has its own', async () => {
    expect(await split(suite, { startsOwnWorkers: true })).toEqual({});
  });

  test.each([
    [{ takesReporter: false }, 'cannot be split'],
    [{ limitsDeprecations: true }, 'deprecations'],
    [{ writesOtherLogs: true }, '--no-logging'],
    [{ writesOtherLogs: true, skipsConfiguredReports: true }, '--no-logging'],
    [{ writesCoverage: true }, '--no-coverage'],
  ])('is none for a runner with %j, and the user is told why', async (traits, words) => {
    expect(await split(suite, traits)).toEqual({ notice: expect.stringContaining(words) });
  });

  test('does not depend on reports that will not be written', async () => {
    const some = selectionOf('ab', selectors('/app/a', '/app/b'));
    expect(await split(suite, { writesCoverage: true }, { hasCoverageDriver: async () => false })).toEqual({
      workers: 3,
    });
    expect(await split(some, { writesOtherLogs: true, skipsConfiguredReports: true })).toEqual({ workers: 2 });
    expect((await split(some, { writesOtherLogs: true })).workers).toBeUndefined();
  });
});

test('shards get about as many tests each, in whatever order the files were found', () => {
  for (const letters of ['abbccccde', 'edccccbba', 'dbbaecccc'])
    expect(assignmentOfShard(selectionOf(letters), { index: 2, count: 2 })).toEqual({
      index: 2,
      count: 2,
      owners: { c: 1, b: 2, a: 2, d: 2, e: 1 },
      isWorker: false,
    });
});

describe('workers', () => {
  const durationOf = ({ file }) => ({ '/app/a': 5, '/app/b': 900 })[file];

  test('get files by their recorded times, where a new test counts as a slowish one', () => {
    const owners = { b: 1, c: 2, a: 2 };
    expect(workerJobs(selectionOf('abc'), 2, durationOf)).toMatchObject([
      { first: [], shares: [{ index: 1, count: 2, owners, isWorker: true }] },
      { first: [], shares: [{ index: 2, count: 2, owners, isWorker: true }] },
    ]);
  });

  test('share out tests that took no time by their number', () => {
    expect(workerJobs(selectionOf('abbc'), 2, () => 0)[0].shares[0].owners).toEqual({ b: 1, a: 2, c: 2 });
  });

  test('that claim files take the urgent ones first, and then the longest', () => {
    const [job] = workerJobs(selectionOf('abcd', { first: ['/app/d'] }), 2, durationOf, '/claims');
    expect([job.first, job.shares[0].claims]).toEqual([['/app/d', '/app/b', '/app/c', '/app/a'], '/claims']);
  });

  test('of a shard divide only its files', () => {
    const shard = { index: 1, count: 2, owners: { a: 1, b: 2, c: 1 } };
    const [{ shares }] = workerJobs(selectionOf('abc', { shares: [shard] }), 2, durationOf);
    expect(shares.map(({ owners }) => owners)).toEqual([shard.owners, { c: 1, a: 2 }]);
  });
});
