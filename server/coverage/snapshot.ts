// The files of a project that can change what its tests do.
import { join } from 'node:path';
import { Folders, isForeignFolder, isInside, readBytes, statOf } from '../base/disk';
import { idPath } from '../project/id-path';
import type { Project } from '../project/project';
import { type CoverageMap, hashOf } from './map';

const generated = /^(?:var|storage|build|coverage|te?mp|cache|logs?|bootstrap\/cache)(?:\/|$)/;
const inert = /\.(?:md|rst|log|sw[a-p])$|~$|(?:^|\/)(?:#[^/]*|LICEN[CS]E[^/]*|4913)$/;

/** False for what is generated, hidden or only documentation. `path` is from the project's root. */
export function matters(path: string): boolean {
  if (/^\.(?:env|phptest\.json)[^/]*$/.test(path)) return !inert.test(path);
  return !generated.test(path) && !inert.test(path) && !path.split('/').some(isForeignFolder);
}

export function takeSnapshot(project: Project, before: CoverageMap['snapshot'] = {}): CoverageMap['snapshot'] {
  const { root, packages } = project;
  const enters = (_: string, path: string): boolean => isInside(root, path) && matters(idPath(project, path));
  // Listed afresh: a change must count even if no watcher told of it.
  const own = [...new Folders().walk(root, enters)].flatMap(([, { files }]) =>
    files.map(({ path }) => idPath(project, path)),
  );
  const installed = packages.map(({ vendor }) => idPath(project, join(vendor, 'composer', 'installed.json')));
  const snapshot: CoverageMap['snapshot'] = {};
  for (const name of [...own.filter(matters), ...installed]) {
    const stats = statOf(join(root, name));
    if (!stats) continue;
    const stamp = `${stats.size} ${stats.mtimeMs} `;
    const known = before[name];
    snapshot[name] = known?.startsWith(stamp) ? known : stamp + hashOf(readBytes(join(root, name)) ?? '');
  }
  return snapshot;
}

export function changedBetween(before: CoverageMap['snapshot'], now: CoverageMap['snapshot']): string[] {
  const hash = (stamp: string | undefined): string | undefined => stamp?.split(' ')[2];
  return Object.keys({ ...before, ...now }).filter((name) => hash(before[name]) !== hash(now[name]));
}
