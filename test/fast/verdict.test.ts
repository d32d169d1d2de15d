import { expect, test } from 'vitest';
import { verdictOf } from '../../server/run/results/verdict';

const process = (exitCode, statuses, more = {}) => ({
  exitCode,
  statuses,
  issues: [],
  testsElsewhere: 0,
  lastWords: '',
  ...more,
});
const warning = { issues: [{ message: 'Class Odd was not found', isMinor: false }] };
const run = (processes, more = {}) => ({
  obstacles: [],
  isStopped: false,
  mayBeEmpty: false,
  processes,
  statuses: processes.flatMap(({ statuses }) => statuses),
  unreached: [],
  missing: [],
  ...more,
});
/** A first process with a failure, and a retry in which that test passes. */
const forgiven = (first, more = {}) =>
  run([process(1, ['passed', 'failed'], first), process(0, ['passed'], { isRetry: true })], {
    statuses: ['passed', 'passed'],
    ...more,
  });

test.each([
  ['every test passed', run([process(0, ['passed'])]), 'passed', undefined],
  ['a test failed', run([process(1, ['passed', 'failed'])]), 'failed', undefined],
  ['a test failed, though the runner exits with 0', run([process(0, ['failed'])]), 'failed', undefined],
  ['every test was skipped', run([process(0, ['skipped'])]), 'skipped', undefined],
  ['the runner fails on a risky test', run([process(1, ['passed', 'risky'])]), 'failed', /status risky/],
  ['the runner fails on a warning of its own', run([process(1, ['passed'], warning)]), 'failed', /Class Odd/],
  ['the runner warns and passes', run([process(0, ['passed'], warning)]), 'passed', /Class Odd/],
  [
    'a shutdown function fails the process',
    run([process(1, ['passed'], { lastWords: '3 deprecations' })]),
    'failed',
    /3 deprecations/,
  ],
  [
    'the runner fails on a deprecation of its own',
    run([process(1, ['passed'], { issues: [{ message: 'old', isMinor: true }] })]),
    'failed',
    /old/,
  ],
  ['PHP ended early with 0', run([process(0, ['passed'], { problem: 'PHP ended early' })]), 'aborted', /ended early/],
  [
    'the runner stopped at a skipped test',
    run([process(0, ['passed', 'skipped'])], { unreached: ['A::b'] }),
    'failed',
    /stopped before A::b/,
  ],
  ['a chosen test was not there', run([process(0, ['passed'])], { missing: ['A::b'] }), 'aborted', /did not run A::b/],
  ['no test ran', run([process(0, [])]), 'aborted', /No tests executed/],
  ['no test ran, for a reason', run([process(1, [], warning)]), 'aborted', /No tests executed: Class Odd/],
  ['nothing was affected', run([], { mayBeEmpty: true }), 'skipped', undefined],
  ['nothing was affected, which the runner fails', run([process(1, [])], { mayBeEmpty: true }), 'skipped', undefined],
  [
    'nothing was affected, but a file is broken',
    run([process(1, [], warning)], { mayBeEmpty: true }),
    'failed',
    /Class Odd/,
  ],
  ['one project could not start', run([process(0, ['passed'])], { obstacles: ['No runner'] }), 'aborted', /No runner/],
  ['the user stopped it', run([process(0, ['passed'])], { isStopped: true }), 'aborted', /stopped/],
  [
    'one worker found nothing left',
    run([process(0, ['passed'], { isWorker: true }), process(1, [], { isWorker: true })]),
    'passed',
    undefined,
  ],
  ['every test fell to other shards', run([process(1, [], { testsElsewhere: 3 })]), 'skipped', undefined],
  ['a retry passed', forgiven({ failsOtherwise: false }), 'passed', undefined],
  [
    'a retry passed, but the runner fails for more',
    forgiven({ failsOtherwise: true, ...warning }),
    'failed',
    /Class Odd/,
  ],
  [
    'a retry passed, and the runner only warned',
    forgiven({ failsOtherwise: false, ...warning }),
    'passed',
    /Class Odd/,
  ],
  ['a retry passed, and a runner that cannot be asked warned', forgiven(warning), 'failed', /Class Odd/],
  [
    'a retry passed, but the first run stopped at its failure',
    forgiven({ failsOtherwise: false }, { unreached: ['A::b'] }),
    'failed',
    /stopped before/,
  ],
  [
    'a retry passed, but the first process crashed at its end',
    forgiven({ failsOtherwise: false, exitCode: 139 }),
    'failed',
    /exit code 139/,
  ],
])('when %s', (_, facts, status, reason) => {
  const verdict = verdictOf(facts);
  expect(verdict.status).toBe(status);
  expect([...verdict.problems, ...verdict.notices].join('\n')).toMatch(reason ?? /^$/);
});
