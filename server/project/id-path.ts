import { relative } from 'node:path';
import type { Project } from './project';

/** A file's path from the project's root, with forward slashes, as it stands in ids. */
export function idPath(project: Project, path: string): string {
  return relative(project.root, path).replaceAll('\\', '/');
}
