// Stores why a project cannot use warm runs, when the reason was only found during a run. `doctor` reads it too.

import { join } from 'node:path';
import { isInside, pathFrom, statOf } from '../../../base/disk';
import { cacheFolderFor } from '../../../base/files/cache';
import { StoredFiles } from '../../../base/files/stored-file';
import { shortHash } from '../../../base/hash';
import { log } from '../../../base/log';
import type { Project } from '../../../project/project';
import { vendorFoldersOf } from '../../../project/project';

export interface ColdReason {
  /** Completes "Reruns are cold, since", after the name of `file` if there is one. */
  reason: string;
  /** The file that gives the reason, as PHP sees it. */
  file?: string;
}

interface StoredReason extends ColdReason {
  at: number;
  /** A hash of what the reason may depend on. */
  setup: string;
}

/** After this time, warm runs are tried again. The cause may have been removed, or may have been a flaky test. */
const lifetimeMs = 24 * 60 * 60 * 1000;

function isStoredReason(value: Partial<StoredReason> | null): boolean {
  return typeof value?.reason === 'string' && typeof value.at === 'number' && typeof (value.file ?? '') === 'string';
}

const stored = new StoredFiles<StoredReason>(() => ({
  safeParse: (value) => ({ success: isStoredReason(value ?? null) }),
}));

function pathFor({ root }: Project): string {
  return join(cacheFolderFor(root), 'cold-v1.json');
}

/** Settings are left out, since `doctor` does not know the editor's settings. */
function setupOf(project: Project, file: string | undefined): string {
  const { config, mapping } = project;
  const installed = vendorFoldersOf(project).map((vendor) => join(vendor, 'composer', 'installed.json'));
  const paths = [config?.path, config?.bootstrap, file && mapping.toLocal(file), ...installed];
  return shortHash(paths.map((path) => path && statOf(path)?.mtimeMs).join());
}

function describe({ root, mapping }: Project, { reason, file }: ColdReason): string {
  const path = file && mapping.toLocal(file);
  return path ? `${isInside(root, path) ? pathFrom(root, path) : path} ${reason}` : reason;
}

export function stayCold(project: Project, found: ColdReason): void {
  log('info', () => `Runs stay cold: ${describe(project, found)}.`);
  try {
    stored.write(pathFor(project), { ...found, at: Date.now(), setup: setupOf(project, found.file) });
  } catch (error) {
    log('info', () => `That could not be saved for doctor: ${error}`);
  }
}

/**
 * Handles a reason that WarmRunSupport.php found in a cold run. A reason about PHP itself is not stored, because each run and
 * `doctor` check it again.
 */
export function noteWarmObstacle(project: Project, reason: string): void {
  if (reason.startsWith('the tests ')) stayCold(project, { reason });
  else log('info', () => `Runs stay cold: ${reason}.`);
}

export function rememberedColdReason(project: Project): string | undefined {
  const found = stored.read(pathFor(project));
  const stands = found && Date.now() - found.at < lifetimeMs && found.setup === setupOf(project, found.file);
  return stands ? describe(project, found) : undefined;
}
