// What has changed in a project since its evidence was recorded.

import { resolve } from 'node:path';
import type { Workspace } from '../index/workspace';
import type { Project } from '../project/project';
import type { Evidence } from './evidence';
import { evidenceOf, isWrittenByRuns } from './evidence';
import type { Impact } from './impact';
import { impactOf } from './impact';
import type { Snapshot } from './snapshot';
import { changedBetween, takeSnapshot } from './snapshot';

export interface Changes {
  /** The files as they are now. */
  snapshot: Snapshot;
  /** Both are undefined when nothing has been recorded. */
  evidence: Evidence | undefined;
  impact: Impact | undefined;
}

export function changesIn(workspace: Workspace, known: Project): Changes {
  const evidence = evidenceOf(known);
  const snapshot = takeSnapshot(known, evidence?.snapshot ?? {}, evidence?.outside ?? []);
  if (!evidence) return { snapshot, evidence, impact: undefined };
  const changed = changedBetween(evidence.snapshot, snapshot).filter((name) => !isWrittenByRuns(evidence, name));
  workspace.changedOnDisk(changed.map((name) => resolve(known.root, name)));
  const saved = workspace.asSaved();
  return { snapshot, evidence, impact: impactOf(saved, saved.projects.around(known.root), evidence, changed) };
}
