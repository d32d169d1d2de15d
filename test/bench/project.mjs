// Any project's reruns, whole run and recording, against its bare runner.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { startClient } from '../support/client.mjs';
import { bin, command, medians, percentile, report, rerunOf, temporaryFolder, write } from './measure.mjs';

const sampledTests = 5;

function jsonOf(root, cache, name) {
  const options = { cwd: root, env: { ...process.env, XDG_CACHE_HOME: cache }, maxBuffer: 1 << 30, encoding: 'utf8' };
  const { stdout, stderr } = spawnSync(process.execPath, [bin, name, '--format', 'json'], options);
  if (stdout === '') throw new Error(`phptest-ls ${name} failed: ${stderr}`);
  return JSON.parse(stdout);
}

/** Tests that pass, at even distances through the list. */
function sampleOf(tests, results) {
  const ran = new Set(results.map(({ id }) => id));
  for (const { id, status } of results) if (status !== 'passed') ran.delete(id);
  // The list names the file that a test is written in, which for an inherited test is not the one that is run.
  const isOwn = ({ id, file }) => id.startsWith(`${file}::`) || id.includes(`${basename(file, '.php')}::`);
  const passing = tests.filter((test) => ran.has(test.id) && isOwn(test));
  const count = Math.min(sampledTests, passing.length);
  return Array.from({ length: count }, (_, n) => passing[Math.floor(((n + 0.5) * passing.length) / count)]);
}

async function benchRerunsOf(root, cache, runner, sample) {
  const client = await startClient(root, { cache });
  const ratios = [];
  for (const { id, file } of sample) {
    const name = id.slice(id.indexOf('::') + 2);
    await client.open(file);
    const [bare, ours] = await medians(11, [
      () => command(root, 'php', runner, `--filter=/${name.replace(/\W/g, '.')}\\b/`, file),
      await rerunOf(client, [{ uri: client.uri(file), id }]),
    ]);
    ratios.push(ours / bare);
    report(`rerun in ${basename(file)}`, ours, `${(ours / bare).toFixed(2)} x the bare runner's ${bare.toFixed(0)} ms`);
  }
  client.close();
  console.log(`rerun: median ${percentile(ratios, 0.5).toFixed(2)} x bare, worst ${Math.max(...ratios).toFixed(2)} x`);
}

function runnerOf(root) {
  const runner = ['vendor/bin/pest', 'vendor/bin/phpunit'].find((path) => existsSync(join(root, path)));
  if (!runner) console.log('No runs are measured, since the project has no vendor/bin/phpunit or vendor/bin/pest.');
  return runner;
}

/** A first run of the affected tests, which runs and records every test. PHP must have no driver loaded by itself. */
export async function benchRecording(root) {
  const runner = runnerOf(root);
  if (!runner) return;
  const start = join(temporaryFolder(), 'start.php');
  write(start, '<?php pcov\\start();');
  const tracing = `extension=pcov\npcov.directory="${root}"\npcov.exclude="~/vendor/~"\nauto_prepend_file="${start}"`;
  const [pcov, started, xdebug] = ['extension=pcov', tracing, 'zend_extension=xdebug'].map((setting) => {
    const folder = temporaryFolder();
    write(join(folder, 'driver.ini'), setting);
    // An empty first entry stands for PHP's own folder of ini files.
    return `PHP_INI_SCAN_DIR=:${folder}`;
  });
  const recording = (driver) => () =>
    command(root, 'env', driver, `XDG_CACHE_HOME=${temporaryFolder()}`, process.execPath, bin, 'run', '--affected');
  const [bare, loaded, traced, withPcov, withXdebug] = await medians(3, [
    () => command(root, 'php', runner),
    () => command(root, 'env', pcov, 'php', runner),
    () => command(root, 'env', started, 'php', runner),
    recording(pcov),
    recording(xdebug),
  ]);
  const timesBare = (ms) => `${(ms / bare).toFixed(2)} x bare`;
  report('bare runner', bare);
  report('bare runner, PCOV loaded', loaded, timesBare(loaded));
  report('bare runner, PCOV started', traced, timesBare(traced));
  report('recording with PCOV', withPcov, `${timesBare(withPcov)}, ${(withPcov / loaded).toFixed(2)} x with it loaded`);
  report('recording with Xdebug', withXdebug, timesBare(withXdebug));
}

export async function benchProject(root) {
  const runner = runnerOf(root);
  if (!runner) return;
  const cache = temporaryFolder();
  const { results } = jsonOf(root, cache, 'run');
  const sample = sampleOf(jsonOf(root, cache, 'list').tests, results);
  if (sample.length > 0) await benchRerunsOf(root, cache, runner, sample);
  else console.log('No rerun is measured, since no test passes.');
  const [bare, ours, first] = await medians(11, [
    () => command(root, 'php', runner),
    () => command(root, process.execPath, bin, 'run'),
    () => command(root, 'env', `XDG_CACHE_HOME=${temporaryFolder()}`, process.execPath, bin, 'run'),
  ]);
  const allowed = `1.1 x and 0.3 s would be ${(1.1 * bare + 300).toFixed(0)} ms`;
  report(
    `whole run, ${results.length} results`,
    ours,
    `${(ours / bare).toFixed(2)} x the bare runner's ${bare.toFixed(0)} ms; ${allowed}`,
  );
  report('whole run, empty cache', first, `${(first / bare).toFixed(2)} x the bare runner`);
}
