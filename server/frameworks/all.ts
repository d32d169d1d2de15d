import type { Workspace } from '../index/workspace';
import type { Framework, PhpRequirements } from '../model/framework';
import type { Project } from '../project/project';
import { pest } from './pest/framework';
import { phpunit } from './phpunit/framework';

/** Every framework. One that builds on another comes after it. */
export const frameworks = [phpunit, pest];

/** The framework whose runner runs a project. */
export function runningFramework(workspace: Workspace, project: Project): Framework<Workspace> {
  return workspace.frameworksOf(project).at(-1) ?? phpunit;
}

const applyingTo = (project: Project): Framework<Workspace>[] =>
  frameworks.filter(({ appliesTo }) => appliesTo(project));

/** The version of each of a project's frameworks, and how it was detected. */
export function versionsOf(project: Project): { name: string; description: string }[] {
  return applyingTo(project).flatMap(({ conventions: { name }, describeVersion }) =>
    describeVersion ? { name, description: describeVersion(project) } : [],
  );
}

/** The PHP version and extensions that a project's frameworks need. */
export function phpRequirementsOf(project: Project): PhpRequirements {
  const all = applyingTo(project).flatMap((framework) => framework.phpRequirementsOf?.(project) ?? []);
  return {
    oldestVersion: Math.max(0, ...all.map(({ oldestVersion }) => oldestVersion)),
    extensions: all.flatMap(({ extensions }) => extensions),
  };
}
