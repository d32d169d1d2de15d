// Temporary files outside the cache. They are removed on exit. If the process is killed, the next start removes them.

import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { atExit } from '../at-exit';
import { readBytes } from '../disk';
import { cacheRoot } from './cache';
import { leftoversIn, removeIfPossible, removeLeftoversIn, temporaryName } from './leftovers';

/** Each file here lists the user's folders in which a process has temporary files. */
function notesFolder(): string {
  return join(cacheRoot(), 'unfinished');
}

/** Call before creating a path that has a `temporaryName`. Returns a function that removes the path. */
export function temporary(path: string): () => void {
  const cancel = atExit(() => removeIfPossible(path));
  return () => {
    if (removeIfPossible(path)) cancel();
  };
}

/**
 * Like `temporary`, for paths in the user's folders. Those folders are recorded, so that a later start can clean them.
 */
export function temporaryAmongUserFiles(paths: readonly string[]): () => void {
  const folders = [...new Set(paths.map(dirname))];
  const note = join(notesFolder(), temporaryName());
  const removals = [note, ...paths].map(temporary).reverse();
  // Also clean these folders now. If the cache is not writable, no later start will know about them.
  for (const folder of folders) removeLeftoversIn(folder);
  try {
    mkdirSync(dirname(note), { recursive: true, mode: 0o700 });
    writeFileSync(note, folders.join('\0'));
  } catch {
    // The user's files can still be written without this note.
  }
  return () => {
    for (const remove of removals) remove();
  };
}

export function removeLeftoversAmongUserFiles(): void {
  for (const note of leftoversIn(notesFolder())) {
    for (const folder of String(readBytes(note) ?? '').split('\0')) removeLeftoversIn(folder);
    removeIfPossible(note);
  }
}
