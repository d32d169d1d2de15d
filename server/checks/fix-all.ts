// Computes the content of the files after every unambiguous fix is applied. It writes nothing to disk.

import { readBytes } from '../base/disk';
import { type Rewrite, RewriteError, replacedBytes } from '../base/files/rewriting';
import { decodeSource, type Source } from '../base/source';
import { isInVendor } from '../index/project-code';
import type { Workspace } from '../index/workspace';
import type { Fix } from '../model/finding';
import type { Edit } from '../php/writing';
import type { Project } from '../project/project';
import { diagnose } from './diagnose';

/** One fix can uncover another: a provider is checked only once the attribute that names it is read. */
const mostRounds = 10;

const isSame = (a: Edit, b: Edit): boolean => a.start === b.start && a.end === b.end && a.text === b.text;
const touches = (a: Edit, b: Edit): boolean => a.start <= b.end && b.start <= a.end;

/**
 * The edits of all the fixes that do not conflict, by file. A fix that is left out is found again in the next round.
 */
function compatibleEdits(fixes: Fix[]): Map<Source, Edit[]> {
  const taken = new Map<Source, Edit[]>();
  for (const fix of fixes) {
    const fresh = fix.edits.filter((edit) => !taken.get(edit.source)?.some((other) => isSame(edit, other)));
    if (fresh.some((edit) => taken.get(edit.source)?.some((other) => touches(edit, other)))) continue;
    for (const edit of fresh) {
      const edits = taken.get(edit.source) ?? [];
      edits.push(edit);
      taken.set(edit.source, edits);
    }
  }
  return taken;
}

function certainFixesIn(workspace: Workspace, files: ReadonlyMap<string, Project>): Fix[] {
  return [...files].flatMap(([path, project]) => {
    const mayChange = ({ source }: Edit): boolean =>
      !isInVendor(project, source.path) && workspace.files.facts(source.path)?.intact === true;
    const ofFindings = diagnose(workspace, path, project, true).map(({ certainFix }) => certainFix?.());
    const ofFile = workspace
      .frameworksOf(project)
      .map((framework) => framework.fixForFile?.(workspace, workspace.testsIn(path, project)));
    const fixes = new Set([...ofFile, ...ofFindings]);
    return [...fixes].flatMap((fix) => (fix?.edits.every(mayChange) ? [fix] : []));
  });
}

function applied(source: Source, edits: Edit[], earlier: Rewrite | undefined): Rewrite {
  const { path } = source;
  const content = earlier?.after ?? readBytes(path);
  if (!content || decodeSource(content) !== source.text)
    throw new RewriteError(path, 'another program changed it meanwhile');
  return { path, before: earlier?.before ?? content, after: replacedBytes(path, content, edits) };
}

/** Afterwards the workspace holds the fixed text of each file as a buffer. `filesToCheck` is asked in each round. */
export function fixAll(workspace: Workspace, filesToCheck: () => ReadonlyMap<string, Project>): Rewrite[] {
  const rewrites = new Map<string, Rewrite>();
  for (let round = 0; round < mostRounds; round++) {
    const edits = compatibleEdits(certainFixesIn(workspace, filesToCheck()));
    if (edits.size === 0) break;
    // Clear the caches first. Otherwise each changed file would need a search for the entries to invalidate.
    workspace.resetProjects();
    for (const [source, ofFile] of edits) {
      const rewrite = applied(source, ofFile, rewrites.get(source.path));
      rewrites.set(source.path, rewrite);
      workspace.setBuffer(source.path, decodeSource(rewrite.after));
    }
  }
  return [...rewrites.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
}
