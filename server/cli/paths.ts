import { relative, sep } from 'node:path';
import { canonical, statOf } from '../base/disk';

/** The command could not do its job; the message names the cause. */
export class Refusal extends Error {}

export const workingDirectory = canonical('.');

export function shown(path: string): string {
  const below = path.startsWith(workingDirectory + sep) && path.slice(workingDirectory.length + 1);
  return (below || relative(workingDirectory, path)).replaceAll('\\', '/');
}

export function existing(path: string): string {
  if (!statOf(path)) throw new Refusal(`${path} does not exist.`);
  return canonical(path);
}
