// Records the files and folders that a workspace has read, so that a later process can tell which of them have changed.

import { join } from 'node:path';
import {
  currentStampOf,
  type Folders,
  isVendorOrHiddenFolder,
  stampOf,
  statOf,
  timestampPrecisionMs,
} from '../base/disk';
import { shortHash } from '../base/hash';
import type { Project } from '../project/project';
import { anyChange } from './memo';
import { layout, type Workspace } from './workspace';

/** Both are by absolute path. */
export interface DiskState {
  /** The size and timestamps of each file, or '' for a file that was looked for and not found. */
  files: Record<string, string>;
  /** Hashes of the names of each folder's PHP files, and of its subfolders. */
  folders: Record<string, [files: string, subfolders: string]>;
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

function phpFilesIn(folders: Folders, folder: string): string[] {
  return folders
    .list(folder)
    .files.filter(({ name }) => /\.(?:phpt?|inc)$/.test(name))
    .map(({ path }) => path);
}

function hashesOfFolder(folders: Folders, folder: string): DiskState['folders'][string] {
  const subfolders = folders.list(folder).folders.filter(({ name }) => !isVendorOrHiddenFolder(name));
  const hashOf = (paths: string[]): string => (paths.length > 0 ? shortHash(paths.join('\0')) : '');
  return [hashOf(phpFilesIn(folders, folder)), hashOf(subfolders.map(({ path }) => path))];
}

/** Returns undefined if a file has changed since this process started, since it is unknown which version was read. */
export function diskStateOf({ files: { lookups }, folders }: Workspace, project: Project): DiskState | undefined {
  if (!lookups) return undefined;
  const state: DiskState = { files: {}, folders: {} };
  for (const path of [...configurationFilesOf(project), ...lookups.keys()]) {
    const stats = statOf(path);
    if (stats ? stats.ctimeMs > performance.timeOrigin - timestampPrecisionMs : lookups.get(path)) return undefined;
    state.files[path] = stats ? stampOf(stats) : '';
  }
  for (const folder of folders.listed) state.folders[folder] = hashesOfFolder(folders, folder);
  return state;
}

/**
 * The inputs of the memo that have changed since `state`. Returns undefined if any value may have changed: after a
 * change of the configuration or of the folders, or when a file has appeared that was looked for in vain.
 */
export function inputsChangedSince(workspace: Workspace, project: Project, state: DiskState): Set<string> | undefined {
  const { folders } = workspace;
  const changed = Object.keys(state.files).filter((path) => state.files[path] !== currentStampOf(path));
  const configuration = configurationFilesOf(project);
  if (changed.some((path) => state.files[path] === '' || configuration.includes(path))) return undefined;
  const inputs = new Set<string>();
  for (const [folder, [filesBefore, subfoldersBefore]] of Object.entries(state.folders)) {
    const [files, subfolders] = hashesOfFolder(folders, folder);
    if (subfolders !== subfoldersBefore) return undefined;
    if (files === filesBefore) continue;
    inputs.add(layout);
    // Any file there that was not read may be new.
    for (const path of phpFilesIn(folders, folder)) if (state.files[path] === undefined) changed.push(path);
  }
  for (const input of workspace.inputsAffectedBy(changed)) inputs.add(input);
  return inputs.size > 0 ? inputs.add(anyChange) : inputs;
}
