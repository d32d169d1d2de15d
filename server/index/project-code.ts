// The project's own classes and functions, found by the names of files and by what Composer loads.

import { basename, relative, sep } from 'node:path';
import { canonical, isInside, isVendorOrHiddenFolder } from '../base/disk';
import { lastAtOrBefore, type Place } from '../base/source';
import { foldCase, namespaceOf, shortName, withoutLeadingSlash } from '../php/names';
import type { FileFacts } from '../php/syntax/facts';
import type { Prefix } from '../project/composer';
import type { Project } from '../project/project';
import { vendorFoldersOf } from '../project/project';
import type { DeclaredClass } from './class-finder';
import type { ResolvedClass } from './classes';
import { ownFilesOf } from './name-search';
import { layout, type Workspace } from './workspace';

export function psr4Prefixes({ packages }: Project): Prefix[] {
  return packages.flatMap(({ prefixes }) => prefixes).filter(({ standard }) => standard === 'psr-4');
}

export function classesIn(workspace: Workspace, project: Project, file: FileFacts): ResolvedClass[] {
  return file.classes.flatMap((facts) => workspace.classesOf(project).resolve({ facts, file }) ?? []);
}

export function isInVendor(project: Project, path: string): boolean {
  return vendorFoldersOf(project).some((vendor) => isInside(vendor, path));
}

/** The files that Composer would try for a class. */
export function autoloadPaths({ packages }: Project, className: string): string[] {
  return packages.flatMap((from) => [...from.candidates(className)]);
}

function* phpFilesBelow({ folders }: Workspace, root: string): Generator<{ name: string; path: string }> {
  for (const [, { files }] of folders.walk(root, (name) => !isVendorOrHiddenFolder(name)))
    for (const file of files) if (file.name.endsWith('.php')) yield file;
}

function grouped(values: Iterable<string>, keyOf: (value: string) => string): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const value of values) {
    const group = groups.get(keyOf(value)) ?? [];
    group.push(value);
    groups.set(keyOf(value), group);
  }
  return groups;
}

/**
 * The classes with this short name, in any letter case, that are in a file of the same name. This lists every folder.
 */
export function classesCalled(workspace: Workspace, project: Project, short: string): DeclaredClass[] {
  const pathsByName = workspace.memo.getLasting(`files by name ${project.root}`, () =>
    grouped(ownFilesOf(workspace, project), (path) => foldCase(basename(path))),
  );
  return (pathsByName.get(foldCase(`${short}.php`)) ?? []).flatMap((path) => {
    const file = workspace.files.facts(path);
    return file
      ? file.classes
          .filter((facts) => foldCase(shortName(facts.name)) === foldCase(short))
          .map((facts) => ({ facts, file }))
      : [];
  });
}

/** The class names that the files in the project's PSR-4 folders should declare. No file is read. */
export function psr4ClassNames(workspace: Workspace, project: Project): string[] {
  return psr4Prefixes(project).flatMap(({ prefix, folder }) => {
    const root = canonical(folder);
    return [...phpFilesBelow(workspace, root)]
      .filter(({ name, path }) => /^[A-Z]/.test(name) && path.startsWith(root))
      .map(({ path }) => prefix + path.slice(root.length + 1, -'.php'.length).replaceAll(sep, '\\'));
  });
}

/**
 * The most names that a possible typo is compared with. Without a limit, checking many missing classes is quadratic.
 */
const mostNeighbours = 200;

/**
 * Those of `psr4ClassNames` in the namespace of a class. In a very large one, those next to it in alphabetical order.
 */
export function psr4NeighboursOf(workspace: Workspace, project: Project, className: string): string[] {
  const byNamespace = workspace.memo.getLasting(`classes by namespace ${project.root}`, () => {
    workspace.memo.read(layout);
    return grouped(psr4ClassNames(workspace, project).sort(), namespaceOf);
  });
  const names = byNamespace.get(namespaceOf(className)) ?? [];
  const start = Math.min(lastAtOrBefore(names, className) - mostNeighbours / 2, names.length - mostNeighbours);
  return names.slice(Math.max(start, 0), Math.max(start, 0) + mostNeighbours);
}

/** The namespace that a PSR-4 rule gives to a folder inside its own. */
export function namespaceAt({ prefix, folder }: Prefix, inner: string): string {
  return (prefix + relative(canonical(folder), inner).replaceAll(sep, '\\')).replace(/\\$/, '');
}

/** A class and all its parents and traits that can be found. */
export function lineageOf(workspace: Workspace, project: Project, owner: ResolvedClass): ResolvedClass[] {
  const classes = workspace.classesOf(project);
  const lineage = new Map([[owner.facts, owner]]);
  for (const { facts, traits, ancestors, file } of lineage.values()) {
    const parent = facts.parent && ancestors.has(foldCase(facts.parent.name)) && classes.named(facts.parent.name, file);
    for (const above of parent ? [parent, ...traits] : traits) lineage.set(above.facts, above);
  }
  return [...lineage.values()];
}

/** Whether the project's bootstrap file may load more than Composer does. */
export function hasOwnBootstrap({ config }: Project): boolean {
  return config?.bootstrap !== undefined && !/(?:^|[\\/])vendor[\\/]autoload\.php$/.test(config.bootstrap);
}

/** The files whose functions are sure to be loaded beside `from`. */
export function functionFiles(workspace: Workspace, project: Project, from: FileFacts): FileFacts[] {
  const listed = project.packages.flatMap((from) => from.listed('files'));
  return [from, ...listed.flatMap((path) => workspace.files.facts(canonical(path)) ?? [])];
}

export function functionNamed(files: readonly FileFacts[], name: string): Place | undefined {
  return files.flatMap(({ functions, source }) =>
    functions
      .filter((found) => foldCase(found.name) === foldCase(withoutLeadingSlash(name)))
      .map(({ nameSpan }) => source.place(nameSpan)),
  )[0];
}
