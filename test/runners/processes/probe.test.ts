// All that a test can observe of its process is as in the bare runner, but for the differences that the docs list.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startClient, until } from '../../support/client.mjs';
import {
  makeProjectAround,
  optionsFor,
  passes,
  phpunitXml,
  repository,
  run,
  testClass,
  versions,
  withPcov,
  writeFiles,
} from '../../support/project';
import { needs } from '../../support/tools/needs.mjs';

const everywhere = ['run', 'cold', 'warm', 'recorded', 'worker', 'wrapper'];
const variable = (names) => new RegExp(`^(?:env|env of a child|\\$_ENV|\\$_SERVER) (?:${names})$`);

/** Each row of the docs' table: its first cell, the ways to run in which it applies, and what the probe calls it. */
const differences = [
  ['Arguments', everywhere, /^(?:arguments|\$_SERVER) arg[cv]$/],
  ['Our code', everywhere, /^class PhptestLs\\|^included .*\/(?:dist\/php|phptest[0-9a-f]{16})\//],
  ['Streams', everywhere, /^open stream (?:php:\/\/std(?:out|err)|.*\/warm\.php)$/],
  ['The handler of `dump`', ['cold', 'warm'], /^handler of dumps$/],
  ['OPcache', ['warm'], /^ini (?:opcache\.|auto_prepend_file$|disable_functions$)|^function opcache_is_script_cached$/],
  ['The coverage driver', ['recorded'], /^ini pcov\.(?:directory|exclude)$/],
  ["A worker's variables", ['worker'], variable('(?:UNIQUE_)?TEST_TOKEN|ENV_TEST_\\w+|PARATEST|PEST_PARALLEL')],
  ['`PHPTEST_RUN`', ['wrapper'], variable('PHPTEST_RUN')],
];

test('the docs list these differences, and no other', () => {
  const [, section] = readFileSync(join(repository, 'docs/running.md'), 'utf8').split('## What a test can see\n');
  const rows = section.split('\n## ')[0].match(/^\| [^|]+/gm);
  expect(rows.slice(2).map((row) => row.slice(2).trim())).toEqual(differences.map(([name]) => name));
});

const probes = `{ probe(dirname(__DIR__) . '/seen.json'); $this->assertTrue(true); }`;
const runners = [...versions.map((version) => `phpunit-${version}`), 'pest-1', 'pest-3', 'pest-4', 'pest-5'];

test.each(runners)('%s', async (runner) => {
  const [program] = runner.split('-');
  const root = makeProjectAround(runner, {
    'phpunit.xml': phpunitXml.replace('<phpunit', '<phpunit bootstrap="probe.php"'),
    'probe.php': readFileSync(join(repository, 'test/support/probe.php')),
    'tests/ATest.php':
      program === 'pest'
        ? `<?php test('probe', function () ${probes});`
        : testClass('ATest', `function testProbe() ${probes}`),
    // A run of one file is not split between workers.
    'tests/BTest.php': testClass('BTest', `function testOther() ${passes}`),
  });
  const options = optionsFor(root);
  // As a shell sets it.
  options.env.PWD = root;
  const seenAfter = async (running) => {
    expect(await running).toBe(true);
    // PHPUnit 12 gives each test an error log of its own.
    const text = readFileSync(join(root, 'seen.json'), 'utf8').replace(/\/php\w{6,}"/g, '/temporary"');
    rmSync(join(root, 'seen.json'));
    return JSON.parse(text);
  };
  const bare = (php, ...more) =>
    seenAfter(spawnSync(php, [...more, join(root, 'vendor/bin', program)], options).status === 0);
  const inTerminal = (settings, ...args) => {
    writeFiles(root, { '.phptest.json': JSON.stringify(settings) });
    return seenAfter(run(root, ...args).exit === 0);
  };
  needs('php-pcov');
  vi.stubEnv('PATH', options.env.PATH);
  const client = await startClient(root);
  vi.unstubAllEnvs();
  onTestFinished(client.close);
  const inEditor = () => seenAfter(client.run({ command: 'phptest.run' }).then(({ status }) => status === 'passed'));

  const plain = await bare('php');
  const pairs = {
    cold: [plain, await inEditor()],
    run: [plain, await inTerminal({})],
    warm: [plain, await until(async () => [await inEditor()].find((seen) => seen['ini opcache.enable_cli'] === '1'))],
    worker: [plain, await inTerminal({}, '--parallel', '2')],
    wrapper: [plain, await inTerminal({ command: 'env' })],
    recorded: [await bare(...withPcov), await inTerminal({ php: withPcov }, '--affected')],
  };
  expect(pairs.worker[1]['env TEST_TOKEN']).toMatch(/^[12]$/);
  const unlisted = Object.entries(pairs).flatMap(([way, [expected, seen]]) =>
    Object.keys({ ...expected, ...seen })
      .filter((name) => !isDeepStrictEqual(expected[name], seen[name]))
      .filter((name) => !differences.some(([, ways, pattern]) => ways.includes(way) && pattern.test(name)))
      .map((name) => `${way}: ${name}: ${JSON.stringify(expected[name])} became ${JSON.stringify(seen[name])}`),
  );
  expect(unlisted).toEqual([]);
});
