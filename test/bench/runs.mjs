// Measures the overhead of a run, the gain from workers, and the server with many results and after long use.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startClient } from '../support/client.mjs';
import { bin, command, finished, medians, milliseconds, percentile, plainProject, report } from './measure.mjs';

const file = 'tests/C0Test.php';

async function lensToDiagnostic(scale) {
  const root = plainProject(Array(scale).fill('function testA() { $this->fail(uniqid()); }'));
  const client = await startClient(root, { settings: { warm: false } });
  await client.open(file);
  const [, lens] = await client.ask('codeLens', file);
  const [bare, ours] = await medians(21, [
    () => command(root, 'php', 'vendor/bin/phpunit', '--filter', 'testA', file),
    async () => {
      const ended = client.next(({ method }) => method === 'phptest/runFinished');
      await Promise.all([
        client.next(({ params }) => params?.diagnostics?.some(({ code }) => code === 'test-failed')),
        client.execute(lens.command.command, lens.command.arguments),
      ]);
      return () => ended;
    },
  ]);
  client.close();
  report('bare PHPUnit', bare);
  report('lens to diagnostic', ours, `${(ours - bare).toFixed(0)} ms more`);
}

/** The long suite is three times the work of the short one. */
async function workers(name, scale, files, rounds) {
  const busy = (n) =>
    `function testA() { for ($i = 0; $i < ${scale * (2 + (n % 5))}e7; $i++); $this->assertTrue(true); }`;
  const root = plainProject(Array.from({ length: files }, (_, n) => busy(n)));
  const spin = () => command(root, 'php', '-r', `for ($i = 0; $i < ${4 * scale}e8; $i++);`);
  const [serial, two, paratest, alone, together] = await medians(rounds, [
    () => command(root, process.execPath, bin, 'run'),
    () => command(root, process.execPath, bin, 'run', '--parallel', '2'),
    () => command(root, 'php', 'vendor/bin/paratest', '--processes=2'),
    spin,
    () => Promise.all([spin(), spin()]),
  ]);
  report(`${name} suite, serial`, serial);
  report(
    '2 workers',
    two,
    `${(serial / two).toFixed(2)} x faster; two bare PHP loops gain ${((2 * alone) / together).toFixed(2)} x`,
  );
  report('ParaTest, 2 processes', paratest);
}

async function manyResults(scale) {
  const rows = `static function rows() { return array_fill(0, 1000, [1]); }
    #[PHPUnit\\Framework\\Attributes\\DataProvider('rows')] function testA($n) { $this->assertSame(1, $n); }`;
  const client = await startClient(plainProject(Array.from({ length: 50 * scale }, () => rows)), {
    settings: { php: ['php', '-d', 'memory_limit=-1'] },
  });
  await client.open(file);
  const requests = [];
  let outcome;
  const ms = await milliseconds(async () => {
    void finished(client, () => client.execute('phptest.run', [])).then(([ended]) => {
      outcome = ended;
    });
    while (!outcome) {
      requests.push(await milliseconds(() => client.ask('codeLens', file)));
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  });
  const batches = client.all('phptest/testResult').length;
  client.close();
  report(outcome.summary, ms, `in ${batches} notifications`);
  report('request meanwhile, p95', percentile(requests, 0.95), `longest ${Math.max(...requests).toFixed(0)} ms`);
}

async function longDay(scale) {
  const root = plainProject([
    Array.from({ length: 30 }, (_, n) => `function test${n}() { $this->assertSame(1, ${n % 2}); }`).join('\n'),
  ]);
  const client = await startClient(root);
  const text = readFileSync(join(root, file), 'utf8');
  await client.open(file);
  const sizes = [];
  for (let run = 1; run <= 200 * scale; run++) {
    for (let edit = 0; edit < 50; edit++) {
      // Every other edit leaves the file half-typed, which takes the full parser.
      await client.change(
        file,
        text.replace('function test1(', edit % 2 ? `function test${run}x${edit}(` : 'public \nfunction test1(('),
      );
      await client.ask('codeLens', file);
    }
    await finished(client, () => client.execute('phptest.run', []));
    if (run % (40 * scale) === 0)
      sizes.push(Math.round(spawnSync('ps', ['-o', 'rss=', '-p', client.pid], { encoding: 'utf8' }).stdout / 1024));
  }
  client.close();
  console.log(
    `memory after each fifth of ${(10_000 * scale).toLocaleString('en')} edits and ${200 * scale} runs: ${sizes.join(', ')} MiB`,
  );
}

export async function benchWorkers(scale) {
  // A scaled round takes minutes.
  const rounds = scale > 1 ? 1 : 5;
  await workers('long', 3, 40 * scale, rounds);
  await workers('short', 1, 40 * scale, rounds);
}

export async function benchRuns(scale) {
  for (const bench of [lensToDiagnostic, manyResults, longDay]) await bench(scale);
}
