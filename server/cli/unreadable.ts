import { isInside } from '../base/disk';
import { projectsAt } from '../index/listing';
import type { Workspace } from '../index/workspace';
import { fixedPartOf, suitesOf } from '../project/suites';
import { shown, workingDirectory } from './paths';

/**
 * Error messages for the folders that could not be listed, below `paths` or else in the suites. Call after listing
 * their files.
 */
export function unreadableFolders(workspace: Workspace, paths: readonly string[]): string[] {
  const inSuites = (): string[] =>
    projectsAt(workspace, workingDirectory)
      .flatMap(suitesOf)
      .flatMap(({ entries }) => entries.map(({ path }) => fixedPartOf(path)));
  return [...workspace.folders.unreadable]
    .filter(([folder]) => (paths.length > 0 ? paths : inSuites()).some((place) => isInside(place, folder)))
    .map(([folder, code]) => `The folder ${shown(folder) || '.'} was not read: it cannot be opened (${code}).`);
}
