// Loads a bundle with the code that V8 compiled for it in an earlier start. Node has such a cache only from 22.1 on.

import { accessSync, constants, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { readBytes, stampOf, statOf } from './disk';
import { cacheRoot, writeAtomically } from './files/cache';
import { namesIn, removeIfPossible } from './files/leftovers';
import { shortHash } from './hash';

/** V8 compiles a function on its first use, so the code is stored only after some work. */
const storeAfterMs = 3000;
/** There is one for each command, installation and version of Node. */
const mostFiles = 20;

/** V8 checks its own version and flags, but of the source only the length, and it crashes on damaged code. */
function checksumOf(bundleStamp: string, code: Buffer): Buffer {
  return Buffer.from(`${shortHash(bundleStamp + shortHash(code))}\n`);
}

function storedCode(path: string, bundleStamp: string): Buffer | undefined {
  const stored = readBytes(path) ?? Buffer.of();
  const code = stored.subarray(stored.indexOf('\n') + 1);
  return checksumOf(bundleStamp, code).equals(stored.subarray(0, -code.length)) ? code : undefined;
}

/** A cache folder that does not exist yet may be thrown away after this process, as in CI. */
function hasWritableCache(): boolean {
  try {
    accessSync(cacheRoot(), constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function store(script: Script, path: string, bundleStamp: string): void {
  try {
    const code = script.createCachedData();
    writeAtomically(path, Buffer.concat([checksumOf(bundleStamp, code), code]));
  } catch {
    // The next start compiles the bundle again.
  }
  const all = namesIn(dirname(path)).map((name) => join(dirname(path), name));
  all.sort((a, b) => (statOf(b)?.mtimeMs ?? 0) - (statOf(a)?.mtimeMs ?? 0));
  for (const old of all.slice(mostFiles)) removeIfPossible(old);
}

/** Each `command` runs other functions of a bundle, or with other V8 flags, and so has stored code of its own. */
export function loadBundle<Exports>(name: string, command: string): Exports {
  const bundle = join(__dirname, name);
  const bundleStamp = stampOf(statSync(bundle));
  const installation = Buffer.from(shortHash(__dirname)).toString('hex').slice(0, 12);
  const path = join(cacheRoot(), '.compiled', `${command}-${process.version}-${process.arch}-${installation}.bin`);
  const cachedData = storedCode(path, bundleStamp);
  const source = `(function (module, require, __filename, __dirname) {${readFileSync(bundle, 'utf8')}\n})`;
  const script = new Script(source, { filename: bundle, cachedData });
  if ((!cachedData || script.cachedDataRejected) && hasWritableCache()) {
    const storeOnce = (): void => {
      process.off('exit', storeOnce);
      store(script, path, bundleStamp);
    };
    // `atExit` would make Ctrl-C wait for a long `list` or `check`.
    process.on('exit', storeOnce);
    setTimeout(storeOnce, storeAfterMs).unref();
  }
  const loaded = { exports: {} as Exports };
  script.runInThisContext()(loaded, require, bundle, __dirname);
  return loaded.exports;
}
