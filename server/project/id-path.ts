import { pathFrom } from '../base/disk';
import type { Project } from './project';

/** A file's path from the project's root, with forward slashes, as it stands in ids. */
export function idPath(project: Project, path: string): string {
  return pathFrom(project.root, path).replaceAll('\\', '/');
}
