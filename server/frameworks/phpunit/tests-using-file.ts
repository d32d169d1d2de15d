import { basename, extname } from 'node:path';
import { memoize, memoizePerObject } from '../../base/memoize';
import type { ResolvedClass } from '../../index/classes';
import type { Workspace } from '../../index/workspace';
import type { Test, TestFile } from '../../model/test';
import { foldCase } from '../../php/names';
import type { FileFacts } from '../../php/syntax/facts';
import type { MethodTest, ResolvedProvider } from './test';
import { isMethodTest } from './test';

const includesFiles = memoizePerObject(({ source }: FileFacts): boolean =>
  /\b(?:require|include)\b/i.test(source.text),
);

const hasIncludingMethod = memoizePerObject(({ methods }: ResolvedClass): boolean =>
  [...methods.values()].some(({ file }) => includesFiles(file)),
);

/**
 * The tests whose data sets may be written in a file that `require` loads. Working data sets out is slow, so a test
 * method counts only if its provider's class loads files, or its provider's file has this file's name in it.
 */
function readersOf(workspace: Workspace, { path, project }: TestFile): Test[] {
  const name = basename(path, extname(path));
  const namesIt = memoize(({ source }: FileFacts): boolean => source.text.includes(name));
  const mayRead = ({ owner, method }: ResolvedProvider): boolean =>
    owner !== undefined && method !== undefined && (hasIncludingMethod(owner) || namesIt(method.file));
  return workspace.testsOf(project).filter((test) => !isMethodTest(test) || test.providers().some(mayRead));
}

/** The tests of other files that may take their code or their data sets from this one. */
export function testsUsingFile(workspace: Workspace, file: TestFile): Test[] {
  const { path, project, facts, tests } = file;
  if (tests.length > 0 || !facts) return [];
  if (facts.statements.some(({ kind }) => kind === 'return')) return readersOf(workspace, file);
  if (!facts.classes.some(({ methods }) => methods.length > 0)) return [];
  const names = facts.classes.map(({ name }) => foldCase(name));
  // Resolving a provider can read other files, so it is done only for the tests that can lead here.
  const mayLeadHere = ({ metadata, owner }: MethodTest): boolean =>
    metadata.providers.some(
      ({ className }) => className !== undefined || names.some((name) => owner.ancestors.has(name)),
    );
  return workspace
    .testsDependingOn(path, project)
    .filter(isMethodTest)
    .filter(
      (test) =>
        test.place.source.path === path ||
        (mayLeadHere(test) && test.providers().some(({ method }) => method?.file.source.path === path)),
    );
}
