import type { Workspace } from '../../../index/workspace';
import type { Finding } from '../../../model/finding';
import type { TestFile } from '../../../model/test';
import { pestFileOf } from '../discovery';
import { pestOf } from '../project';
import { pestDataSetArity } from './data-set-arity';
import { pestDataSetType } from './data-set-type';
import { datasetNotFound } from './dataset-not-found';
import { pestDependsNotFound } from './depends-not-found';
import { pestProviderMissing } from './provider-missing';
import { testDuplicateName } from './test-duplicate-name';

const checks = [
  datasetNotFound,
  testDuplicateName,
  pestDependsNotFound,
  pestProviderMissing,
  pestDataSetArity,
  pestDataSetType,
];

export function pestFindings(workspace: Workspace, testFile: TestFile, searches: boolean): Finding[] {
  const { project, facts: file } = testFile;
  const rules = pestOf(project)?.rules;
  if (!file || !rules) return [];
  const context = { ...pestFileOf(workspace, testFile), workspace, project, rules, file, searches };
  return checks.flatMap((check) => check(context));
}
