import type { Workspace } from '../../index/workspace';
import type { Test, TestFile } from '../../model/test';
import { fold } from '../../php/names';
import type { MethodTest } from './test';
import { isMethodTest } from './test';

/** The tests of other files that take their code or their rows from this one. */
export function borrowersOf(workspace: Workspace, { path, project, facts, tests }: TestFile): Test[] {
  if (tests.length > 0 || !facts?.classes.some(({ methods }) => methods.length > 0)) return [];
  const names = facts.classes.map(({ name }) => fold(name));
  // Resolving a provider can read other files, so it is done only for the tests that can lead here.
  const mayLeadHere = ({ metadata, owner }: MethodTest): boolean =>
    metadata.providers.some(
      ({ className }) => className !== undefined || names.some((name) => owner.ancestors.has(name)),
    );
  return workspace
    .testsOf(project)
    .filter(isMethodTest)
    .filter(
      (test) =>
        test.place.source.path === path ||
        (mayLeadHere(test) && test.providers().some(({ method }) => method?.file.source.path === path)),
    );
}
