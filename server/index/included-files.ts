// Which file a `require` loads.

import { dirname, isAbsolute, resolve } from 'node:path';
import { canonical } from '../base/disk';
import type { Program } from '../php/evaluate/program';
import type { FileFacts } from '../php/syntax/facts';
import type { Project } from '../project/project';
import type { ResolvedClass } from './classes';
import { layout, type Workspace } from './workspace';

function bootstrapMovesPaths({ files }: Workspace, { config }: Project): boolean {
  const text = config?.bootstrap && files.source(canonical(config.bootstrap))?.text;
  return /\bchdir\s*\(|include_path/i.test(text ?? '');
}

/**
 * PHP looks for a relative path in the runner's working directory, and then beside the file that asks for it,
 * unless the path starts with `./` or `../`.
 */
export function includedFile(
  workspace: Workspace,
  project: Project,
  path: string,
  from: FileFacts,
): FileFacts | undefined {
  if (path.includes('\0') || (!isAbsolute(path) && bootstrapMovesPaths(workspace, project))) return undefined;
  const folders = /^\.\.?[\\/]/.test(path) ? [project.cwd] : [project.cwd, dirname(from.source.path)];
  for (const folder of folders) {
    const candidate = canonical(resolve(folder, path));
    const file = workspace.files.facts(candidate);
    if (!file) continue;
    // A folder is watched once it has been listed.
    workspace.folders.list(dirname(candidate));
    return file;
  }
  workspace.memo.read(layout);
  return undefined;
}

/** What the evaluator sees of a project: its classes, as code in `known` finds them, and the files that it includes. */
export function programOf(workspace: Workspace, project: Project, known?: ResolvedClass): Program {
  const program = workspace.classesOf(project).programFor(known);
  program.includedFile = (path, from) => includedFile(workspace, project, path, from);
  return program;
}
