// What Pest loads before any test: shared datasets, and the groups that Pest.php puts on folders.
import { dirname, resolve } from 'node:path';
import { type Folders, isVendorOrHiddenFolder } from '../../base/disk';
import { includedPath } from '../../index/class-finder';
import type { Link, PestCall } from './calls';
import { datasetsDeclaredBy, type SharedDataset, sharedScopeOf } from './datasets';
import type { PestProject } from './project';

export interface SharedDeclarations {
  datasets: SharedDataset[];
  /** `paths` are files or folders. */
  groups: { names: string[]; paths: string[] }[];
}

/** The string arguments of each chained call that has this name. */
export function textsOf(links: readonly Link[], name: string): string[] {
  return links.flatMap((link) =>
    link.name === name ? (link.args ?? []).flatMap(({ value }) => (typeof value === 'string' ? [value] : [])) : [],
  );
}

/** The groups of `uses()->group(…)` and `pest()->group(…)`. Without `in`, they are for `fallback`. */
export function folderGroups(
  calls: readonly PestCall[],
  path: string,
  fallback: string,
  folders: Folders,
): SharedDeclarations['groups'] {
  return calls.flatMap(({ name, links }) => {
    if (name !== 'uses' && name !== 'pest') return [];
    const targets = links.flatMap((link) => (link.name === 'in' ? (link.args ?? []) : []));
    const paths = targets.flatMap(({ code }) => {
      const written = includedPath(code, path);
      return written === undefined ? [] : folders.expand(resolve(dirname(path), written));
    });
    return [
      { names: textsOf(links, 'group'), paths: targets.length > 0 ? paths : [name === 'pest' ? fallback : path] },
    ];
  });
}

export function sharedOf(
  pest: PestProject,
  folders: Folders,
  callsIn: (path: string) => PestCall[],
): SharedDeclarations {
  const shared: SharedDeclarations = { datasets: [], groups: [] };
  for (const [, { files }] of folders.walk(pest.testsFolder, (name) => !isVendorOrHiddenFolder(name))) {
    for (const { name, path } of files) {
      const scope = name.endsWith('Test.php') ? undefined : sharedScopeOf(path, pest);
      if (scope === undefined) continue;
      const calls = callsIn(path);
      shared.datasets.push(...datasetsDeclaredBy(calls, scope));
      shared.groups.push(...folderGroups(calls, path, scope, folders));
    }
  }
  return shared;
}
