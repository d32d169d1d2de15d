// The tests that changed files can affect. In doubt it takes more.

import { join } from 'node:path';
import { isPestTest } from '../frameworks/pest/test';
import { isMethodTest } from '../frameworks/phpunit/test';
import type { Workspace } from '../index/workspace';
import type { Test } from '../model/test';
import type { Project } from '../project/project';
import { type CoverageMap, type CoveredFile, type CoveredFunction, keyOf, shapeOf } from './map';
import { Users } from './users';

const limitsCoverage = /@covers|\bCovers[A-Z]|\bcovers\w*\(|BeforeClass|beforeClass|\bbeforeAll\(/;
const runsCode = /\bnew\s|\b(?!self|static|parent)\w+::\w+\(/;

/** The runner records only what a test says it covers, and nothing of what providers and class hooks run. */
function isPartlyRecorded(test: Test): boolean {
  if (test.kind === 'phpt' || test.dataSets() === null) return true;
  if (isPestTest(test))
    return (
      limitsCoverage.test(test.place.source.text) ||
      test.datasetNames.length > 0 ||
      runsCode.test(test.place.source.slice(test.extent).split('->with(').slice(1).join())
    );
  if (!isMethodTest(test)) return true;
  const { owner, method } = test;
  const providerRunsCode = test
    .providers()
    .some(
      ({ method: provider }) => provider?.facts.body && runsCode.test(provider.file.source.slice(provider.facts.body)),
    );
  return (
    providerRunsCode ||
    owner.methods.has('setupbeforeclass') ||
    [owner, method].some(({ file }) => limitsCoverage.test(file.source.text))
  );
}

/** The tests recorded as reaching what changed in a file, and whether they are the whole answer. */
function recordedFor(workspace: Workspace, path: string, file: CoveredFile): { tests: number[]; whole: boolean } {
  const facts = workspace.files.savedFacts(path);
  const now = facts && shapeOf(facts);
  const testsOf = ({ lines }: CoveredFunction): number[] => Object.values(lines).flat();
  if (!facts?.intact || now?.outline !== file.outline)
    return { tests: Object.values(file.functions).flatMap(testsOf), whole: false };
  const changed = now.functions.filter(({ name, hash }) => name !== '' && file.functions[name]?.hash !== hash);
  const each = changed.map(({ name }) => testsOf(file.functions[name] ?? { hash: '', lines: {} }));
  // What is kept in a static is worked out in one test and used by later ones.
  const keeps = /(?:self|static)::\$|\bstatic\s+\$/.test(facts.source.text);
  return { tests: each.flat(), whole: !keeps && each.every((tests) => tests.length > 0) };
}

/** `changed` and `names`, which are all its files, are from the project's root. `everythingFor` names a file that can affect any test. */
export function impactOf(
  workspace: Workspace,
  project: Project,
  { changed, names }: { changed: readonly string[]; names: readonly string[] },
  map: CoverageMap | undefined,
): { tests: Test[]; everythingFor?: string } {
  const all = workspace.testsOf(project);
  const testFiles = new Set(all.flatMap(({ file, place }) => [file, place.source.path]));
  const recorded = new Set(map?.recorded.map((index) => map.tests[index]));
  const affected = new Set(map ? all.filter((test) => !recorded.has(keyOf(test))) : []);
  const byKey = new Map(all.map((test) => [keyOf(test), test]));
  let users: Users | undefined;
  let partlyRecorded: Test[] | undefined;
  for (const name of changed) {
    const path = join(project.root, name);
    // A test file that is gone takes its tests along.
    if (!names.includes(name) && /Test\.php$|\.phpt$/.test(name)) continue;
    const file = map?.files[name];
    const { tests, whole } = file ? recordedFor(workspace, path, file) : { tests: [], whole: false };
    for (const index of new Set(tests)) {
      const test = byKey.get(map?.tests[index] ?? '');
      if (test) affected.add(test);
    }
    partlyRecorded ??= whole ? all.filter(isPartlyRecorded) : undefined;
    const candidates = whole ? (partlyRecorded ?? all) : all;
    if (candidates.length === 0) continue;
    users ??= new Users(project.root, names, workspace.files);
    const reach = users.reach(path);
    const named = candidates.filter((test) => reach.has(test.file) || reach.has(test.place.source.path));
    const isLoadedByAll = (other: string): boolean =>
      other === project.config?.bootstrap || !(testFiles.has(other) || users?.declares(other));
    const isWired = [...reach].some(isLoadedByAll);
    if (!whole && (isWired || named.length + tests.length === 0)) return { tests: all, everythingFor: name };
    for (const test of isWired ? candidates : named) affected.add(test);
  }
  // A test gets its arguments from those it depends on. A set's iteration takes in what is added to it.
  const dependents = all.filter((test) => test.dependencies().length > 0);
  for (const test of dependents.length > 0 ? affected : [])
    for (const other of dependents) if (other.dependencies().includes(test)) affected.add(other);
  return { tests: all.filter((test) => affected.has(test)) };
}
