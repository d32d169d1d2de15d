// Finds programs on this machine, by looking at files only.

import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { cachedForThisTick } from '../base/cached-for-this-tick';
import { isFile } from '../base/disk';

export function findOnPath(name: string, path = process.env.PATH ?? ''): string | undefined {
  const extensions = process.platform === 'win32' ? [...(process.env.PATHEXT ?? '.EXE').split(';'), ''] : [''];
  const folders = path.split(delimiter).filter(Boolean);
  return folders.flatMap((folder) => extensions.map((extension) => join(folder, name + extension))).find(isFile);
}

const foundOnPath = cachedForThisTick(() => new Map<string, string | undefined>());

/** Like `findOnPath`, for loading projects. Each project of a monorepo would search again. */
export function findOnPathCached(name: string, path = process.env.PATH ?? ''): string | undefined {
  const [known, key] = [foundOnPath(), `${name}\0${path}`];
  if (!known.has(key)) known.set(key, findOnPath(name, path));
  return known.get(key);
}

/** Herd puts its folder on PATH in the shell's profile, which an editor that the desktop starts does not read. */
export function herdPhp(): string | undefined {
  const places = [
    'Library/Application Support/Herd/bin/php',
    '.config/herd/bin/php.bat',
    '.config/herd-lite/bin/php',
    '.config/herd-lite/bin/php.exe',
  ];
  try {
    return places.map((place) => join(homedir(), place)).find(isFile);
  } catch {
    // This user has no home folder.
    return undefined;
  }
}
