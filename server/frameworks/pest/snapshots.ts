import { join } from 'node:path';
import type { SnapshotSupport } from '../../model/framework';
import type { Project } from '../../project/project';
import { pestOf } from './project';

/** Pest has had snapshots since version 2. To update them, 2 and 3 first empty the whole folder. */
export function pestSnapshotSupport(project: Project): SnapshotSupport | undefined {
  const pest = pestOf(project);
  return pest?.rules.generatesMethods
    ? { runnerArguments: ['--update-snapshots'], folder: join(pest.testsFolder, '.pest', 'snapshots') }
    : undefined;
}
