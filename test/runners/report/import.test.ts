import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startClient } from '../../support/client.mjs';
import { annotationVersions, cli, makeProject, passes, phpunit, testClass, writeFiles } from '../../support/project';
import { ok, pest, pestProject } from '../pest/support';

const file = 'tests/ATest.php';
const files = {
  [file]: testClass(
    'ATest',
    `function testPass() ${passes}
     static function rows() { return ['é <1>' => [1], [2]]; }
     /** @dataProvider rows */ function testRows($n) {
       $this->assertSame(2, $n); }`,
  ),
  'tests/BTest.php': testClass(
    'BTest',
    'function testError() { throw new \\Exception("boom"); } function testSkip() { $this->markTestSkipped(); }',
  ),
};

async function imported(root, ...paths) {
  const client = await startClient(root);
  onTestFinished(client.close);
  const outcome = await client.run({ command: 'phptest.importResults', arguments: [{ paths }] });
  const failures = (path) =>
    client
      .diagnostics(path)
      .filter(({ severity }) => severity === 1)
      .map(({ range }) => range.start.line + 1);
  return { client, outcome, failures };
}

test.each(annotationVersions)(
  "the JUnit logs of PHPUnit %s's shards, made at another path, give diagnostics and feed run failed",
  async (version) => {
    const [ci, root] = [makeProject(version, files), makeProject(version, files)];
    for (const name of ['A', 'B']) phpunit(ci, '--log-junit', join(root, `logs/${name}.xml`), `tests/${name}Test.php`);
    const { client, outcome, failures } = await imported(root, 'logs');
    expect(outcome).toMatchObject({
      status: 'failed',
      counts: { passed: 2, failed: 1, errored: 1, skipped: 1 },
      notices: [],
    });
    expect(failures(file)).toEqual([7, 5]);
    expect(client.diagnostics(file)[0].message).toBe('Data set "é <1>": Failed asserting that 1 is identical to 2.');
    expect(await client.run({ command: 'phptest.runFailed' })).toMatchObject({ summary: '1 errored, 1 failed' });
  },
);

test.each([1, 3])("Pest %i's JUnit log is read", async (version) => {
  const root = pestProject(version, {
    [file]: `it('a.b', ${ok});\ntest('rows', fn ($n) =>\nexpect($n)->toBe(1))->with([1, 'k' => 2]);`,
  });
  pest(root, '--log-junit', 'log.xml');
  const { outcome, failures } = await imported(root, 'log.xml');
  expect([outcome.summary, outcome.notices, failures(file)[0]]).toEqual(['1 failed, 2 passed', [], 4]);
});

test.each(['junit', 'tap'])('our own %s is read back', async (format) => {
  const root = makeProject('11.5', files);
  writeFiles(root, { log: cli(root, 'run', '--format', format).stdout });
  expect((await imported(root, 'log')).outcome.counts).toMatchObject({ passed: 2, skipped: 1 });
});

const row = 'App\\ATest::testRows with data set "é <1>"';
const oldJunit = `<?xml version="1.0" encoding="UTF-8"?><testsuites><testsuite name="App\\ATest" file="C:\\ci\\tests\\ATest.php">
  <!-- PHPUnit 4 gives a row no class --><testcase name=" testPass " class="App\\ATest" time="0.1"/>
  <testsuite name="App\\ATest::testRows"><testcase name="testRows with data set &quot;é &lt;1&gt;&quot;" time="0.2">
  <failure type="PHPUnit_Framework_ExpectationFailedException"><![CDATA[${row} (1)\r\nNot two.\r\n\r\nC:\\ci\\tests\\ATest.php:7\r\n]]></failure>
  </testcase></testsuite></testsuite></testsuites>`;
const event = (name, status, more) =>
  JSON.stringify(
    { event: 'test', suite: 's', test: name, status, time: 0.1, trace: [], message: '', ...more },
    null,
    2,
  );

test.each([
  ['old JUnit', oldJunit, 7],
  ['JUnit in UTF-16', Buffer.from(`\ufeff${oldJunit.replace('UTF-8', 'UTF-16')}`, 'utf16le'), 7],
  ['JUnit in Windows-1252', Buffer.from(oldJunit.replace('UTF-8', 'windows-1252'), 'latin1'), 7],
  [
    'old TAP',
    `TAP version 13\nok 1 - App\\ATest::testPass\nnot ok 2 - Failure: ${row} (1)\n  ---\n  message: 'Not two.'\n  severity: fail\n  ...\n1..2\n`,
    6,
  ],
  [
    'old JSON',
    `{"event":"suiteStart","suite":"}{"}${event('App\\ATest::testPass', 'pass')}${event(`${row} (1)`, 'fail', { message: 'Not two.', trace: [{ file: '/ci/tests/ATest.php', line: 7 }] })}`,
    7,
  ],
])('%s is read', async (_, log, line) => {
  const { client, outcome, failures } = await imported(makeProject('9.6', { ...files, log }), 'log');
  expect([outcome.summary, failures(file)]).toEqual(['1 failed, 1 passed', [line, 5]]);
  expect(client.diagnostics(file)[0].message).toBe('Data set "é <1>": Not two.');
});

test('a log that cannot be read is named, and the others count', async () => {
  const root = makeProject('9.6', { ...files, good: oldJunit, cut: oldJunit.slice(0, 200), words: 'hello' });
  const { outcome } = await imported(root, 'good', 'cut', 'words', 'absent');
  expect(outcome).toMatchObject({ status: 'aborted', summary: '1 failed, 1 passed' });
  expect(outcome.problems.map((problem) => problem.slice(root.length + 1))).toEqual([
    expect.stringMatching(/^cut was not imported: line \d/),
    'words was not imported: it is not a JUnit, TAP or JSON log',
    'absent was not imported: it does not exist or cannot be opened',
  ]);
});

test('a named data set of Pest is read back from our own log', async () => {
  const root = pestProject(3, { [file]: "it('counts', fn ($n) => expect($n)->toBe(1))->with(['two' => 2]);" });
  writeFiles(root, { log: cli(root, 'run', '--format', 'junit').stdout });
  const { client } = await imported(root, 'log');
  expect(client.all('phptest/testResult')[0].results).toMatchObject([{ dataSet: 'dataset "two"', status: 'failed' }]);
});

test('a large log arrives in batches, and a request is answered before the last', async () => {
  const points = Array.from({ length: 20_000 }, (_, n) => `ok ${n + 1} - App\\ATest::testPass with data set #${n}\n`);
  const client = await startClient(makeProject('11.5', { ...files, log: points.join('') }));
  onTestFinished(client.close);
  const finished = client.next(({ method }) => method === 'phptest/runFinished');
  await client.execute('phptest.importResults', [{ paths: ['log'] }]);
  await client.next(({ method }) => method === 'phptest/testResult');
  await client.request('phptest/names');
  expect(client.all('phptest/runFinished')).toEqual([]);
  expect((await finished).summary).toBe('20000 passed');
  expect(client.all('phptest/testResult').map(({ results }) => results.length)).toEqual(Array(10).fill(2000));
});
