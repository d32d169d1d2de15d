import type { Workspace } from '../index/workspace';
import type { Finding } from '../model/finding';
import { severities } from '../project/codes';
import type { Project } from '../project/project';
import { configInvalid } from './config-invalid';
import { withConfiguredSeverities } from './levels';

/**
 * Tests that share a data provider report the same problem, so only the most severe finding of each code at each place
 * is kept.
 */
function distinct(findings: Finding[]): Finding[] {
  const kept = new Map<string, Finding>();
  const gravity = ({ severity }: Finding): number => severities.indexOf(severity);
  for (const finding of findings.toSorted((a, b) => a.place.start - b.place.start || gravity(a) - gravity(b))) {
    const key = `${finding.code} ${finding.place.start}`;
    if (!kept.has(key)) kept.set(key, finding);
  }
  return [...kept.values()];
}

/**
 * A file's diagnostics, in order. Checks that need to search the whole project are skipped unless `searches` is set.
 */
export function diagnose(
  workspace: Workspace,
  path: string,
  project: Project = workspace.projects.of(path),
  searches = workspace.isIndexed,
): Finding[] {
  if (!/\.(?:php|inc)$/.test(path))
    return withConfiguredSeverities(configInvalid(workspace, path, project), project.settings);
  const file = workspace.testsIn(path, project);
  const findings = workspace
    .frameworksOf(project)
    .flatMap((framework) => framework.check?.(workspace, file, searches) ?? []);
  return withConfiguredSeverities(distinct(findings), project.settings);
}
