// From the editor's command to the end of its run, warm and cold, against the bare runner.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startClient } from '../support/client.mjs';
import { makeLaravelApp } from '../support/laravel.mjs';
import { startSshd } from '../support/tools/sshd.mjs';
import { bin, command, medians, plainProject, report, rerunOf, temporaryFolder } from './measure.mjs';

const rounds = 21;

/** Returns the work of running the test on a line, in a server that has run it before. */
async function rerunner(root, file, line, settings, clients) {
  const client = await startClient(root, { settings });
  clients.push(client);
  await client.open(file);
  return rerunOf(client, [{ uri: client.uri(file), line }]);
}

async function compare(name, root, runner, file, marker, filter, sshd) {
  const line = readFileSync(join(root, file), 'utf8')
    .split('\n')
    .findIndex((text) => text.includes(marker));
  const clients = [];
  const remote = { command: sshd.command, paths: { '.': root } };
  const words = ['php', `vendor/bin/${runner}`, `--filter=${filter}`, file];
  const [bare, warm, cold, bareBySsh, warmBySsh, coldBySsh] = await medians(rounds, [
    () => command(root, ...words),
    await rerunner(root, file, line, {}, clients),
    await rerunner(root, file, line, { warm: false }, clients),
    () => command(root, ...sshd.command, `cd ${root} && ${words.join(' ')}`),
    await rerunner(root, file, line, remote, clients),
    await rerunner(root, file, line, { ...remote, warm: false }, clients),
  ]);
  for (const client of clients) client.close();
  report(`${name}, bare`, bare);
  report('  warm', warm, `${(warm / bare).toFixed(2)} x bare`);
  report('  cold', cold, `${(cold - bare).toFixed(0)} ms more`);
  report('  bare through sshd', bareBySsh);
  report('  warm through sshd', warmBySsh, `${(warmBySsh / bareBySsh).toFixed(2)} x that`);
  report('  cold through sshd', coldBySsh, `${(coldBySsh - bareBySsh).toFixed(0)} ms more`);
}

export async function benchReruns(scale) {
  const [phpunit, pest] = [false, true].map((usesPest) => makeLaravelApp(temporaryFolder(), { usesPest }));
  const plain = plainProject(Array(scale).fill('function testA() { $this->assertTrue(true); }'));
  const sshd = await startSshd(temporaryFolder());
  // Compiled code is kept only of files that are two seconds old.
  await new Promise((resolve) => setTimeout(resolve, 3000));
  const file = 'tests/Feature/BookTest.php';
  await compare('Laravel test, PHPUnit', phpunit, 'phpunit', file, 'test_lists_items', 'lists_items', sshd);
  await compare('Laravel test, Pest', pest, 'pest', file, 'lists items', 'lists.items', sshd);
  await compare('plain unit test', plain, 'phpunit', 'tests/C0Test.php', 'testA', 'testA', sshd);
  sshd.stop();
  const tuning = ['USE_ZEND_ALLOC_HUGE_PAGES=1'];
  const [bare, ours, tuned, node] = await medians(rounds, [
    () => command(pest, 'php', 'vendor/bin/pest'),
    () => command(pest, process.execPath, bin, 'run'),
    () => command(pest, 'env', ...tuning, 'php', 'vendor/bin/pest'),
    () => command(pest, process.execPath, '-e', '0'),
  ]);
  report('small Laravel suite, bare Pest', bare);
  report('  phptest-ls run', ours, `${(ours - bare).toFixed(0)} ms more`);
  report('  bare Pest with huge pages', tuned);
  report('  Node alone', node);
}
