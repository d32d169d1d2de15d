import { spawn } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startClient, until } from '../../support/client.mjs';
import {
  autoloaded,
  bin,
  edit,
  makeProject,
  optionsFor,
  passes,
  scratchFolder,
  testClass,
  withPcov,
  writeFiles,
} from '../../support/project';

const files = {
  ...autoloaded,
  '.phptest.json': JSON.stringify({ php: withPcov }),
  '.gitignore': '/tmp\n',
  'tmp/.keep': '',
  'src/Cart.php': '<?php namespace App; class Cart { function size() {\nreturn 1;\n} }',
  'tests/CartTest.php': testClass(
    'CartTest',
    `function testCart() { $size = (new Cart)->size(); touch('tmp/started');
    while (file_exists('tmp/hold')) usleep(10000); $this->assertGreaterThan(0, $size); }`,
  ),
  'tests/OtherTest.php': testClass(
    'OtherTest',
    "function testOther() { $this->assertIsInt(file_put_contents('written', uniqid())); }",
  ),
};
const namesOf = (results) =>
  results
    .map(({ id, status }) => `${id.split('::test')[1]} ${status}`)
    .sort()
    .join();

/** Each starts watching, sees to a first run, and gives a function that lists the runs so far. */
const fronts = {
  async terminal(root) {
    const child = spawn(process.execPath, [bin, 'run', '--watch', '--format', 'json'], optionsFor(root));
    onTestFinished(() => void child.kill());
    let printed = '';
    child.stdout.on('data', (text) => (printed += text));
    return () =>
      printed
        .split('\n')
        .slice(0, -1)
        .map((line) => namesOf(JSON.parse(line).results));
  },
  async editor(root) {
    const client = await startClient(root, { settings: { watch: true } });
    onTestFinished(client.close);
    await client.open('src/Cart.php');
    await client.notify('textDocument/didSave', { textDocument: { uri: client.uri('src/Cart.php') } });
    const resultsOf = (runId) =>
      client.all('phptest/testResult').flatMap((batch) => (batch.runId === runId ? batch.results : []));
    return () => client.all('phptest/runFinished').map(({ runId }) => namesOf(resultsOf(runId)));
  },
};

test('a file that a run by the user writes starts no run, and one that is edited meanwhile does', async () => {
  const writes = `function testWrites() { file_put_contents('export.csv', uniqid()); usleep(400000); $this->assertTrue(true); }`;
  const root = makeProject('11.5', { ...files, 'tests/ExportTest.php': testClass('ExportTest', writes) });
  const client = await startClient(root, { settings: { watch: true } });
  onTestFinished(client.close);
  const causes = () => client.all('phptest/runStarted').map(({ cause }) => cause);
  await client.run({ command: 'phptest.runAffected' });
  const second = client.run({ command: 'phptest.run', arguments: [{ uri: client.uri('tests/ExportTest.php') }] });
  await until(() => client.all('phptest/runStarted').length === 2);
  edit(root, 'src/Cart.php', 'return 1', 'return 0');
  await second;
  await until(() => client.all('phptest/runFinished').some(({ status }) => status === 'failed'));
  expect(causes()).toEqual(['command', 'command', 'watch']);
});

test('one save starts one run, whether the disk or the editor tells of it first', async () => {
  const root = makeProject('11.5', files);
  const client = await startClient(root, { settings: { watch: true } });
  onTestFinished(client.close);
  const save = () => client.notify('textDocument/didSave', { textDocument: { uri: client.uri('src/Cart.php') } });
  const count = (method) => client.all(`phptest/${method}`).length;
  await client.open('src/Cart.php');
  await client.run({ command: 'phptest.runAffected' });
  edit(root, 'src/Cart.php', 'return 1', 'return 2');
  await until(() => count('runStarted') === 2);
  await save();
  await until(() => count('runFinished') === 2);
  edit(root, 'src/Cart.php', 'return 2', 'return 0');
  await save();
  await until(() => count('runFinished') === 3);
  await client.run({ command: 'phptest.run', arguments: [{ uri: client.uri('tests/OtherTest.php') }] });
  expect(client.all('phptest/runFinished').map(({ summary }) => summary)).toEqual([
    '2 passed',
    '1 passed',
    '1 failed',
    '1 passed',
  ]);
  // A save that changes nothing still asks for a run.
  await save();
  await until(() => count('runFinished') === 5);
});

describe.each(Object.keys(fronts))('in the %s', (front) => {
  test('watch mode runs what a change affects, sees a new folder, loses no save during a run, and ignores what tests write', async () => {
    const root = makeProject('11.5', files);
    const runs = await fronts[front](root);
    const afterRun = (count) => until(() => runs().length >= count);
    await afterRun(1);

    const elsewhere = scratchFolder();
    writeFiles(elsewhere, { 'Billing/NewTest.php': testClass('NewTest', `function testNew() ${passes}`) });
    renameSync(join(elsewhere, 'Billing'), join(root, 'tests/Billing'));
    await afterRun(2);

    renameSync(join(root, 'tmp/started'), join(root, 'tmp/hold'));
    edit(root, 'src/Cart.php', 'return 1', 'return 2');
    await until(() => existsSync(join(root, 'tmp/started')));
    edit(root, 'src/Cart.php', 'return 2', 'return 0');
    renameSync(join(root, 'tmp/hold'), join(root, 'tmp/released'));
    await afterRun(4);
    expect(runs()).toEqual(['Cart passed,Other passed', 'New passed', 'Cart passed', 'Cart failed']);
  });
});
