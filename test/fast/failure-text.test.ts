import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ClosingMessages } from '../../server/lsp/run/view/closing-message';
import { fullName } from '../../server/model/test';
import { differenceOf } from '../../server/report/failure/difference';
import {
  diagnosticMessageOf,
  headlineOf,
  messageOf,
  wholeExplanationOf,
} from '../../server/report/failure/explanation';
import { shortened, textLimits } from '../../server/report/failure/shorten';
import { inProcess } from '../support/in-process';

const failed = (message, more = {}) => ({
  id: 'ATest::testA',
  dataSet: undefined,
  testFile: '/p/tests/ATest.php',
  status: 'failed',
  durationMs: 1,
  message,
  stack: [],
  ...more,
});
const same = 'Failed asserting that two values are the same.';
const compared = (expected, actual) => failed(same, { comparison: { expected, actual } });
const page = '<li>an item</li>\\n\n'.repeat(400);
const numbered = (count, line = (n) => `    ${n} => 'value ${n}',`) => Array.from({ length: count }, (_, n) => line(n));

test.each([
  [
    'a page that lacks a word',
    failed(`Failed asserting that '${page}' [ASCII](length: 6800) contains "Checkout" [ASCII](length: 8).`),
    `Failed asserting that '<li>an item</li> <li>an…' contains "Checkout".`,
  ],
  [
    'a first line that breaks off',
    failed('Unable to find JSON: \n\n[{\n    "a": 1\n}]\n\nwithin the response.'),
    'Unable to find JSON: [{ "a": 1 }] within the response.',
  ],
  [
    'an argument of the wrong type',
    failed(
      'TypeError: App\\Cart::add(): Argument #1 ($n) must be of type int, string given, called in /p/a.php on line 3',
    ),
    'TypeError: Cart::add(): Argument #1 ($n) must be of type int, string given',
  ],
  ["the user's own message", failed('The cart is empty\nFailed asserting that false is true.'), 'The cart is empty'],
  ['two short values', compared("'a'", "'b'"), `${same} Expected 'a', got 'b'.`],
  ['an added line', compared('[\n1,\n]', '[\n1,\n2,\n]'), `${same} Did not expect 2.`],
  ['a lost line', compared('[\n1,\n2,\n]', '[\n1,\n]'), `${same} Missing 2.`],
  [
    'values that the message has',
    failed('Failed asserting that 2 matches expected 1.', { comparison: { expected: '1', actual: '2' } }),
    'Failed asserting that 2 matches expected 1.',
  ],
  [
    'the exception behind a response',
    failed('Expected 200 but received 500.', { causes: [{ message: 'DomainException: no rate', stack: [] }] }),
    'Expected 200 but received 500. DomainException: no rate',
  ],
])('the headline of %s', (_, result, headline) => {
  expect(headlineOf(result)).toBe(headline);
});

test.each([
  ['far down a long list', numbered(5000).join('\n'), numbered(5000).with(4900, 'ODD').join('\n')],
  ['far into one line', `${'x'.repeat(9000)}EVEN${'y'.repeat(9000)}`, `${'x'.repeat(9000)}ODD${'y'.repeat(9000)}`],
  ['far into one of several lines', `a\n${'x'.repeat(9000)}EVEN\nb`, `a\n${'x'.repeat(9000)}ODD\nb`],
  ['in every line', numbered(3000).join('\n'), numbered(3000, (n) => `ODD ${n}`).join('\n')],
])('a difference %s is in a short diagnostic, and the whole is kept for logs', (_, expected, actual) => {
  const { workspace, root } = inProcess('11.5', {});
  const brief = diagnosticMessageOf(workspace.projects.around(root), compared(expected, actual));
  const [headline, ...rest] = brief.split('\n');
  expect([headline.includes('ODD'), rest.join().includes('ODD'), brief.length < 2000]).toEqual([true, true, true]);
  expect(wholeExplanationOf(compared(expected, actual))).toBe(`${same}\nExpected: ${expected}\nActual:   ${actual}`);
});

test('a difference has two lines of context, and marks what it leaves out', () => {
  const lines = numbered(20, String);
  const comparison = { expected: lines.join('\n'), actual: lines.with(4, 'x').with(15, 'y').join('\n') };
  expect(differenceOf(comparison, textLimits.diagnostic).slice(2).join('|')).toBe(
    ' …| 2| 3|-4|+x| 5| 6| …| 13| 14|-15|+y| 16| 17| …',
  );
});

test('shortening keeps within its length and parts no character', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary', size: 'medium' }), fc.integer({ min: 2, max: 40 }), (text, most) => {
      expect([shortened(text, most).length <= most, shortened(text, most).isWellFormed()]).toEqual([true, true]);
    }),
  );
});

test.each([
  ['"two"', 'it with data set "two"'],
  ['dataset "two"', 'it with dataset "two"'],
  ['data set "two"', 'it with data set "two"'],
  ['(1, 2)', 'it with data set (1, 2)'],
])('the data set %s is called one once', (dataSet, name) => {
  expect(fullName('it', dataSet)).toBe(name);
});

const outcome = (more) => ({
  status: 'passed',
  results: [failed('', { status: 'passed' })],
  problems: [],
  notices: [],
  durationMs: 0,
  ...more,
});
const unsaved = 'CartTest.php has unsaved changes; the saved file was run.';

test('a closing message tells a notice once, and an unsaved file each time', () => {
  const messages = new ClosingMessages(() => '/p');
  const next = () => messages.next(outcome({ notices: ['Every test ran.', unsaved] }), []).text;
  expect([next(), next()]).toEqual([
    '1 passed. Every test ran. CartTest.php is unsaved',
    '1 passed. CartTest.php is unsaved',
  ]);
});

test('a closing message never reads as a pass when the runner failed the run', () => {
  const messages = new ClosingMessages(() => '/p');
  const next = () => messages.next(outcome({ status: 'failed', notices: ['The exit code was 1.'] }), []).text;
  expect([next(), next()]).toEqual(Array(2).fill('run failed, 1 passed. The exit code was 1.'));
});

test('a closing message is one line under 80 columns, and keeps an unsaved file, whatever else it has to say', () => {
  const texts = fc.array(fc.string({ unit: fc.constantFrom('a', ' ', '\n', '漢'), size: 'large' }), { maxLength: 2 });
  const statuses = fc.array(
    fc.constantFrom('passed', 'skipped', 'incomplete', 'risky', 'warning', 'failed', 'errored'),
  );
  fc.assert(
    fc.property(texts, texts, statuses, (messages, notices, all) => {
      const problems = messages.map((message) => ({ kind: 'other', message }));
      const results = all.map((status) => failed('', { status }));
      const given = outcome({ problems, results, notices: [...notices, unsaved] });
      const { text } = new ClosingMessages(() => '/p').next(given, ['60% of lines covered']);
      expect(`phptest: ${text}`.replaceAll('漢', '..')).toMatch(/^(?=.{1,79}$).*CartTest.php is unsaved$/);
    }),
  );
});

test("Symfony's error page is left out where its exception is shown, but not from the whole message", () => {
  const start = 'Failed asserting that the Response is successful.\nHTTP/1.1 500 Internal Server Error';
  const message = `${start}\r\nDate: today\r\n\r\n<html></html>`;
  const withCause = failed(message, { causes: [{ message: 'LogicException: no', stack: [] }] });
  expect(messageOf(withCause, textLimits.terminal)).toBe(start);
  expect(messageOf(withCause, textLimits.whole)).toContain('<html>');
  expect(messageOf(failed(message), textLimits.terminal)).toContain('<html>');
});
