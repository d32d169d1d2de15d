import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const repository = fileURLToPath(new URL('../..', import.meta.url));
export const bin = join(repository, 'dist/phptest-ls.cjs');
export const versions = ['9.6', '10.5', '11.5'];
/** These need PHP 8.4, so they run on the WebAssembly PHP, at about two seconds a process. */
export const wasmVersions = ['12.5', '13.4'];
export const allVersions = [...versions, ...wasmVersions];

export const phpunitXml = `<phpunit cacheResult="false">
  <testsuites><testsuite name="unit"><directory>tests</directory></testsuite></testsuites>
</phpunit>`;

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'phptest-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
}

const onWasm = new Set();

/** A project on disk with a real PHPUnit of that version in its vendor folder. */
export function makeProject(version, files) {
  const vendor = join(repository, 'fixtures/runners', `phpunit-${version}`, 'vendor');
  if (!existsSync(vendor)) throw new Error(`PHPUnit ${version} is not installed: run npm test`);
  const root = scratchFolder();
  writeFiles(root, { 'phpunit.xml': phpunitXml, 'composer.json': '{}', ...files });
  symlinkSync(vendor, join(root, 'vendor'));
  if (wasmVersions.includes(version)) onWasm.add(root);
  return root;
}

/** The project's PHP comes first on PATH, and the cache is inside its scratch folder. */
function optionsFor(root) {
  const PATH = [...(onWasm.has(root) ? [join(repository, 'fixtures/php-wasm/bin')] : []), process.env.PATH].join(
    delimiter,
  );
  const env = { ...process.env, PATH, XDG_CACHE_HOME: join(root, '.cache') };
  return { cwd: root, encoding: 'utf8', env, maxBuffer: 1 << 28 };
}

export function phpunit(root, ...args) {
  return spawnSync('php', ['vendor/bin/phpunit', ...args], optionsFor(root));
}

/** Runs the built command line. */
export function cli(root, ...args) {
  return spawnSync(process.execPath, [bin, ...args], optionsFor(root));
}
