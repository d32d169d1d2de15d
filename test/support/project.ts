import { spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { until } from './client.mjs';
import { needs, needsPhpOf } from './tools/needs.mjs';
import { startSshd } from './tools/sshd.mjs';
import { isWideFixture, otherReleases, wideFixture } from './wide-fixtures';

export const repository = fileURLToPath(new URL('../..', import.meta.url));
export const bin = join(repository, 'dist/phptest-ls.cjs');
export const versions = ['9.6', '10.5', '11.5', '12.5', '13.4'];
/** The versions that still read annotations. */
export const annotationVersions = versions.slice(0, 3);
const needsPhp84 = (runner) => /^(?:phpunit-1[2-9]|pest-[4-9])\b/.test(runner);

export const phpunitXml = `<phpunit cacheResult="false">
  <testsuites><testsuite name="unit"><directory>tests</directory></testsuite></testsuites>
</phpunit>`;

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'phptest-')));
  // A process that was just told to stop may still write there. Unlike rmSync, rm lists the folder anew on each try.
  onTestFinished(() => rm(folder, { recursive: true, force: true, maxRetries: 10 }));
  return folder;
}

/** A file given as undefined is left out. */
export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    if (content === undefined) continue;
    if (/\.(?:json|ini)$/.test(name)) needsPhpOf(String(content));
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
}

/** The roots of the projects whose runner needs PHP 8.4. */
const onPhp84 = new Set();

/** `runner` is a folder of fixtures/runners or of fixtures/wide. */
export function vendorOf(runner) {
  if (isWideFixture(runner)) return join(wideFixture(runner), 'vendor');
  needs(runner, ...(needsPhp84(runner) ? ['php-8.4'] : []));
  const vendor = join(repository, 'fixtures/runners', runner, 'vendor');
  if (!existsSync(vendor)) throw new Error(`${runner} is not installed: run npm test`);
  return vendor;
}

/** A project on disk with a real PHPUnit of that version in its vendor folder. */
export function makeProject(version, files) {
  const root = scratchFolder();
  writeFiles(root, { 'phpunit.xml': phpunitXml, 'composer.json': '{}', ...files });
  symlinkSync(vendorOf(`phpunit-${version}`), join(root, 'vendor'));
  if (needsPhp84(`phpunit-${version}`)) onPhp84.add(root);
  return root;
}

/** For runners that find the project from where they really are, so that a link will not do. */
export function makeProjectAround(runner, files) {
  const root = scratchFolder();
  writeFiles(root, { 'phpunit.xml': phpunitXml, 'composer.json': '{}', ...files });
  const copy = (...options) =>
    spawnSync('cp', [...options, `${vendorOf(runner)}/.`, join(root, 'vendor')]).status === 0;
  if (!copy('-al') && !copy('-af')) throw new Error(`${runner} could not be copied`);
  if (needsPhp84(runner)) onPhp84.add(root);
  return root;
}

/** The project's PHP comes first on PATH, and the cache is inside its scratch folder. */
export function optionsFor(root) {
  const PATH = [...(onPhp84.has(root) ? [join(repository, 'fixtures/php-8.4/bin')] : []), process.env.PATH].join(
    delimiter,
  );
  const env = { ...process.env, PATH, XDG_CACHE_HOME: join(root, '.cache') };
  return { cwd: root, encoding: 'utf8', env, maxBuffer: 1 << 28 };
}

/** The folder in which the runs of a project have stored their files. */
export function cacheOf(root) {
  const caches = join(root, '.cache/phptest-ls');
  return join(
    caches,
    readdirSync(caches).find((name) => !name.startsWith('.')),
  );
}

export function phpunit(root, ...args) {
  return spawnSync('php', ['vendor/bin/phpunit', ...args], optionsFor(root));
}

/** Runs the built command line. */
export function cli(root, ...args) {
  return spawnSync(process.execPath, [bin, ...args], optionsFor(root));
}

/** `run --format json`, with its results by `<id> <row>`. */
export function run(root, ...args) {
  const { stdout, stderr, status } = cli(root, 'run', '--format', 'json', ...args);
  if (stdout === '') throw new Error(stderr);
  const { results, summary, coverage } = JSON.parse(stdout);
  const key = ({ id, dataSet }) => [id.replace('App\\', ''), dataSet].filter(Boolean).join(' ');
  const by = Object.fromEntries(results.map((result) => [key(result), result]));
  const statuses = Object.fromEntries(results.map((result) => [key(result), result.status]));
  return { exit: status, summary, coverage, by, statuses };
}

export const testClass = (name, body) =>
  `<?php\nnamespace App;\nclass ${name} extends \\PHPUnit\\Framework\\TestCase {\n${body}\n}\n`;

/** Metadata in both forms and on one line, so that every version reads it. */
const bothForms = (annotation, attribute) => `/** @${annotation} */ #[\\PHPUnit\\Framework\\Attributes\\${attribute}]`;
export const provider = (name) => bothForms(`dataProvider ${name}`, `DataProvider('${name}')`);
export const group = (name) => bothForms(`group ${name}`, `Group('${name}')`);
export const isolated = bothForms('runInSeparateProcess', 'RunInSeparateProcess');
export function depends(name) {
  const [className, method] = name.split('::');
  return bothForms(`depends ${name}`, method ? `DependsExternal('${className}', '${method}')` : `Depends('${name}')`);
}

export const passes = '{ $this->assertTrue(true); }';

/** A process that has ended but was never waited for does not count. */
export function isAlive(pid) {
  needs('procps');
  return /^[^Z]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout.trim());
}

/** The body of a test that starts a long `sleep`, and writes its pid and PHP's to `pids`. */
export const hangs = `{ exec('echo $$ ' . getmypid() . ' > tmp; mv tmp pids; exec sleep 100'); }`;

export async function hangingProcesses(folder) {
  await until(() => existsSync(join(folder, 'pids')));
  return readFileSync(join(folder, 'pids'), 'utf8').trim().split(' ');
}

export const withPcov = ['php', '-d', 'extension=pcov'];
export const withXdebug = ['php', '-d', 'zend_extension=xdebug'];

/** A real sshd until the test ends. Returns the `command` that reaches it. */
export async function sshWrapper(...options) {
  needs('openssh-server', 'openssh-client');
  const { command, stop } = await startSshd(scratchFolder(), ...options);
  onTestFinished(stop);
  return command;
}

/** The least that makes `artisan test` work with the `frameworks` runner. */
export const artisanFiles = {
  artisan: `<?php require __DIR__ . '/vendor/autoload.php';
    exit((require __DIR__ . '/bootstrap/app.php')->handleCommand(new Symfony\\Component\\Console\\Input\\ArgvInput()));`,
  'bootstrap/app.php':
    '<?php return Illuminate\\Foundation\\Application::configure(basePath: dirname(__DIR__))->withExceptions()->create();',
  'bootstrap/cache/.keep': '',
  'composer.json': '{"autoload": {"psr-4": {"App\\\\": "app"}}}',
};

/** Makes a project load the classes of the namespace App from src/. */
export const autoloaded = {
  'phpunit.xml': phpunitXml.replace('<phpunit', '<phpunit bootstrap="boot.php"'),
  'composer.json': '{"autoload": {"psr-4": {"App\\\\": "src"}}}',
  'boot.php': `<?php spl_autoload_register(function ($name) { if (is_file($f = __DIR__ . '/src/' . substr($name, 4) . '.php')) require $f; });`,
};

export function edit(root, file, from, to) {
  writeFiles(root, { [file]: readFileSync(join(root, file), 'utf8').replace(from, to) });
}

/** The slowest test files take three of the versions on every change, and the other two in the wide suite. */
export const someVersions = process.env.REMAINING_VERSIONS ? ['11.5', '12.5'] : ['9.6', '10.5', '13.4'];

/** The warm pass takes only the oldest and the newest of these versions. The wide suite takes other releases. */
export function versionsOfThisPass(all) {
  if (process.env.OTHER_RELEASES) return otherReleases;
  return process.env.OLDEST_AND_NEWEST ? [all[0], all.at(-1)] : all;
}

/** A project whose tests/ATest.php has a class with these members. */
export function projectWithOneClass(version, members, files = {}) {
  return makeProject(version, { 'tests/ATest.php': testClass('ATest', members), ...files });
}
