// What several recorded runs say together: which are kept, which results are current, and which tests must run again.
import { describe, expect, test } from 'vitest';
import { access } from '../../../server/changes/access';
import { affectedTests } from '../../../server/changes/affected';
import { differingConditions, testKey } from '../../../server/changes/evidence';
import { changesReaching, hasPassedIn, isResultCurrent } from '../../../server/changes/outdated';
import { executorsOf, firstLoadersOf } from '../../../server/changes/related';
import { latestWholeRunsOf, runsWorthKeeping } from '../../../server/changes/storage/retention';

const keyOf = (id) => testKey({ file: 'T.php', id });

/** A test is a letter, with `!` if it failed and `~` if only some of its data sets ran. `driver` says that the run had one. */
function runsOf(...descriptions) {
  return descriptions.map((description, index) => {
    const [words, more] = [description].flat();
    const tests = words.split(' ').filter((word) => word !== 'driver');
    return {
      at: index + 1,
      conditions: { PHP: '8.3' },
      hasDriver: words.includes('driver'),
      files: new Map(),
      executions: [],
      groups: [],
      tests: tests.map((word, process) => ({
        file: 'T.php',
        id: word.replace(/[!~]/g, ''),
        isWhole: !word.includes('~'),
        hasPassed: !word.includes('!'),
        process,
        loaded: 7,
        groups: [0],
      })),
      ...more,
    };
  });
}
const otherPhp = { conditions: { PHP: '8.4' } };
const times = (runs) => runs.map(({ at }) => at);

/** A run's `since` gives each file that has changed since, and the tests that this reaches. */
function changesWith(...descriptions) {
  const reachSince = ({ since = {} }) =>
    Object.entries(since).map(([name, ids]) => ({
      change: { name },
      isUnsaved: name === 'unsaved',
      reasonFor: ({ id }) => (ids.includes(id) ? 'file' : undefined),
    }));
  return { store: { runs: runsOf(...descriptions) }, isCurrent: () => true, reachSince };
}

test('conditions differ in what either has alone, and in what they have with other values', () => {
  expect(differingConditions({ a: '1', b: '1', c: '1' }, { b: '1', c: '2', d: '1' })).toEqual(['a', 'c', 'd']);
});

test.each([
  [['a', 'a', 'b'], [2]],
  [['a', 'a~'], [1]],
  [['a', 'a a~'], [1]],
  [['a driver', 'a driver'], [2]],
  [
    ['a driver', 'a driver', 'b driver', 'a'],
    [4, 2],
  ],
  [['b'], []],
])('of the runs %j, these decide about test a: %j', (descriptions, expected) => {
  expect(times(latestWholeRunsOf(keyOf('a'), runsOf(...descriptions)))).toEqual(expected);
});

test('a test has passed in a run only if it did in every process', () => {
  const [run] = runsOf('a a! b');
  expect(['a', 'b', 'c'].map((id) => hasPassedIn(run, keyOf(id)))).toEqual([false, true, false]);
});

describe('the runs that are kept', () => {
  test.each([
    ['a run that a later one replaces goes', ['a b', 'a b c', 'c'], [3, 2]],
    ['several can replace one', ['a b', 'a', 'b'], [3, 2]],
    ['some data sets replace nothing', ['a', 'a~'], [2, 1]],
    ['a run with no driver does not replace one with a driver', ['a driver', 'a'], [2, 1]],
    ['a run with a driver replaces both kinds', ['a', 'a driver', 'a driver'], [3]],
    ['a run under other conditions replaces nothing', ['a', ['a', otherPhp]], [2, 1]],
    ['the latest comes first, and then the larger', ['a b', 'c d e', 'f', 'g'], [4, 2, 1, 3]],
    ['other conditions than the latest count for less', ['a b', ['c d e', otherPhp], 'f', 'g'], [4, 1, 3, 2]],
    ['unless they have far more tests', ['a', ['b c d', otherPhp], 'e'], [3, 2, 1]],
  ])('%s', (_, descriptions, expected) => {
    expect(times(runsWorthKeeping(runsOf(...descriptions)))).toEqual(expected);
  });

  test('are at most 30', () => {
    const kept = runsWorthKeeping(runsOf(...Array.from({ length: 35 }, (_, index) => `t${index}`)));
    expect([kept.length, kept.at(-1).at]).toEqual([30, 6]);
  });

  const withFiles = (size) => ({ files: { size } });
  const withFunctions = (length) => ({ executions: [{ functions: { length } }] });
  const withGroups = (length) => ({ groups: [{ length }] });

  test.each([
    ['files', withFiles(266_664), withFiles(266_665)],
    ['functions', withFunctions(799_993), withFunctions(799_994)],
    ['groups', withGroups(8 * 799_994), withGroups(8 * 799_995)],
  ])('fit in 800,000 entries, of which %s take their share', (_, fitting, tooLarge) => {
    expect(times(runsWorthKeeping(runsOf(['a', fitting], 'b')))).toEqual([2, 1]);
    expect(times(runsWorthKeeping(runsOf('c', ['a', tooLarge], 'b')))).toEqual([3, 1]);
  });

  test('include the latest, however large', () => {
    expect(times(runsWorthKeeping(runsOf('a', ['b', withFiles(300_000)])))).toEqual([2]);
  });
});

const reachesA = { since: { 'Cart.php': 'a' } };

describe('a result', () => {
  const isCurrent = (changes, at, counts = () => true) => isResultCurrent(changes, keyOf('a'), at, counts);

  test.each([
    ['nothing has changed', ['a'], true],
    ['a change reaches other tests', [['a b', { since: { 'Cart.php': 'b' } }]], true],
    ['a change reaches its test', [['a', reachesA]], false],
    ['its run is not recorded', ['a', 'b'], false],
    ['an earlier pass with a driver rules the change out', ['a driver', ['a', reachesA]], true],
    [
      'the change reaches that pass too',
      [
        ['a driver', reachesA],
        ['a', reachesA],
      ],
      false,
    ],
    ['the earlier run failed', ['a! driver', ['a', reachesA]], false],
    ['the earlier run had no driver', ['a', ['a~', reachesA]], false],
    [
      'the earlier run was under other conditions',
      [
        ['a driver', otherPhp],
        ['a', reachesA],
      ],
      false,
    ],
    ['it is a failure, which an earlier pass says nothing about', ['a driver', ['a!', reachesA]], false],
    ['its own run had a driver', ['a driver', ['a~ driver', reachesA]], false],
  ])('where %s', (_, descriptions, expected) => {
    expect(isCurrent(changesWith(...descriptions), descriptions.length)).toBe(expected);
  });

  test('is judged by its own run, and not by a later one', () => {
    expect(isCurrent(changesWith(['a', reachesA], 'a'), 1)).toBe(false);
  });

  test('is not current until the files have been looked at', () => {
    expect(isCurrent({ ...changesWith('a'), isCurrent: () => false }, 1)).toBe(false);
  });

  test('is current if the changes that reach it do not count', () => {
    expect(isCurrent(changesWith(['a', reachesA]), 1, () => false)).toBe(true);
  });
});

test('a test that a run does not have is taken to have started processes, and so to see any code', () => {
  const asked = [];
  const reach = { reasonFor: (one) => asked.push(one) && 'unseen' };
  expect([...changesReaching({ reachSince: () => [reach] }, runsOf('b')[0], keyOf('a'))]).toEqual([
    { reach, reason: 'unseen' },
  ]);
  expect(asked).toMatchObject([{ file: 'T.php', id: 'a', process: -1, groups: [], access: access.startsProcesses }]);
});

describe('the affected tests', () => {
  const affected = (...descriptions) => affectedTests(changesWith(...descriptions), { PHP: '8.3' });
  const summary = ({ tests }) =>
    [...tests.values()]
      .map(({ test, hasPassed, reachedBy }) =>
        [test.id + (hasPassed ? '' : '!'), ...reachedBy.map(({ reach }) => reach.change.name)].join(' '),
      )
      .join(', ');
  const reachesTill = { since: { 'Till.php': 'a' } };

  test.each([
    ['each is judged by its latest run', [['a b! c', reachesA], 'a c!'], 'a, c!, b!'],
    ['a change reaches some', [['a b', reachesA]], 'a Cart.php, b'],
    ['unsaved text does not count', [['a', { since: { unsaved: 'a' } }]], 'a'],
    ['one that never ran whole is not known', ['a~ b b~'], ''],
    ['a run of some data sets is passed over', [['a', reachesA], 'a~'], 'a Cart.php'],
    ['an earlier pass with a driver rules a change out', ['a driver', ['a', reachesA]], 'a'],
    ['a later pass with no driver does too', [['a driver', reachesA], 'a'], 'a'],
    ['an earlier failure does not', ['a! driver', ['a', reachesA]], 'a Cart.php'],
    ['a failure is told its changes too', [['a!', reachesA]], 'a! Cart.php'],
    [
      'the run with a driver gives the reason',
      [
        ['a driver', reachesTill],
        ['a', reachesA],
      ],
      'a Till.php',
    ],
  ])('%s', (_, descriptions, expected) => {
    expect(summary(affected(...descriptions))).toBe(expected);
  });

  test('the latest changes are the saved ones since the last run under these conditions', () => {
    const { latestChanges, otherConditions } = affected(
      ['a', reachesTill],
      ['a', { since: { 'Cart.php': '', unsaved: '' } }],
      ['a', otherPhp],
    );
    expect([latestChanges, otherConditions]).toEqual([[{ name: 'Cart.php' }], undefined]);
  });

  test('with no run under these conditions, it is told how the latest differs', () => {
    const none = { tests: new Map(), latestChanges: [] };
    expect(affected()).toEqual(none);
    const others = [
      ['a', { conditions: {} }],
      ['a', { conditions: { PHP: '8.3', runner: '1' } }],
      ['a', otherPhp],
    ];
    expect(affected(...others)).toEqual({ ...none, otherConditions: ['PHP'] });
  });

  test('how much code a test executed comes from its latest whole run, or else from the files that it loaded', () => {
    const breadth = (...descriptions) => affected(...descriptions).tests.get(keyOf('a')).breadth;
    expect([breadth('a', ['a driver', { groups: [[1, 2]] }], 'a~'), breadth('a')]).toEqual([2, 7]);
  });
});

describe('the tests that executed a function', () => {
  const executing = (file, name) => ({ executions: [{ file, functions: [name] }], groups: [[0]] });
  const size = executing('Cart.php', 'size');

  test.each([
    ['one did', [['a driver', size]], 'a', 'a'],
    ['it executed another', [['a driver', executing('Cart.php', 'label')]], '', 'a'],
    ['it executed a namesake', [['a driver', executing('Till.php', 'size')]], '', 'a'],
    ['it no longer does', [['a driver', size], 'a driver'], '', 'a'],
    ['it has since failed, perhaps on its way there', [['a driver', size], 'a a! driver'], 'a', 'a'],
    ['it has since run with no driver', [['a driver', size], 'a b'], 'a', 'a'],
    ['only some of its data sets ran', [['a~ driver', size]], 'a', ''],
  ])('when %s', (_, descriptions, executors, knownTests) => {
    const { found, known } = executorsOf(runsOf(...descriptions), 'Cart.php', 'size');
    expect([found.map(({ id }) => id).join(), [...known].map((key) => key.at(-1)).join()]).toEqual([
      executors,
      knownTests,
    ]);
  });
});

test.each([
  [
    'a later test',
    [
      ['c', 3],
      ['a', 1],
      ['b', 2],
    ],
    ['b'],
  ],
  [
    'the first test, which also stands for the bootstrap',
    [
      ['a', 2],
      ['b', 3],
    ],
    [],
  ],
  [
    'the first test of a process that ran one file',
    [
      ['a', 2],
      ['a', 3],
    ],
    ['a'],
  ],
  ['no test, since they had all ended', [['a', 1]], []],
  [
    'a test beside those of a process that did not load it',
    [
      ['a', 1],
      ['b', 1, 1],
      ['c', 2, 1],
      ['d', 3],
    ],
    ['d'],
  ],
])('with no driver, a file that was first loaded by %s', (_, loads, expected) => {
  const tests = loads.map(([id, loaded, process = 0]) => ({ file: id, id, loaded, process }));
  const run = { processes: [['boot.php', 'Cart.php', 'Till.php'], ['boot.php']], tests };
  expect(firstLoadersOf([run, run], 'Cart.php').map(({ id }) => id)).toEqual(expected);
});
