// What is remembered between runs lives in the user's cache folder, never in the project.
import { createHash } from 'node:crypto';
import { existsSync, lstatSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { devNull, tmpdir } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { isInside } from '../disk';
import { homeFolder } from '../home';
import { expireCaches } from './cache-expiry';
import { removeIfPossible, removeLeftoversIn, temporaryName } from './leftovers';

/**
 * Anyone can create a folder in the temporary folder, so ours is used only if this user owns it and nobody else has
 * access. Otherwise nothing is cached.
 */
function cacheHomeInTemporaryFolder(): string {
  const user = process.getuid?.();
  const folder = join(tmpdir(), `phptest-cache-${user ?? ''}`);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const stats = lstatSync(folder);
    return stats.isDirectory() && (user === undefined || (stats.uid === user && !(stats.mode & 0o077)))
      ? folder
      : devNull;
  } catch {
    return devNull;
  }
}

function cacheHome(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  if (process.platform === 'win32' && LOCALAPPDATA) return LOCALAPPDATA;
  const home = homeFolder();
  if (home === undefined) return cacheHomeInTemporaryFolder();
  return process.platform === 'darwin' ? join(home, 'Library', 'Caches') : join(home, '.cache');
}

/** The folder that holds every project's cache. */
export function cacheRoot(): string {
  return join(cacheHome(), 'phptest-ls');
}

export function cacheFolderFor(root: string): string {
  const digest = createHash('sha256').update(root).digest('hex').slice(0, 12);
  return join(
    cacheRoot(),
    `${basename(root)
      .replace(/[^\w.-]/g, '_')
      .slice(0, 40)}-${digest}`,
  );
}

/** Returns true the first time a piece of advice is given for a project, and records that it was given. */
export function isFirstTime(root: string, advice: string): boolean {
  const path = join(cacheFolderFor(root), 'told', createHash('sha256').update(advice).digest('hex').slice(0, 12));
  if (existsSync(path)) return false;
  try {
    writeAtomically(path, advice);
  } catch {
    // The advice will be given again next time.
  }
  return true;
}

/** The folders that this process has written to. */
const tidied = new Set<string>();

/**
 * For our own files only, since it makes private folders and replaces links. A reader sees the old content or the new,
 * never a part. Throws if the folder is read-only or full.
 */
export function writeAtomically(path: string, content: string | Buffer): void {
  const folder = dirname(path);
  const isFirstWrite = !tidied.has(folder);
  tidied.add(folder);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (isFirstWrite) removeLeftoversIn(folder);
  const temporary = `${path}.${temporaryName()}.tmp`;
  try {
    writeFileSync(temporary, content);
    renameSync(temporary, path);
  } catch (error) {
    removeIfPossible(temporary);
    throw error;
  }
  if (isFirstWrite && isInside(cacheRoot(), path)) expireCaches(cacheRoot());
}
