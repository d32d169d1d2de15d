import type { Workspace } from '../../../index/workspace';
import type { Finding } from '../../../model/finding';
import type { TestFile } from '../../../model/test';
import type { FileFacts } from '../../../php/syntax/facts';
import { mockFindings } from '../mocks/checks';
import { isFoundWithoutSearch } from './absent-class';
import { type CheckContext, checkContextOf } from './context';
import { annotationDeprecated } from './rules/annotation-deprecated';
import { annotationIgnored } from './rules/annotation-ignored';
import { annotationTypo } from './rules/annotation-typo';
import { attributeNotImported } from './rules/attribute-not-imported';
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

export function phpunitFindings(workspace: Workspace, file: TestFile, searches: boolean): Finding[] {
  const context = checkContextOf(workspace, file, searches);
  if (!context) return [];
  const mayLookUp = (name: string, from: FileFacts): boolean =>
    searches || isFoundWithoutSearch({ project: file.project, file: from }, name);
  const findings: Finding[] = [];
  for (const check of checks) for (const finding of check(context)) findings.push(finding);
  return findings.concat(mockFindings(workspace, file, mayLookUp));
}
