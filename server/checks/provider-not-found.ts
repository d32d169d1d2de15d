import type { Workspace } from '../index/workspace';
import type { Rules } from '../project/versions';
import type { Finding } from './finding';
import { referencesIn, withSuggestion } from './references';

export function providerNotFound(workspace: Workspace, path: string, rules: Rules): Finding[] {
  return referencesIn(workspace, path, rules, 'providers').flatMap((provider): Finding[] => {
    const { name, owner, method, isTest } = provider;
    if (method) return [];
    const candidates = [...owner.methods.values()].filter((candidate) => !isTest(candidate));
    const message = `The data provider "${name}" does not exist in ${owner.facts.name}.`;
    return [{ code: 'provider-not-found', severity: 'error', ...withSuggestion(provider, message, candidates) }];
  });
}
