// Removes the caches of projects that are no longer run.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { statOf } from '../disk';
import { namesIn, removeIfPossible } from './leftovers';

const dayMs = 24 * 60 * 60 * 1000;
const mostIdleMs = 90 * dayMs;
const mostProjects = 500;

/** When a cache was last written. A write updates the time of the cache's folder, or of a folder directly inside it. */
function lastWriteTo(folder: string): number {
  const paths = [folder, ...namesIn(folder).map((name) => join(folder, name))];
  return Math.max(...paths.map((path) => statOf(path)?.mtimeMs ?? Date.now()));
}

/** A write takes only a moment, so an old temporary file was left by a killed process. */
function removeOldTemporaryFiles(cache: string): void {
  for (const folder of [cache, ...namesIn(cache).map((name) => join(cache, name))]) {
    for (const path of namesIn(folder).flatMap((name) => (name.endsWith('.tmp') ? join(folder, name) : [])))
      if (Date.now() - (statOf(path)?.mtimeMs ?? 0) > dayMs) removeIfPossible(path);
  }
}

/** Removes old caches, at most once a day. */
export function expireCaches(cacheRoot: string): void {
  const stamp = join(cacheRoot, '.last-expiry');
  if (Date.now() - (statOf(stamp)?.mtimeMs ?? 0) < dayMs) return;
  try {
    writeFileSync(stamp, new Date().toISOString());
  } catch {
    // Continue anyway: if the disk is full, removing old caches helps.
  }
  const latestFirst = namesIn(cacheRoot)
    .filter((name) => /-[\da-f]{12}$/.test(name))
    .map((name) => ({ folder: join(cacheRoot, name), at: lastWriteTo(join(cacheRoot, name)) }))
    .sort((a, b) => b.at - a.at);
  for (const [index, { folder, at }] of latestFirst.entries())
    if (index >= mostProjects || Date.now() - at > mostIdleMs) removeIfPossible(folder);
    else removeOldTemporaryFiles(folder);
}
