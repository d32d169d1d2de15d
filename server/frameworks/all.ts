import type { Workspace } from '../index/workspace';
import type { Framework } from '../model/framework';
import type { Project } from '../project/project';
import { pest } from './pest/framework';
import { phpunit } from './phpunit/framework';

/** Every framework. One that builds on another comes after it. */
export const frameworks = [phpunit, pest];

/** The framework whose runner runs a project. */
export function runningFramework(workspace: Workspace, project: Project): Framework<Workspace> {
  return workspace.frameworksOf(project).at(-1) ?? phpunit;
}
