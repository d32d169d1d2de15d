// Leaves out of "run all" the packages of a repository that nobody has installed.

import { dirname, join, relative, resolve } from 'node:path';
import { isInside, readBytes } from '../../base/disk';
import type { ProjectSelection } from '../../model/job';
import type { Project } from '../../project/project';

/** Only at the start of a line: one that is indented may stand in a condition, and have another to fall back on. */
const requiresAutoloader =
  /^(?:<\?php\s+)?(?:\$\w+\s*=\s*)?require(?:_once)?[\s(]*(?:(__DIR__|dirname\(__DIR__(?:,\s*(\d))?\))\s*\.\s*)?['"]([^'"$]*autoload\.php)['"]/gm;

/** The bootstrap, and the autoloaders that it is sure to require. */
function neededFiles({ config, cwd }: Project): string[] {
  const bootstrap = config?.bootstrap;
  if (!bootstrap) return [];
  const required = [...String(readBytes(bootstrap) ?? '').matchAll(requiresAutoloader)];
  return [
    bootstrap,
    ...required.map(([, start, levels = '1', path = '']) =>
      start
        ? join(dirname(bootstrap), '../'.repeat(start === '__DIR__' ? 0 : Number(levels)), path)
        : resolve(cwd, path),
    ),
  ];
}

/**
 * Whether a package needs its own `composer install`. Other packages without a vendor folder can use the repository's.
 */
function needsInstalling(project: Project): boolean {
  const [own] = project.packages;
  // Behind a wrapper, the vendor folder may exist only where PHP runs.
  if (!own || own.isInstalled || project.settings.command) return false;
  return neededFiles(project).some((path) => isInside(own.vendor, path)) || !project.runner;
}

/**
 * The enclosing project and those for which `isNamed` is true are always kept. If no project would be left, all are
 * kept.
 */
export function withoutUninstalledProjects(
  selections: ProjectSelection[],
  isNamed: (project: Project) => boolean = () => false,
): ProjectSelection[] {
  const projects = [...new Set(selections.map(({ project }) => project))];
  if (projects.length < 2) return selections;
  const isAround = ({ root }: Project): boolean => projects.every((other) => isInside(root, other.root));
  const left = projects.filter((project) => !isNamed(project) && !isAround(project) && needsInstalling(project));
  const kept = selections.filter(({ project }) => !left.includes(project));
  const [first] = kept;
  if (!first || left.length === 0) return selections;
  const names = new Set(
    left.map(({ root, packages }) => relative(first.project.root, packages[0]?.root ?? root) || '.'),
  );
  const notices = [`Left out until "composer install" is run there: ${[...names].sort().join(', ')}.`];
  return kept.map((selection) => ({ ...selection, notices }));
}
