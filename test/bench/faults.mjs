// Puts seeded faults into a project, one at a time, and holds `run --affected` against the bare runner's whole suite.
// Usage: npm run bench:faults -- [project folder]. The default is a generated Laravel application.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { makeLaravelApp } from '../support/laravel.mjs';
import { faultsIn } from './fault-kinds.mjs';
import { bin, percentile, temporaryFolder } from './measure.mjs';

const { SAMPLES = 8, SEED = 1, INIT_CWD = '.' } = process.env;
const [folder] = process.argv.slice(2);
const root = temporaryFolder();
if (folder) cpSync(resolve(INIT_CWD, folder), root, { recursive: true, preserveTimestamps: true });
else makeLaravelApp(root, { size: 12 });
const runner = folder && existsSync(join(root, 'vendor/bin/pest')) ? 'vendor/bin/pest' : 'vendor/bin/phpunit';
writeFileSync(join(root, '.phptest.json'), JSON.stringify({ php: ['php', '-d', 'extension=pcov'], phpunit: runner }));

const [cache, recorded] = [temporaryFolder(), temporaryFolder()];
const options = { cwd: root, encoding: 'utf8', env: { ...process.env, XDG_CACHE_HOME: cache }, maxBuffer: 1 << 28 };
/** A fault can make an endless loop, which counts as red. */
const limit = { timeout: 120_000 };
const isSuiteRed = () =>
  spawnSync('php', [runner, '--stop-on-failure', '--stop-on-error'], { ...options, ...limit }).status !== 0;

function runAffected() {
  const { status, stdout } = spawnSync(process.execPath, [bin, 'run', '--affected', '--format=json'], {
    ...options,
    ...limit,
  });
  const { results = [], summary } = JSON.parse(stdout || '{}');
  // A run that broke off has not shown how many tests it would have run, and counts as all of them.
  const count = summary?.status === 'aborted' || !summary ? undefined : new Set(results.map(({ id }) => id)).size;
  return { isRed: status !== 0, count };
}

function put(name, text) {
  if (text === undefined) rmSync(join(root, name));
  else writeFileSync(join(root, name), text);
  // Blade tells a changed view by its time in whole seconds.
  if (name.endsWith('.blade.php')) spawnSync('sh', ['-c', 'rm -f storage/framework/views/*.php'], options);
}

function tryFault({ name, text }) {
  const original = existsSync(join(root, name)) ? readFileSync(join(root, name)) : undefined;
  rmSync(cache, { recursive: true });
  cpSync(recorded, cache, { recursive: true });
  put(name, text());
  const trial = { name, ...runAffected(), isFault: isSuiteRed() };
  put(name, original);
  return trial;
}

const faults = faultsIn(root);
if (isSuiteRed()) throw new Error('The suite must pass before faults are put in.');
const total = runAffected().count;
cpSync(cache, recorded, { recursive: true });
console.log(
  `${total} tests. Kind of change: changes, red in the suite, of those red in --affected, share of tests run`,
);
for (const [kind, all] of faults) {
  const count = Math.min(Number(SAMPLES), all.length);
  const [chosen] = fc.sample(fc.shuffledSubarray(all, { minLength: count, maxLength: count }), {
    seed: Number(SEED),
    numRuns: 1,
  });
  const trials = chosen.map(tryFault);
  const red = trials.filter(({ isFault }) => isFault);
  const missed = red.filter(({ isRed }) => !isRed);
  const shares = trials.map(({ count = total }) => Math.min(100, (100 * count) / total));
  const mean = shares.reduce((sum, share) => sum + share) / shares.length;
  console.log(
    kind.padEnd(30),
    ...[trials.length, red.length, red.length - missed.length].map((number) => String(number).padStart(4)),
    ` median ${percentile(shares, 0.5).toFixed(0)}%, mean ${mean.toFixed(0)}%`,
  );
  for (const { name } of missed) console.log(`  missed: ${name}`);
  if (missed.length > 0) process.exitCode = 1;
}
