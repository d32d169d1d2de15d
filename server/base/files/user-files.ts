// Writes files that belong to the user. Only their content changes: not their mode, owner, group or links.

import {
  accessSync,
  chmodSync,
  chownSync,
  closeSync,
  constants,
  ftruncateSync,
  lstatSync,
  mkdirSync,
  openSync,
  renameSync,
  type Stats,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { temporaryName } from './leftovers';
import { temporaryAmongUserFiles } from './temporary-files';

export function temporaryPathBeside(path: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 50)}.${temporaryName()}.tmp`);
}

function takesOwnerOf({ uid, gid }: Stats, copy: string): boolean {
  try {
    const own = statSync(copy);
    if (own.uid !== uid || own.gid !== gid) chownSync(copy, uid, gid);
    return true;
  } catch {
    return false;
  }
}

/**
 * Writes `content` to the new file `copy`. Returns whether the copy can safely be renamed to `path`. It cannot if
 * `path` is a symbolic or hard link, or has an owner or group that this user is not allowed to set.
 */
export function writeCopy(path: string, copy: string, content: Buffer | string): boolean {
  accessSync(path, constants.W_OK);
  const stats = lstatSync(path);
  writeFileSync(copy, content, { flag: 'wx', mode: 0o600, flush: true });
  if (!stats.isFile() || stats.nlink > 1 || !takesOwnerOf(stats, copy)) return false;
  chmodSync(copy, stats.mode);
  return true;
}

/** The file is not emptied first, so there is no moment at which a kill would lose its text. */
export function overwrite(path: string, content: Buffer): void {
  const file = openSync(path, 'r+');
  try {
    for (let at = 0; at < content.length; ) at += writeSync(file, content, at, content.length - at, at);
    ftruncateSync(file, content.length);
  } finally {
    closeSync(file);
  }
}

/**
 * Writes a file the way a runner writes a log. New folders and files get the default permissions, and symbolic links
 * and devices are followed.
 */
export function writeReport(path: string, content: Buffer | string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

/** Writes a report that may be read while it is being updated. It is replaced atomically where that is possible. */
export function replaceReport(path: string, content: string): void {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isFile() || !replaces(path, content)) writeReport(path, content);
}

function replaces(path: string, content: string): boolean {
  const copy = temporaryPathBeside(path);
  const removeCopy = temporaryAmongUserFiles([copy]);
  try {
    if (!writeCopy(path, copy, content)) return false;
    renameSync(copy, path);
    return true;
  } catch (error) {
    // The file may be writable though its folder is not, or be mounted into a container by itself.
    if (['EACCES', 'EPERM', 'EROFS', 'EBUSY'].includes((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  } finally {
    removeCopy();
  }
}
