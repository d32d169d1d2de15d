// The files of a project's suites, and which of them declare things that other files may need.

import { basename } from 'node:path';
import { layout, type Workspace } from '../../../index/workspace';
import { foldCase, shortName } from '../../../php/names';
import type { Project } from '../../../project/project';
import { loadEffectsOf, quickScan } from './load-effects';

export interface SuiteLayout {
  files: string[];
  /** Each file's position in the order of loading. */
  positions: Map<string, number>;
  /** By the lower-case name of the class that a file is named after. */
  byClassName: Map<string, string[]>;
}

/** A file that may hold more than the class that it is named after. */
export interface SupportFile {
  path: string;
  /** The short names that it declares, in lower case, including those in the files that it includes. */
  names: string[];
  /** Whether its top-level code may matter to other files, so that it has been parsed. */
  hasEffects: boolean;
}

/** Files are cached in batches of this size, so an edit rescans only one batch. */
const filesInBatch = 128;

export const isNamedAsTest = (name: string): boolean => /Test\.php$|\.phpt$/.test(name);
const classNameOf = (path: string): string => foldCase(basename(path, '.php'));

export function suiteLayoutOf(workspace: Workspace, project: Project): SuiteLayout {
  return workspace.memo.get(`suite layout ${project.root}`, () => {
    const files = project.config?.suites.length ? workspace.suiteFiles(project) : [];
    const byClassName = new Map<string, string[]>();
    for (const path of files) {
      const namesakes = byClassName.get(classNameOf(path)) ?? [];
      namesakes.push(path);
      byClassName.set(classNameOf(path), namesakes);
    }
    return { files, positions: new Map(files.map((path, position) => [path, position])), byClassName };
  });
}

function supportFileAt(workspace: Workspace, project: Project, path: string): SupportFile[] {
  const source = path.endsWith('.phpt') ? undefined : workspace.files.source(path);
  if (!source) return [];
  const { names, mayHaveEffects } = quickScan(source);
  const mayShare = workspace.frameworksOf(project).some(({ sharing }) => sharing?.sign.test(source.text));
  if (mayHaveEffects || mayShare || !isNamedAsTest(path)) {
    const declared = loadEffectsOf(workspace, project, path).flatMap((effects) => effects.names);
    return [{ path, names: declared.map(({ name }) => foldCase(shortName(name))), hasEffects: true }];
  }
  const others = names.filter((name) => name !== classNameOf(path));
  return others.length > 0 ? [{ path, names: others, hasEffects: false }] : [];
}

export function supportFilesOf(workspace: Workspace, project: Project): SupportFile[] {
  const { memo } = workspace;
  const { files } = suiteLayoutOf(workspace, project);
  return Array.from({ length: Math.ceil(files.length / filesInBatch) }, (_, batch) =>
    memo.get(`givers ${project.root} ${batch}`, () => {
      memo.read(layout);
      const paths = files.slice(batch * filesInBatch, (batch + 1) * filesInBatch);
      return paths.flatMap((path) => supportFileAt(workspace, project, path));
    }),
  ).flat();
}
