// Records the files and folders that a workspace has read, so that a later process can tell whether they have changed.

import { join } from 'node:path';
import { type Folders, isVendorOrHiddenFolder, stampOf, statOf, timestampPrecisionMs } from '../base/disk';
import { shortHash } from '../base/hash';
import type { Project } from '../project/project';
import type { Workspace } from './workspace';

/** Both are by absolute path. */
export interface DiskState {
  /** The size and timestamps of each file, or '' for a file that was looked for and not found. */
  files: Record<string, string>;
  /** A hash of the PHP files and subfolders that each folder holds. */
  folders: Record<string, string>;
}

const composerFiles = ['installed.json', 'autoload_psr4.php', 'autoload_namespaces.php', 'autoload_classmap.php'];

function configurationFilesOf({ config, packages }: Project): string[] {
  return [
    ...(config ? [config.path, ...config.includes] : []),
    ...packages.flatMap(({ root, vendor }) => [
      join(root, 'composer.json'),
      ...composerFiles.map((name) => join(vendor, 'composer', name)),
    ]),
  ];
}

function hashOfFolder(all: Folders, folder: string): string {
  const { files, folders } = all.list(folder);
  const entries = [
    ...files.filter(({ name }) => /\.(?:phpt?|inc)$/.test(name)),
    ...folders.filter(({ name }) => !isVendorOrHiddenFolder(name)),
  ];
  return shortHash(entries.map(({ path }) => path).join('\0'));
}

/** Returns undefined if a file has changed since this process started, since it is unknown which version was read. */
export function diskStateOf({ files, folders }: Workspace, project: Project): DiskState | undefined {
  const state: DiskState = { files: {}, folders: {} };
  for (const path of [...configurationFilesOf(project), ...files.wereFound.keys()]) {
    const stats = statOf(path);
    if (stats ? stats.ctimeMs > performance.timeOrigin - timestampPrecisionMs : files.wereFound.get(path))
      return undefined;
    state.files[path] = stats ? stampOf(stats) : '';
  }
  for (const folder of folders.listed) state.folders[folder] = hashOfFolder(folders, folder);
  return state;
}

export function isStillOnDisk({ folders }: Workspace, state: DiskState): boolean {
  return (
    Object.entries(state.files).every(([path, stamp]) => {
      const stats = statOf(path);
      return stamp === (stats ? stampOf(stats) : '');
    }) && Object.entries(state.folders).every(([folder, hash]) => hash === hashOfFolder(folders, folder))
  );
}
