// Updating the snapshots of some tests must leave those of the other tests in place.

import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { atExit } from '../../base/at-exit';
import { isDirectory, readBytes } from '../../base/disk';
import { cacheRoot } from '../../base/files/cache';
import { leftoversIn, temporaryName } from '../../base/files/leftovers';

/** Each backup in this folder has the copied `files`. Its `origin` is written when the copy is complete. */
function backupsFolder(): string {
  return join(cacheRoot(), 'snapshot-backups');
}

function backUp(folder: string): string {
  const backup = join(backupsFolder(), temporaryName());
  mkdirSync(backup, { recursive: true, mode: 0o700 });
  cpSync(folder, join(backup, 'files'), { recursive: true, preserveTimestamps: true });
  writeFileSync(join(backup, 'origin'), folder);
  return backup;
}

function restore(backup: string): void {
  const origin = readBytes(join(backup, 'origin'))?.toString();
  if (origin && isDirectory(dirname(origin)))
    cpSync(join(backup, 'files'), origin, { recursive: true, force: false, preserveTimestamps: true });
  rmSync(backup, { recursive: true });
}

/** Restores the snapshots that an update had removed when its server was killed. */
function restoreAbandoned(): void {
  for (const backup of leftoversIn(backupsFolder())) {
    try {
      restore(backup);
    } catch {
      // The backup is kept for the next run. The error must not stop this run.
    }
  }
}

/** Runs `work`, and then puts back each file of `folders` that it removed and did not write again. */
export async function withRemovedFilesRestored<Value>(
  folders: readonly string[],
  work: () => Promise<Value>,
): Promise<Value> {
  restoreAbandoned();
  const backups = folders.filter(isDirectory).map(backUp);
  const restoreAll = (): void => backups.forEach(restore);
  const cancel = atExit(restoreAll);
  try {
    return await work();
  } finally {
    cancel();
    restoreAll();
  }
}
