import { canonical, Folders, isDirectory, isInside } from '../base/disk';
import { memoizePerObject } from '../base/memoize';
import type { Project } from './project';

/** The folders that hold the project's code, with none inside another. Packages that are linked into it count too. */
export const foldersOf = memoizePerObject(({ root, cwd, packages, config }: Project): string[] => {
  const configured = [
    ...(config?.suites.flatMap(({ entries }) => entries.map(({ path }) => path)) ?? []),
    ...(config?.sourceFolders ?? []),
  ];
  const withoutWildcards = configured.map((path) =>
    isDirectory(path) ? path : path.replace(/[\\/][^\\/]*[*?[].*/s, ''),
  );
  const folders = new Folders();
  const linked = packages.slice(0, 1).flatMap(({ vendor }) =>
    folders
      .list(canonical(vendor))
      .folders.flatMap(({ path }) => folders.list(path).folders)
      .flatMap(({ path }) => (isInside(canonical(vendor), path) ? [] : path)),
  );
  const all = [
    ...new Set(
      [root, cwd, packages[0]?.root ?? root, ...withoutWildcards, ...linked].filter(isDirectory).map(canonical),
    ),
  ];
  return all.filter((folder) => !all.some((other) => other !== folder && isInside(other, folder)));
});
