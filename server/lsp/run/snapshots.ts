// Updating the snapshots of some tests must leave those of the other tests in place.

import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolderFor } from '../../base/cache';
import { isDirectory } from '../../base/disk';

/** Runs `work`, and then puts back each file of `folders` that it removed and did not write again. */
export async function restoringRemoved<Value>(folders: readonly string[], work: () => Promise<Value>): Promise<Value> {
  const backups = folders.filter(isDirectory).map((folder) => {
    mkdirSync(cacheFolderFor(folder), { recursive: true, mode: 0o700 });
    const copy = mkdtempSync(join(cacheFolderFor(folder), 'before-update-'));
    cpSync(folder, copy, { recursive: true, preserveTimestamps: true });
    return { folder, copy };
  });
  const restore = (): void => {
    for (const { folder, copy } of backups) {
      cpSync(copy, folder, { recursive: true, force: false, preserveTimestamps: true });
      rmSync(copy, { recursive: true });
    }
  };
  process.once('exit', restore);
  try {
    return await work();
  } finally {
    process.off('exit', restore);
    restore();
  }
}
