// What a run of the affected tests selects, and what it tells the user about how.

import { join } from 'node:path';
import { isInside } from '../../base/disk';
import { impactOf } from '../../coverage/impact';
import { coverageOf } from '../../coverage/map';
import { changedBetween, matters, takeSnapshot } from '../../coverage/snapshot';
import { defaultSuiteTests, runsByDefault } from '../../index/listing';
import type { Workspace } from '../../index/workspace';
import type { Choice } from '../../model/job';
import type { Target } from '../../model/test';
import { idPath } from '../../project/id-path';
import type { Project } from '../../project/project';
import { outputOf } from '../exec/process';
import { choicesOf, chosenTest } from './choices';

/** Undefined outside a git work tree. */
async function uncommitted({ root }: Project, signal: AbortSignal): Promise<string[] | undefined> {
  const git = (...args: string[]): ReturnType<typeof outputOf> =>
    outputOf({ argv: ['git', ...args, '-z'], cwd: root, env: {} }, signal, 60);
  const answers = await Promise.all([
    git('diff', 'HEAD', '--name-only', '--relative', '--no-renames'),
    git('ls-files', '--others', '--exclude-standard'),
  ]);
  if (answers.some(({ code }) => code !== 0)) return undefined;
  return answers.flatMap(({ lines }) => lines.flatMap((line) => line.split('\0').slice(0, -1))).filter(matters);
}

export async function affectedSelection(
  workspace: Workspace,
  projects: readonly Project[],
  saved: string[] | undefined,
  signal: AbortSignal,
): Promise<{ choices: Choice[]; notices: string[] }> {
  let targets: Target[] = [];
  const notices: string[] = [];
  for (const { root } of projects) {
    const known = workspace.projects.around(root);
    const own = saved
      ?.filter((path) => isInside(root, path))
      .map((path) => idPath(known, path))
      .filter(matters);
    if (own?.length === 0) continue;
    const map = coverageOf(known);
    const snapshot = takeSnapshot(known, map?.snapshot);
    const changed = map ? changedBetween(map.snapshot, snapshot) : (own ?? (await uncommitted(known, signal)));
    workspace.changedOnDisk((changed ?? []).map((name) => join(root, name)));
    // A change to its configuration makes the project anew.
    const project = workspace.projects.around(root);
    const usual = defaultSuiteTests(workspace, project).filter(runsByDefault);
    const impact = changed && impactOf(workspace, project, { changed, names: Object.keys(snapshot) }, map);
    const taken = new Set(impact?.tests ?? usual);
    targets = targets.concat(usual.flatMap((test) => (taken.has(test) ? [{ test }] : [])));
    if (!impact) notices.push('With no coverage map and no git history, every test counts as affected.');
    else if (impact.everythingFor) notices.push(`${impact.everythingFor} changed, which can affect any test.`);
    else if (!map)
      notices.push('There is no coverage map, so tests were chosen by covers metadata, references and names.');
  }
  return { choices: choicesOf(targets.map(chosenTest)), notices };
}
