import type { Workspace } from '../index/workspace';
import type { Finding } from '../model/finding';
import { severities } from '../project/codes';
import type { Project } from '../project/project';
import { type CheckContext, checkContextOf } from './context';
import { levelled } from './levels';
import { annotationDeprecated } from './rules/annotation-deprecated';
import { annotationIgnored } from './rules/annotation-ignored';
import { annotationTypo } from './rules/annotation-typo';
import { attributeNotImported } from './rules/attribute-not-imported';
import { configInvalid } from './rules/config-invalid';
import { coversNotFound } from './rules/covers-not-found';
import { dataSetArity } from './rules/data-set-arity';
import { dataSetDuplicateKey } from './rules/data-set-duplicate-key';
import { dataSetNamedArgument } from './rules/data-set-named-argument';
import { dataSetNotArray } from './rules/data-set-not-array';
import { dataSetType } from './rules/data-set-type';
import { dependsCycle } from './rules/depends-cycle';
import { dependsNotFound } from './rules/depends-not-found';
import { providerEmpty } from './rules/provider-empty';
import { providerHasParameters } from './rules/provider-has-parameters';
import { providerIsTest } from './rules/provider-is-test';
import { providerMissing } from './rules/provider-missing';
import { providerNotFound } from './rules/provider-not-found';
import { providerNotPublic } from './rules/provider-not-public';
import { providerNotStatic } from './rules/provider-not-static';
import { providerUnused } from './rules/provider-unused';
import { testNeverRuns } from './rules/test-never-runs';

const checks: ((context: CheckContext) => Finding[])[] = [
  providerNotFound,
  providerNotStatic,
  providerNotPublic,
  providerHasParameters,
  providerIsTest,
  providerEmpty,
  providerUnused,
  providerMissing,
  dataSetDuplicateKey,
  dataSetNotArray,
  dataSetArity,
  dataSetNamedArgument,
  dataSetType,
  dependsNotFound,
  dependsCycle,
  coversNotFound,
  annotationIgnored,
  annotationTypo,
  annotationDeprecated,
  attributeNotImported,
  testNeverRuns,
];

/** Tests that share a provider find the same fault, so only the gravest finding of each code at each place is kept. */
function distinct(findings: Finding[]): Finding[] {
  const kept = new Map<string, Finding>();
  const gravity = ({ severity }: Finding): number => severities.indexOf(severity);
  for (const finding of findings.toSorted((a, b) => a.place.start - b.place.start || gravity(a) - gravity(b))) {
    const key = `${finding.code} ${finding.place.start}`;
    if (!kept.has(key)) kept.set(key, finding);
  }
  return [...kept.values()];
}

/** A file's findings, in order. Those that take a search of the whole project are left out unless `searches`. */
export function diagnose(
  workspace: Workspace,
  path: string,
  project: Project = workspace.projects.of(path),
  searches = workspace.isIndexed,
): Finding[] {
  if (!/\.(?:php|inc)$/.test(path)) return levelled(configInvalid(workspace, path, project), project.settings);
  const context = checkContextOf(workspace, path, project, searches);
  if (!context) return [];
  const file = workspace.testsIn(path, project);
  const ofFrameworks = workspace
    .frameworksOf(project)
    .flatMap((framework) => framework.check?.(workspace, file, searches) ?? []);
  return levelled(distinct([...checks.flatMap((check) => check(context)), ...ofFrameworks]), project.settings);
}
