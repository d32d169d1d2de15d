// Asks PHP where the project is, for a wrapper whose paths are not known from the `paths` setting or from any file.

import { createHash } from 'node:crypto';
import { join, relative } from 'node:path';
import { readBytes, upFrom } from '../../base/disk';
import { log } from '../../base/log';
import { PathMapping } from '../../environments/path-mapping';
import { CannotRunError } from '../../model/cannot-run-error';
import type { Project } from '../../project/project';
import { askPhp } from './asking-php';

const asked = new WeakSet<Project>();

export function needsFinding(project: Project): boolean {
  return project.settings.command !== undefined && !project.settings.paths && !asked.has(project);
}

/** Sets the project's mapping, if it is at another path there. Throws a `CannotRunError` if PHP can't be reached. */
export async function findProjectBehindWrapper(
  project: Project,
  signal: AbortSignal,
  timeout = project.settings.timeout,
): Promise<void> {
  if (!needsFinding(project)) return;
  const { root, config } = project;
  const from = (folder: string, path: string): string => relative(folder, path).replaceAll('\\', '/');
  // The project is where these files have the same content.
  const hashes = [config?.path ?? [], join(root, 'composer.json'), join(root, 'composer.lock')]
    .flat()
    .flatMap((path) => {
      const content = readBytes(path);
      return content ? [[from(root, path), createHash('sha1').update(content).digest('hex')]] : [];
    });
  if (hashes.length === 0) return;
  // What is mounted may be a folder above the project.
  const above = [...upFrom(root)];
  const tails = above.map((folder) => (folder === root ? '' : `/${from(folder, root)}`));
  const question = { root, tails, hashes: Object.fromEntries(hashes) };
  const { answer, problem } = await askPhp<[folder: string, tail: string]>(
    project,
    ['find-project.php'],
    question,
    signal,
    timeout,
  );
  if (problem) throw new CannotRunError(problem.message, problem.kind);
  if (!answer) return;
  asked.add(project);
  const [remote, tail] = answer;
  const local = above[tails.indexOf(tail)] ?? root;
  if (remote === local) return;
  project.mapping = new PathMapping([[local, remote]]);
  log('info', () => `${local} is ${remote} where PHP runs.`);
}
