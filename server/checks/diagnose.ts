import type { Workspace } from '../index/workspace';
import { severities } from '../project/codes';
import type { Project } from '../project/project';
import { annotationDeprecated } from './annotation-deprecated';
import { annotationIgnored } from './annotation-ignored';
import { annotationTypo } from './annotation-typo';
import { attributeNotImported } from './attribute-not-imported';
import { configInvalid } from './config-invalid';
import { coversNotFound } from './covers-not-found';
import { dataSetArity, pestDataSetArity } from './data-set-arity';
import { dataSetDuplicateKey } from './data-set-duplicate-key';
import { dataSetNamedArgument } from './data-set-named-argument';
import { dataSetNotArray } from './data-set-not-array';
import { dataSetType } from './data-set-type';
import { datasetNotFound } from './dataset-not-found';
import { dependsCycle } from './depends-cycle';
import { dependsNotFound, pestDependsNotFound } from './depends-not-found';
import type { Finding } from './finding';
import { levelled } from './levels';
import { providerEmpty } from './provider-empty';
import { providerHasParameters } from './provider-has-parameters';
import { providerIsTest } from './provider-is-test';
import { providerMissing } from './provider-missing';
import { providerNotFound } from './provider-not-found';
import { providerNotPublic } from './provider-not-public';
import { providerNotStatic } from './provider-not-static';
import { providerUnused } from './provider-unused';
import { type Subject, subjectOf } from './subject';
import { testDuplicateName } from './test-duplicate-name';
import { testNeverRuns } from './test-never-runs';

const checks: ((subject: Subject) => Finding[])[] = [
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
  datasetNotFound,
  testDuplicateName,
  pestDependsNotFound,
  pestDataSetArity,
];

/** Tests that share a provider find the same fault; the gravest finding of a code at a place speaks for all. */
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
  const subject = subjectOf(workspace, path, project, searches);
  return subject ? levelled(distinct(checks.flatMap((check) => check(subject))), project.settings) : [];
}
