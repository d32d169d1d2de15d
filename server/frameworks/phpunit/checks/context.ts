// The context that every check gets for the file being checked.

import { basename } from 'node:path';
import { canonical } from '../../../base/disk';
import { memoizePerObject } from '../../../base/memoize';
import type { Place } from '../../../base/source';
import type { Classes, ResolvedClass } from '../../../index/classes';
import { classesIn } from '../../../index/project-code';
import type { Workspace } from '../../../index/workspace';
import type { TestFile } from '../../../model/test';
import { type FileFacts, isMethodOf } from '../../../php/syntax/facts';
import type { Project } from '../../../project/project';
import { folderEntry, takesName } from '../../../project/suites';
import { possibleRulesOf } from '../detection';
import { discoveryFor, isTestClass, testsOfClass } from '../discovery';
import type { Reference } from '../metadata/model';
import { phpunitName } from '../metadata/names';
import type { MethodTest } from '../test';
import { isMethodTest } from '../test';
import type { Rules, RunnerReaction } from '../versions';

export interface CheckContext {
  workspace: Workspace;
  project: Project;
  classes: Classes;
  file: FileFacts;
  /** The file's test classes, and its traits that hold tests or hooks. */
  holders: ResolvedClass[];
  /**
   * The `holders` that the runner runs directly. The others are parents or traits, whose providers may be declared in a
   * subclass.
   */
  running: ResolvedClass[];
  /** The tests of the running classes, with those they inherit, and the tests written in the other holders. */
  tests: MethodTest[];
  /** Those of `tests` that name a data provider. */
  testsWithProviders: MethodTest[];
  /** Whether the whole project may be searched. */
  searches: boolean;
}

/** Whether a file's name matches the prefix and suffix of a suite. */
export function hasSuiteName({ config, root }: Project, path: string): boolean {
  const name = basename(path);
  if (!config?.suites.length) return takesName(folderEntry(root), name);
  return config.suites.some(({ entries }) =>
    entries.some((entry) =>
      entry.kind === 'file' ? basename(entry.path) === name && canonical(entry.path) === path : takesName(entry, name),
    ),
  );
}

/**
 * A trait is assumed to hold tests only if its file matches this. An application's trait can also have a method named
 * `testConnection`.
 */
const signOfTests =
  /PHPUnit\\|(?:\$this->|self::|static::)(?:assert|expect)[A-Z]|@(?:dataProvider|depends|test|testWith|(?:before|after)(?:Class)?)\b/;

export function checkContextOf(workspace: Workspace, testFile: TestFile, searches: boolean): CheckContext | undefined {
  const { path, project, facts: file, tests } = testFile;
  if (!file) return undefined;
  const classes = workspace.classesOf(project);
  const holders = classesIn(workspace, project, file).filter(
    (found) => isTestClass(found) || (found.facts.kind === 'trait' && signOfTests.test(file.source.text)),
  );
  // A concrete class that is not named like a test is treated as a base class, although the runner could run it.
  const isTestFile = hasSuiteName(project, path) || /Tests?\.php$/.test(path);
  const loaded = isTestFile ? tests.filter(isMethodTest) : [];
  const running = holders.filter(({ facts }) => loaded.some(({ owner }) => owner.facts === facts));
  const shared = holders
    .filter((holder) => !running.includes(holder))
    .flatMap((holder) => testsOfClass(holder, discoveryFor(workspace, path, project)))
    .filter(isWrittenInOwner);
  const all = [...loaded, ...shared];
  return {
    workspace,
    project,
    classes,
    file,
    holders,
    running,
    tests: all,
    testsWithProviders: all.filter(({ metadata }) => metadata.providers.length > 0),
    searches,
  };
}

/** Whether a test requires particular PHPUnit versions. The other versions skip it before they call its provider. */
export function isForSomeVersions({ owner, method }: MethodTest): boolean {
  return [owner.facts, method.facts].some(
    ({ attributes, annotations }) =>
      attributes.some((attribute) => phpunitName(attribute) === 'RequiresPhpunit') ||
      annotations.some(({ name, value }) => name === 'requires' && value.startsWith('PHPUnit')),
  );
}

export function isWrittenInOwner({ owner, method }: MethodTest): boolean {
  return isMethodOf(owner.facts, method.facts);
}

const suggestionsLeft = memoizePerObject((_: CheckContext) => ({ count: 100 }));

/** Each suggestion compares a name with every method of a class, so only the first 100 problems in a file get one. */
export function maySuggest(context: CheckContext): boolean {
  return suggestionsLeft(context).count-- > 0;
}

export function runsInOwnClass({ running }: CheckContext, test: MethodTest): boolean {
  return running.some(({ facts }) => facts === test.owner.facts);
}

export function isHere({ file }: CheckContext, place: Place | undefined): boolean {
  return place?.source.path === file.source.path;
}

/** The first of `places` that is in the file; failing that, the name of the test's class. */
export function placeFor(context: CheckContext, test: MethodTest, ...places: (Place | undefined)[]): Place {
  return places.find((place) => isHere(context, place)) ?? context.file.source.place(test.owner.facts.nameSpan);
}

/**
 * The lowest severity among the PHPUnit versions that the project may use. Undefined if any of them accepts the code.
 */
export function mildestSeverity(
  { project }: CheckContext,
  reactionOf: (rules: Rules) => RunnerReaction,
): RunnerReaction {
  const reactions = possibleRulesOf(project).map(reactionOf);
  return reactions.includes(undefined) ? undefined : reactions.includes('warning') ? 'warning' : 'error';
}

export function onEveryVersion({ project }: CheckContext, holds: (rules: Rules) => boolean): boolean {
  return possibleRulesOf(project).every(holds);
}

/**
 * Whether an unresolved reference on a test is reported in this file. A missing method of the test's own class is
 * reported in each class that runs the test. A missing method of another class is reported in the file that names it.
 */
export function isReportedHere(
  context: CheckContext,
  test: MethodTest,
  { known, className, place }: Reference,
): boolean {
  return known && (className === undefined ? runsInOwnClass(context, test) : isHere(context, place));
}
