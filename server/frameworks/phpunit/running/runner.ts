// Prepares a project's runner by detecting its version.

import type { Workspace } from '../../../index/workspace';
import { CannotRunError } from '../../../model/cannot-run-error';
import type { Framework } from '../../../model/framework';
import type { Project } from '../../../project/project';
import { isLauncher } from '../../launchers/launch';
import { pestToPhpunit, rememberBanner, versionOf } from '../detection';
import type { Version } from '../versions';
import { parseVersion } from '../versions';
import type { RunnerVariant } from './arguments';
import { PhpunitRunner } from './arguments';

/** The options depend on the version. If the files do not show it for certain, the runner is asked. */
async function versionToRun(project: Project, versionOutput: () => Promise<string>): Promise<Version> {
  const { installed, possible } = versionOf(project);
  const likely = possible.length === 1 ? possible[0] : undefined;
  // A launcher's `--version` gives the launcher's version, not PHPUnit's.
  if (likely !== undefined && (installed || isLauncher(project))) return likely;
  const output = await versionOutput();
  const pestMajor = /Pest Testing Framework (\d+)\./.exec(output)?.[1];
  const banner =
    /PHPUnit (\d+\.\d+[\w.-]*)/.exec(output)?.[1] ?? (pestMajor && String(Number(pestMajor) + pestToPhpunit));
  const version = banner && parseVersion(banner);
  if (!version && likely !== undefined && project.settings.phpunitVersion !== undefined) return likely;
  if (!version)
    throw new CannotRunError(
      `The runner did not print its version: ${output.trim().slice(0, 2000)}\nSet "phpunitVersion" to the PHPUnit version that it uses.`,
    );
  rememberBanner(project.root, banner);
  return version;
}

/** The members of `Framework` for a runner that takes PHPUnit's options. */
export function runnersOf(variant: RunnerVariant): Pick<Framework<Workspace>, 'readyRunner' | 'likelyRunner'> {
  return {
    readyRunner: async (workspace, project, versionOutput) =>
      new PhpunitRunner(workspace, project, await versionToRun(project, versionOutput), variant),
    likelyRunner: (workspace, project) =>
      new PhpunitRunner(workspace, project, versionOf(project).possible.at(-1) ?? 0, variant),
  };
}
