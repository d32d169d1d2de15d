// Runs each command with one file or process call failing, and checks the rules of docs/faults.md.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, linkSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { until } from '../client.mjs';
import {
  bin,
  passes,
  phpunitXml,
  provider,
  repository,
  scratchFolder,
  testClass,
  vendorOf,
  withPcov,
  writeFiles,
} from '../project';
import { samplesOf } from '../seeded';
import { needs } from '../tools/needs.mjs';

const green = {
  'tests/ATest.php': testClass('ATest', `function testA() { require_once 'src/a.php'; $this->assertSame(1, a()); }`),
  'tests/BTest.php': testClass('BTest', `function testB() ${passes}`),
  'src/a.php': '<?php function a() {\nreturn 1; }',
};
const red = { ...green, 'tests/CTest.php': testClass('CTest', 'function testC() { $this->fail(); }') };
const fixable = (name) =>
  testClass(name, `function rows() { return [[1]]; }\n${provider('rows')} function testA($a) ${passes}`);
const broken = {
  'tests/ATest.php': fixable('ATest'),
  'tests/BTest.php': fixable('BTest'),
  'tests/CTest.php': fixable('CTest'),
};
const settings = (values) => ({ '.phptest.json': JSON.stringify(values) });

/** `exit` is the code without a fault. `reports` are the files that it adds, each of which names every test. */
const commands = {
  list: { files: green, args: ['list'], exit: 0 },
  check: { files: broken, args: ['check'], exit: 1 },
  'check --fix': { files: broken, args: ['check', '--fix'], exit: 0 },
  doctor: { files: green, args: ['doctor'], exit: 0 },
  run: { files: { ...green, ...settings({ env: { A: 'b' } }) }, args: ['run'], exit: 0 },
  'run with workers, retries and reports': {
    files: red,
    args: ['run', '--parallel', '2', '--retries', '1', '--html', 'page.html', '--', '--log-junit=junit.xml'],
    reports: ['junit.xml', 'page.html'],
    exit: 1,
  },
  'run --failed': { files: red, before: ['run'], args: ['run', '--failed'], exit: 1 },
  'run --affected': { files: { ...green, ...settings({ php: withPcov }) }, args: ['run', '--affected'], exit: 0 },
  'run --coverage': { files: { ...green, ...settings({ php: withPcov }) }, args: ['run', '--coverage'], exit: 0 },
  'run through a wrapper': {
    files: { ...red, ...settings({ command: ['sh', '-c', '{command}'] }) },
    args: ['run'],
    exit: 1,
  },
  'two runs in an editor': { files: red, args: ['--stdio'], exit: 1 },
};

function faultsOf(call) {
  const needsSpace = /^(?:cp|ftruncate|mkdir|rename|spawn|watch|write)/.test(call);
  return [...(needsSpace ? ['no space'] : []), 'no permission', 'gone', 'interrupted', 'killed'];
}

/** Returns the exit code that `run` would have for the last run. */
async function runInEditor(server, root) {
  const connection = createProtocolConnection(
    server.stdout,
    server.stdin.on('error', () => {}),
  );
  const exited = once(server, 'exit');
  const messages = [];
  connection.onNotification((method, params) => void messages.push({ method, ...params }));
  connection.listen();
  const request = (method, params) => Promise.race([connection.sendRequest(method, params).catch(() => {}), exited]);
  const hasExited = () => server.exitCode !== null || server.signalCode !== null;
  const finished = () => messages.filter(({ method }) => method === 'phptest/runFinished');
  await request('initialize', { rootUri: pathToFileURL(root).href, capabilities: { experimental: { phptest: true } } });
  for (let count = 1; count <= 2 && !hasExited(); count++) {
    await request('workspace/executeCommand', { command: 'phptest.run' });
    await until(() => finished().length >= count || hasExited());
  }
  server.stdin.end();
  await exited;
  connection.dispose();
  const exit = { passed: 0, failed: 1 }[finished().at(-1)?.status] ?? 2;
  return { exit, said: messages.map(({ message = '', problems = [] }) => `${message}${problems}`).join('\n') };
}

function processesWith(variable) {
  return readdirSync('/proc').filter((pid) => {
    try {
      return /^\d+$/.test(pid) && readFileSync(`/proc/${pid}/environ`, 'latin1').includes(variable);
    } catch {
      return false;
    }
  });
}

/** A project, a cache and a temporary folder of its own. */
class Trial {
  constructor(command) {
    needs('util-linux');
    this.command = command;
    this.base = scratchFolder();
    this.root = join(this.base, 'project');
    this.tmp = join(this.base, 'tmp');
    this.env = { ...process.env, XDG_CACHE_HOME: join(this.base, 'cache'), TMPDIR: this.tmp };
    mkdirSync(this.tmp);
    writeFiles(this.root, { 'phpunit.xml': phpunitXml, 'composer.json': '{}', ...command.files });
    symlinkSync(vendorOf('phpunit-11.5'), join(this.root, 'vendor'));
    chmodSync(join(this.root, 'tests/ATest.php'), 0o754);
    linkSync(join(this.root, 'tests/BTest.php'), join(this.base, 'second-name'));
    if (command.before) this.runPlainly(command.before);
  }

  runPlainly(args) {
    spawnSync(process.execPath, [bin, ...args], { cwd: this.root, env: this.env });
  }

  async run(call, fault) {
    const log = join(this.base, 'calls');
    const env = { ...this.env, CALLS_BELOW: this.base, CALLS_LOG: log, FAILING_CALL: call, FAULT: fault };
    const { args } = this.command;
    const preload = join(repository, 'test/support/faults/failing-call.cjs');
    const child = spawn(process.execPath, ['--require', preload, bin, ...args], { cwd: this.root, env });
    const isEditor = args[0] === '--stdio';
    let printed = '';
    for (const stream of isEditor ? [child.stderr] : [child.stdout, child.stderr])
      stream.on('data', (chunk) => {
        printed += chunk;
      });
    const { exit, said = '' } = isEditor
      ? await runInEditor(child, this.root)
      : { exit: (await once(child, 'close'))[0] };
    await until(() => processesWith(`CALLS_LOG=${log}`).length === 0);
    return { exit, said: printed + said, calls: readFileSync(log, 'utf8').trim().split('\n') };
  }

  /** By name, the mode, the number of links and the text. */
  get files() {
    const inFolder = (folder) => readdirSync(join(this.root, folder)).map((name) => join(folder, name));
    const names = [...inFolder('.'), ...inFolder('tests')].filter((name) => statSync(join(this.root, name)).isFile());
    return Object.fromEntries(
      names.map((name) => {
        const { mode, nlink } = statSync(join(this.root, name));
        return [name, `${mode} ${nlink} ${readFileSync(join(this.root, name))}`];
      }),
    );
  }
}

/** Returns the rules that were broken, or undefined if the call was not made this time. */
async function rulesBrokenBy(command, call, fault, filesAfterward) {
  const trial = new Trial(command);
  const before = trial.files;
  const { exit, said, calls } = await trial.run(call, fault);
  if (!calls.includes(call)) return undefined;
  if (fault === 'killed' || call.startsWith('rm')) trial.runPlainly(['doctor', '--dry-run']);
  const { files } = trial;
  const { reports = [] } = command;
  const isSignal = fault === 'interrupted' || fault === 'killed';
  const isOfCache = call.includes(' /cache');
  const readsHistory = command.before && /^(?:read|stat).*history/.test(call);
  // What is gone has no tests and no failures.
  const changesVerdict = fault === 'gone' && (readsHistory || command.args[0] === 'check');
  const changed = Object.keys(before).filter((name) => files[name] !== before[name]);
  const toChange = Object.keys(before).filter((name) => filesAfterward[name] !== before[name]);
  const rules = {
    'no stack trace': !/^\s+at .*:\d+:\d+|internal error/m.test(said),
    'red does not become green': exit !== 0 || command.exit === 0 || changesVerdict,
    'the cache does not change the verdict': !isOfCache || isSignal || readsHistory || exit === command.exit,
    'a failure has a message': isSignal || exit === command.exit || changesVerdict || said.trim() !== '',
    'no temporary folder is left': readdirSync(trial.tmp).length === 0,
    'no stray file is left': Object.keys(files).every((name) => name in filesAfterward),
    'each file is whole, with its mode and links': changed.every((name) => files[name] === filesAfterward[name]),
    'Ctrl-C or a failed write changes all files or none':
      [0, toChange.length].includes(changed.length) ||
      fault === 'killed' ||
      (!isSignal && /^(?:open|read|stat)/.test(call)),
    'each report has every test':
      exit !== command.exit ||
      reports.every((name) => ['testA', 'testB', 'testC'].every((id) => files[name]?.includes(id))),
  };
  return Object.keys(rules).flatMap((rule) =>
    rules[rule] ? [] : `${call}, ${fault}: not so that ${rule}. Exit ${exit}: ${said.slice(-400)}`,
  );
}

/** Most calls only look at files, so each kind of call is drawn equally often. */
function drawFaults(calls, count, salt) {
  const kindOf = (call) => call.replace(/^(\w+ \/?\w+).*/, '$1');
  const kinds = [...new Set(calls.map(kindOf))].sort();
  const ofKind = (kind) => fc.constantFrom(...calls.filter((call) => kindOf(call) === kind).sort());
  const arbitrary = fc
    .constantFrom(...kinds)
    .chain(ofKind)
    .chain((call) => fc.tuple(fc.constant(call), fc.constantFrom(...faultsOf(call))));
  return [...new Map(samplesOf(arbitrary, count, salt).map((pair) => [String(pair), pair])).values()];
}

export function testEachCommandWithFaults(count) {
  test.each(Object.keys(commands))('%s keeps to the rules when one call fails', async (name) => {
    const command = commands[name];
    const sound = new Trial(command);
    const { exit, calls } = await sound.run();
    expect(exit).toBe(command.exit);
    const outcomes = [];
    for (const [call, fault] of drawFaults(calls, count, Object.keys(commands).indexOf(name)))
      outcomes.push(await rulesBrokenBy(command, call, fault, sound.files));
    const injected = outcomes.filter(Boolean);
    if (count > 10) console.info(`${name}: ${injected.length} faults among ${calls.length} calls`);
    expect(injected.length).toBeGreaterThan(0);
    expect(injected.flat()).toEqual([]);
  });
}
