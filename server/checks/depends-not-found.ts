import type { Workspace } from '../index/workspace';
import type { Rules } from '../project/versions';
import type { Finding } from './finding';
import { referencesIn, withSuggestion } from './references';

/** PHPUnit 9 only warns, and every version only skips for the wrong letter case; but the test never runs. */
export function dependsNotFound(workspace: Workspace, path: string, rules: Rules): Finding[] {
  return referencesIn(workspace, path, rules, 'dependencies').flatMap((dependency): Finding[] => {
    const { name, owner, method, isTest } = dependency;
    if (method?.name === name && isTest(method)) return [];
    const fault = !method
      ? `does not exist in ${owner.facts.name}`
      : isTest(method)
        ? 'has the wrong letter case'
        : 'is not a test';
    const message = `The dependency "${name}" ${fault}, so this test never runs.`;
    return [
      {
        code: 'depends-not-found',
        severity: 'error',
        ...withSuggestion(dependency, message, [...owner.methods.values()].filter(isTest)),
      },
    ];
  });
}
