import type { Workspace } from '../../../index/workspace';
import type { UsedProvider } from '../../../model/navigation';
import type { Value } from '../../../php/evaluate/values';
import { foldCase } from '../../../php/names';
import type { MethodFacts } from '../../../php/syntax/facts';
import type { Reference } from '../metadata/model';
import type { MethodTest } from '../test';
import { isMethodTest } from '../test';

interface ProviderMethod extends UsedProvider {
  facts: MethodFacts;
  tests: MethodTest[];
}

/** The providers written in a file, with the tests that use them. Other files' count once the workspace is indexed. */
export function usedProvidersIn(workspace: Workspace, path: string, alsoFrom = path): ProviderMethod[] {
  const { facts: file, project } = workspace.testsIn(path);
  if (!file) return [];
  const methods = file.classes.flatMap((facts) => facts.methods);
  const names = new Set(methods.map(({ name }) => foldCase(name)));
  // Resolving the providers of every test is slow, and many classes have one of the same name.
  const mayBeHere = ({ owner }: MethodTest, { className, method = '' }: Reference): boolean =>
    className === undefined ? owner.methods.get(foldCase(method))?.file === file : names.has(foldCase(method));
  const near = [path, alsoFrom].flatMap((from) => workspace.testsIn(from).tests);
  const users = new Map<MethodFacts, Set<MethodTest>>();
  for (const test of workspace.isIndexed ? near.concat(workspace.testsDependingOn(path, project)) : near) {
    if (!isMethodTest(test) || !test.metadata.providers.some((reference) => mayBeHere(test, reference))) continue;
    for (const { method } of test.providers())
      if (method) users.set(method.facts, (users.get(method.facts) ?? new Set()).add(test));
  }
  return methods.flatMap((facts) => {
    const tests = [...(users.get(facts) ?? [])];
    const value = (): Value | undefined =>
      tests[0]
        ?.providers()
        .find(({ method }) => method?.facts === facts)
        ?.value();
    return tests.length > 0
      ? [{ name: facts.name, facts, place: file.source.place(facts.nameSpan), tests, value }]
      : [];
  });
}
