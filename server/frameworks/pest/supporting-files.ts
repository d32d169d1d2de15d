import { join } from 'node:path';
import { memoizePerObject } from '../../base/memoize';
import type { Workspace } from '../../index/workspace';
import type { Test } from '../../model/test';
import { resolveName } from '../../php/names';
import type { FileFacts } from '../../php/syntax/facts';
import { scopeAt } from '../../php/syntax/facts';
import { filesOfLineage } from '../phpunit/supporting-files';
import { pestFileOf } from './discovery';
import { pestOf } from './project';
import { isPestTest } from './test';

/** A Pest test takes its hooks from Pest.php, and its methods from the classes that `uses` and `extend` name. */
export function pestSupportingFilesOf(workspace: Workspace, test: Test): string[] {
  const { project } = test;
  const testsFolder = pestOf(project)?.testsFolder;
  if (!isPestTest(test) || testsFolder === undefined) return [];
  const setUp = join(testsFolder, 'Pest.php');
  const named = [setUp, test.file].flatMap((path) => {
    const facts = workspace.files.facts(path);
    return facts
      ? classesBoundIn(facts).flatMap((name) => workspace.classesOf(project).finder.find(name, facts) ?? [])
      : [];
  });
  const { datasets } = pestFileOf(workspace, { path: test.file, project });
  return [
    setUp,
    ...named.flatMap((owner) => filesOfLineage(workspace, project, owner)),
    ...datasets.flatMap(({ name, place }) =>
      test.datasetNames.some((used) => used.name === name) ? place.source.path : [],
    ),
  ];
}

const classesBoundIn = memoizePerObject((facts: FileFacts): string[] =>
  [...facts.source.text.matchAll(/\b(?:uses?|extends?)\(([^)]*)\)/g)].flatMap(({ 1: names = '', index }) =>
    [...names.matchAll(/([\w\\]+)::class/g)].map(([, name = '']) => resolveName(scopeAt(facts, index), name)),
  ),
);

/**
 * Whether a top-level statement affects only its own file. A hook or base class applies to other files only through
 * `in`.
 */
export function affectsOnlyOwnFile(statement: string): boolean {
  return (
    /^(?:(?:before|after)(?:Each|All)|uses|pest|covers\w*|mutates)\(|(?<![\w>:$])(?:it|test|todo|arch|describe)\(/.test(
      statement,
    ) && !/^(?:uses|pest)\(.*->in\(/s.test(statement)
  );
}
