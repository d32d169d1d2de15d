// Puts seeded faults into a project, one at a time, and compares affected runs and outdated marks with the bare
// runner's whole suite, with a coverage driver and without. docs/benchmarks.md has the method. Usage: npm run
// bench:faults -- [project folder]. The default is a generated Laravel application.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { startClient, until } from '../support/client.mjs';
import { makeLaravelApp } from '../support/laravel.mjs';
import { faultsIn } from './fault-kinds.mjs';
import { bareRun, comparableName } from './fault-oracle.mjs';
import { bin, temporaryFolder, write } from './measure.mjs';

/** ANSWERS names a folder in which the bare runner's answers are kept, so that a second pass need not ask again. */
const { SAMPLES = 8, SEED = 1, INIT_CWD = '.', ANSWERS, KINDS } = process.env;
const [folder] = process.argv.slice(2);
const runner =
  folder &&
  existsSync(resolve(INIT_CWD, folder, 'vendor/bin/pest')) &&
  !existsSync(resolve(INIT_CWD, folder, 'artisan'))
    ? 'vendor/bin/pest'
    : 'vendor/bin/phpunit';

/** The bare runner has a copy of its own, so that what it writes is no change to the others. */
function newCopy(php) {
  const root = temporaryFolder();
  if (folder) spawnSync('cp', ['-a', `${resolve(INIT_CWD, folder)}/.`, root]);
  else makeLaravelApp(root, { size: 12 });
  rmSync(join(root, 'var/cache'), { recursive: true, force: true });
  writeFileSync(join(root, '.phptest.json'), JSON.stringify({ php, phpunit: runner }));
  // This run warms the framework's caches.
  const startedAt = Date.now();
  return { root, baseline: bareRun(root, runner), ms: Date.now() - startedAt };
}

/** Runs `work` while the fault is in the project. */
async function withFault(root, { name, text }, work) {
  const path = join(root, name);
  const original = existsSync(path) ? readFileSync(path) : undefined;
  const put = (content) => (content === undefined ? rmSync(path) : writeFileSync(path, content));
  put(text());
  try {
    return await work();
  } finally {
    put(original);
  }
}

const oracle = newCopy(['php']);
if (!oracle.baseline.failures) throw new Error('The runner must come to its end before faults are put in.');
const timeout = Math.max(10 * oracle.ms, 15_000);

/** The tests that fail with the fault and did not without it, or `died` if the runner fails and names none. */
async function answerTo(fault) {
  const kept = ANSWERS && join(ANSWERS, createHash('sha1').update(`${fault.name}\n${fault.text()}`).digest('hex'));
  if (kept && existsSync(kept)) return JSON.parse(readFileSync(kept, 'utf8'));
  // Blade and Symfony tell a changed file by its time in whole seconds.
  spawnSync('sh', ['-c', 'rm -f storage/framework/views/*.php; [ ! -d var/cache ] || sleep 1'], { cwd: oracle.root });
  const { isRed, failures } = await withFault(oracle.root, fault, () => bareRun(oracle.root, runner, timeout));
  const failing = failures?.filter((name) => !oracle.baseline.failures.includes(name)) ?? [];
  const answer = { failing, died: isRed && failing.length === 0 && (!failures || !oracle.baseline.isRed) };
  if (kept) write(kept, JSON.stringify(answer));
  return answer;
}

const testsIn = (nodes) => nodes.flatMap((node) => (node.kind === 'test' ? node : testsIn(node.children)));

/** A copy whose tests have been recorded, with an editor open on it. */
async function observed(php) {
  const { root } = newCopy(php);
  const [cache, spare] = [temporaryFolder(), temporaryFolder()];
  const ours = (XDG_CACHE_HOME, ...args) => {
    const options = {
      cwd: root,
      encoding: 'utf8',
      env: { ...process.env, XDG_CACHE_HOME },
      maxBuffer: 1 << 28,
      timeout: 3 * timeout,
    };
    const { status, stdout } = spawnSync(
      process.execPath,
      [bin, 'run', '--affected', '--format=json', ...args],
      options,
    );
    return { status, ...JSON.parse(stdout || '{}') };
  };
  ours(cache);
  const client = await startClient(root, { cache });
  const green = async () =>
    new Set(
      testsIn(await client.request('phptest/tests')).flatMap(({ id, status }) =>
        status === 'passed' ? comparableName(id) : [],
      ),
    );
  const allGreen = await until(async () => (await green()).size > 0 && green());
  const tell = (name) =>
    client.notify('workspace/didChangeWatchedFiles', { changes: [{ uri: client.uri(name), type: 2 }] });
  async function trial(fault, { failing, died }) {
    const outcome = await withFault(root, fault, async () => {
      await tell(fault.name);
      const stillGreen = await green();
      const [{ toRun, total, changes, newTests, notPassed }] = ours(cache, '--explain').projects;
      const reached = changes.flatMap(({ reaches }) => reaches.flatMap(({ tests }) => tests));
      const selected = new Set([...reached, ...newTests, ...notPassed].map(comparableName));
      // A test that the fault has made is one that the runner is not told to leave out.
      const isMissed = (name) => !selected.has(name) && (allGreen.has(name) || toRun === 0);
      const misses = [
        ...failing.filter(isMissed).map((name) => `not run: ${name}`),
        ...failing.filter((name) => stillGreen.has(name)).map((name) => `still green: ${name}`),
      ];
      if (died) {
        rmSync(spare, { recursive: true });
        cpSync(cache, spare, { recursive: true });
        if (ours(spare).status === 0) misses.push('the affected run is green');
        if (existsSync(join(root, fault.name)) && !fault.isAddition && stillGreen.size >= allGreen.size)
          misses.push('all is still green');
      }
      return { misses, share: toRun / total };
    });
    await tell(fault.name);
    // If anything but the fault made tests affected, the next trials would prove nothing.
    if (died && ours(cache, '--explain').projects[0].changes.some(({ reaches }) => reaches.length > 0)) ours(cache);
    await until(async () => (await green()).size >= allGreen.size);
    return outcome;
  }
  return { trial, close: client.close, count: allGreen.size };
}

const modes = { PCOV: await observed(['php', '-d', 'extension=pcov']), 'no driver': await observed(['php']) };
console.log(
  `${modes.PCOV.count} passing tests. For each kind: changes, those that fail a test, then misses and the mean share of tests selected`,
);
const totals = { changes: 0, failing: 0, misses: 0 };
for (const [kind, all] of faultsIn(oracle.root)) {
  if (KINDS && !new RegExp(KINDS).test(kind)) continue;
  const count = Math.min(Number(SAMPLES), all.length);
  const [chosen] = fc.sample(fc.shuffledSubarray(all, { minLength: count, maxLength: count }), {
    seed: Number(SEED),
    numRuns: 1,
  });
  const trials = Object.fromEntries(Object.keys(modes).map((mode) => [mode, []]));
  for (const fault of chosen) {
    const answer = await answerTo(fault);
    if (answer.failing.length === 0 && !answer.died) continue;
    for (const [mode, { trial }] of Object.entries(modes))
      trials[mode].push({ fault, ...(await trial(fault, answer)) });
  }
  const columns = Object.entries(trials).map(([mode, list]) => {
    const mean = list.reduce((sum, { share }) => sum + share, 0) / Math.max(list.length, 1);
    return `${mode}: ${list.filter(({ misses }) => misses.length > 0).length}, ${(100 * mean).toFixed(0).padStart(3)}%`;
  });
  console.log(
    kind.padEnd(30),
    ...[count, trials.PCOV.length].map((number) => String(number).padStart(4)),
    ' ',
    columns.join('   '),
  );
  for (const [mode, list] of Object.entries(trials))
    for (const { fault, misses } of list.filter(({ misses }) => misses.length > 0)) {
      console.log(`  missed with ${mode}: ${fault.name} ${fault.what ?? ''}: ${misses.slice(0, 3).join('; ')}`);
      totals.misses++;
    }
  totals.changes += count;
  totals.failing += trials.PCOV.length;
}
console.log(`${totals.changes} changes, ${totals.failing} fail a test, ${totals.misses} misses`);
for (const { close } of Object.values(modes)) close();
process.exitCode = totals.misses > 0 ? 1 : 0;
