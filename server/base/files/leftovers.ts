// A temporary file or folder has a name that tells which process made it. So if that process is killed, a later one
// can remove it, and never removes one that is in use.

import { createHash, randomInt } from 'node:crypto';
import { lstatSync, readdirSync, readlinkSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, join } from 'node:path';

/** The process ids of another machine or container cannot be checked, so its files count as abandoned at this age. */
const oldestMs = 7 * 24 * 60 * 60 * 1000;
const temporaryForm = /(?:^|\.)phptest([\da-f]{4})([\da-f]{6})[\da-f]{6}(?:\.tmp|~)?$/;

let machine: string | undefined;
let serial: number | undefined;

function pidNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}

/** Identifies this host and PID namespace. Process ids can be compared only within one. */
function thisMachine(): string {
  machine ??= createHash('sha1').update(`${hostname()} ${pidNamespace()}`).digest('hex').slice(0, 4);
  return machine;
}

/** `phptest` and 16 hex digits: the machine, the process id and a serial number. */
export function temporaryName(): string {
  serial = ((serial ?? randomInt(1 << 24)) + 1) % (1 << 24);
  return `phptest${thisMachine()}${[process.pid, serial].map((part) => part.toString(16).padStart(6, '0')).join('')}`;
}

export function hasTemporaryName(path: string): boolean {
  return temporaryForm.test(basename(path));
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** The names in a folder, or none if it cannot be read. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Tries to remove a file or folder. Returns whether it is gone. */
export function removeIfPossible(path: string): boolean {
  try {
    // Windows cannot delete a file that a process has open, and a killed process takes a moment to close its files.
    rmSync(path, { recursive: true, force: true, maxRetries: 3 });
    return true;
  } catch {
    return false;
  }
}

/** The paths of this user's temporary files and folders in `folder` whose process has ended. */
export function leftoversIn(folder: string): string[] {
  return namesIn(folder).flatMap((name) => {
    const [, madeOn, pid = ''] = temporaryForm.exec(name) ?? [];
    if (!madeOn) return [];
    const path = join(folder, name);
    try {
      const stats = lstatSync(path);
      const user = process.getuid?.() ?? stats.uid;
      const hasEnded =
        madeOn === thisMachine() ? !isRunning(Number.parseInt(pid, 16)) : Date.now() - stats.mtimeMs > oldestMs;
      // When root rewrites a user's file, it gives the temporary file to that user before renaming it.
      return hasEnded && (stats.uid === user || (user === 0 && stats.isFile())) ? path : [];
    } catch {
      return [];
    }
  });
}

export function removeLeftoversIn(folder: string): void {
  for (const path of leftoversIn(folder)) removeIfPossible(path);
}
