// Updating the stored snapshots of tests, for the frameworks that have them.

import { join } from 'node:path';
import type { Project } from '../project/project';
import { pestOf } from './pest/project';

export interface SnapshotSupport {
  /** They make the runner store the actual values in place of the old ones. */
  runnerArguments: string[];
  /** With those arguments, Pest 2 and 3 first empty this folder, whichever tests they are to run. */
  folder: string;
}

/** Pest has had snapshots since version 2. */
export function snapshotSupportOf(project: Project): SnapshotSupport | undefined {
  const pest = pestOf(project);
  return pest?.rules.generatesMethods
    ? { runnerArguments: ['--update-snapshots'], folder: join(pest.testsFolder, '.pest', 'snapshots') }
    : undefined;
}
