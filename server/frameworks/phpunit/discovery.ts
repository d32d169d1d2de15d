// Finds the tests that PHPUnit would find in a file.

import { basename } from 'node:path';
import { canonical, type Folders, isInside } from '../../base/disk';
import type { Classes, Method, ResolvedClass } from '../../index/classes';
import { programOf } from '../../index/included-files';
import type { Memo } from '../../index/memo';
import type { Workspace } from '../../index/workspace';
import type { Block, DataSet, Template, Test, TestFile } from '../../model/test';
import { testsById } from '../../model/test';
import { evaluateClosure, evaluateExpression, evaluateMethod } from '../../php/evaluate/evaluator';
import type { Program } from '../../php/evaluate/program';
import { type ArrayEntry, entriesOf, unknown, type Value } from '../../php/evaluate/values';
import { foldCase, shortName } from '../../php/names';
import { extentOf, type FileFacts, isMethodOf } from '../../php/syntax/facts';
import type { Project } from '../../project/project';
import { takesName } from '../../project/suites';
import { dataSetsOf } from './data-sets';
import { rulesOf } from './detection';
import { hasPhpunitAttribute, metadataOf } from './metadata/metadata';
import type { Metadata, Reference } from './metadata/model';
import { sentenceOf } from './running/testdox';
import type { MethodTest, ResolvedProvider } from './test';
import { isMethodTest } from './test';
import type { Rules } from './versions';

export interface Discovery {
  classes: Classes;
  memo: Memo;
  /** The project as the evaluator sees it from the code of `known`. */
  programFor(known?: ResolvedClass): Program;
  /** The tests of another file of the same project. */
  testsIn(path: string): TestFile;
  /** Groups that the configuration puts on the file. */
  groups: string[];
}

export function isTestMethod(method: Method, rules: Rules, program: Program): boolean {
  return (
    method.visibility === 'public' && (method.name.startsWith('test') || metadataOf(method, rules, program).isTest)
  );
}

export function isTestClass({ isTestCase }: ResolvedClass): boolean {
  return isTestCase === 'yes' || isTestCase === 'likely';
}

/** The concrete test classes of a file that the runner would load. */
export function loadedClasses(path: string, declared: readonly ResolvedClass[], rules: Rules): ResolvedClass[] {
  const fileName = basename(path, '.php');
  const runnable = declared.filter(
    (found, index) =>
      isTestClass(found) &&
      !found.facts.isAbstract &&
      declared.findIndex(({ facts }) => facts.name === found.facts.name) === index,
  );
  if (rules.loadsClasses === 'named') {
    const ending = foldCase(fileName.split('.')[0] ?? '');
    return runnable.filter(({ facts }) => foldCase(shortName(facts.name)).endsWith(ending)).slice(0, 1);
  }
  const named = declared.find(({ facts }) => shortName(facts.name) === fileName || facts.name.endsWith(`_${fileName}`));
  return named ? runnable.filter((found) => found === named) : runnable;
}

/** The class's own metadata; with annotations, that of the traits it uses counts too. */
export function classMetadata(owner: ResolvedClass, rules: Rules, program: Program): Metadata[] {
  const byAttributes = rules.readsAttributes && hasPhpunitAttribute(owner.facts);
  return [
    metadataOf({ facts: owner.facts, file: owner.file, self: owner.facts.name }, rules, program),
    ...(byAttributes ? [] : owner.traits).map((trait) =>
      metadataOf({ ...trait, self: owner.facts.name }, { ...rules, readsAttributes: false }, program),
    ),
  ];
}

/** Resolves a provider or dependency, for a test that runs in the class `from`. */
export function resolveReference(
  reference: Reference,
  from: ResolvedClass,
  classes: Classes,
): Pick<ResolvedProvider, 'owner' | 'method'> {
  const { known, className, method } = reference;
  const owner = !known ? undefined : className === undefined ? from : classes.namedNear(className, from);
  return { owner, method: method === undefined ? undefined : owner?.methods.get(foldCase(method)) };
}

function isUngrouped({ groups, authors, size }: Metadata): boolean {
  return groups.length + authors.length === 0 && !size;
}

function groupsOf(own: Metadata, ofClass: readonly Metadata[], ofFile: string[]): string[] {
  if (isUngrouped(own) && ofClass.every(isUngrouped)) return ofFile;
  const all = [...ofClass, own];
  const authors = own.authors.length > 0 ? own.authors : ofClass.flatMap((metadata) => metadata.authors);
  const size = own.size ?? ofClass.find((metadata) => metadata.size)?.size;
  return [
    ...new Set([
      ...ofFile,
      ...authors,
      ...all.flatMap(({ groups }) => groups.map(({ name }) => name)),
      ...(size ? [size] : []),
    ]),
  ];
}

/** Whether a line that was dropped because of a syntax error may have named a provider or held a data set. */
function mayHaveLostAttribute({ dropped }: FileFacts): boolean {
  return dropped === null || (dropped?.includes('#[') ?? false);
}

/**
 * Builds the tests of one class. It also accepts an abstract class or a trait, so that their methods can be checked.
 */
export function testsOfClass(owner: ResolvedClass, discovery: Discovery): MethodTest[] {
  const { classes, memo, testsIn, groups } = discovery;
  const { project } = classes;
  const rules = rulesOf(project);
  const program = discovery.programFor(owner);
  const ofClass = classMetadata(owner, rules, program);
  const provided = new Map<string, () => Value>();

  const provide = (reference: Reference, test: Method): ResolvedProvider => {
    const { owner: holder, method } = resolveReference(reference, owner, classes);
    if (!holder || !method) return { reference, owner: holder, method, value: () => unknown };
    const argument = rules.providerArgument === 'provider' ? (reference.method ?? '') : test.name;
    const args = method.facts.parameters.length > 0 ? [argument] : [];
    const key = `${holder.facts.name}::${method.name}(${args})`;
    const value =
      provided.get(key) ??
      memo.later(() => evaluateMethod(program, { file: method.file }, holder.facts.name, method.name, args));
    provided.set(key, value);
    return { reference, owner: holder, method, value };
  };

  const dependenciesOf = (reference: Reference): Test[] => {
    const target = resolveReference(reference, owner, classes).owner;
    if (!target) return [];
    const file = testsIn(target.file.source.path);
    if (reference.method === undefined)
      return file.tests.filter((test) => isMethodTest(test) && test.owner.facts.name === target.facts.name);
    const named = testsById(file).get(`${target.facts.name}::${reference.method}`);
    return named && isMethodTest(named) ? [named] : [];
  };

  const tests: MethodTest[] = [];
  for (const method of owner.methods.values()) {
    if (method.visibility !== 'public' || method.facts.isAbstract) continue;
    const metadata = metadataOf(method, rules, program);
    if (!method.name.startsWith('test') && !metadata.isTest) continue;
    const { source } = method.file;
    const hasProviders = metadata.providers.length > 0 || metadata.providerClosures.length > 0;
    const providers = hasProviders
      ? memo.later(() => metadata.providers.map((reference) => provide(reference, method)))
      : () => [];
    const givenDataSets = hasProviders
      ? memo.later(() => {
          const scope = { file: method.file, self: method.self, static: method.self };
          const closures = metadata.providerClosures.map((code) =>
            evaluateClosure(program, scope, evaluateExpression(program, scope, code)),
          );
          const lists = [...providers().map(({ value }) => value()), ...closures].map(entriesOf);
          return lists.every((list): list is ArrayEntry[] => list !== undefined) ? lists.flat() : null;
        })
      : () => metadata.inlineDataSets;
    let named: DataSet[] | null | undefined;
    const dataSets = (): DataSet[] | null => {
      const all = givenDataSets();
      if (all?.length && mayHaveLostAttribute(method.file)) return null;
      named ??= all && dataSetsOf(all, rules, hasProviders && rules.mergesProviders);
      return named;
    };
    tests.push({
      kind: 'method',
      id: `${owner.facts.name}::${method.name}`,
      name: method.name,
      isNamed: true,
      isUncertain: false,
      isOnly: false,
      sentence: () => metadata.testdox ?? sentenceOf(method.name),
      file: owner.file.source.path,
      project,
      place: source.place(method.facts.nameSpan),
      extent: source.place(extentOf(method.facts)),
      parameters: method.facts.parameters,
      groups: groupsOf(metadata, ofClass, groups),
      owner,
      method,
      metadata,
      providers,
      givenDataSets,
      dataSets,
      dependencies: () =>
        [...(rules.oldClassAnnotations ? ofClass : []), metadata]
          .flatMap(({ dependencies }) => dependencies)
          .flatMap(dependenciesOf),
    });
  }
  return tests;
}

export function phpunitTests(file: FileFacts, discovery: Discovery): Pick<TestFile, 'tests' | 'blocks' | 'templates'> {
  const { classes } = discovery;
  const rules = rulesOf(classes.project);
  const { source } = file;
  const declared = file.classes.flatMap((facts) => classes.resolve({ facts, file }) ?? []);
  const blocks = loadedClasses(source.path, declared, rules).map((owner): Block => {
    const { name, nameSpan } = owner.facts;
    const tests = testsOfClass(owner, discovery);
    return {
      kind: 'class',
      id: name,
      name: shortName(name),
      place: source.place(nameSpan),
      extent: source.place(extentOf(owner.facts)),
      tests,
    };
  });
  const templates = declared.flatMap((owner): Template[] => {
    const isTrait = owner.facts.kind === 'trait';
    if (!isTrait && !(owner.facts.isAbstract && isTestClass(owner))) return [];
    const program = classes.programFor(owner);
    const methods = [...owner.methods.values()].filter(
      (method) =>
        isMethodOf(owner.facts, method.facts) && !method.facts.isAbstract && isTestMethod(method, rules, program),
    );
    if (methods.length === 0) return [];
    return [owner.facts, ...methods.map((method) => method.facts)].map((declared) => ({
      kind: declared === owner.facts ? 'class' : 'test',
      name: shortName(declared.name),
      place: source.place(declared.nameSpan),
      extent: source.place(extentOf(declared)),
      isTakenBy: (test) =>
        isMethodTest(test) &&
        test.owner.ancestors.has(foldCase(owner.facts.name)) &&
        (declared === owner.facts || (test.place.source === source && test.place.start === declared.nameSpan.start)),
    }));
  });
  return {
    tests: blocks.flatMap(({ tests }) => tests),
    blocks: blocks.filter(({ tests }) => tests.length > 0),
    templates,
  };
}

/** The groups that the configuration puts on a whole file. */
function suiteGroupsOf(project: Project, path: string, folders: Folders): string[] {
  if (!rulesOf(project).suiteGroups) return [];
  const holder = project.config?.suites
    .flatMap(({ entries }) => entries)
    .find((entry) => {
      if (entry.groups.length === 0) return false;
      if (entry.kind === 'file') return canonical(entry.path) === path;
      return takesName(entry, basename(path)) && folders.expand(entry.path).some((root) => isInside(root, path));
    });
  return holder?.groups ?? [];
}

export function discoveryFor(workspace: Workspace, path: string, project: Project): Discovery {
  return {
    classes: workspace.classesOf(project),
    memo: workspace.memo,
    programFor: (known) => programOf(workspace, project, known),
    testsIn: (other) => workspace.testsIn(other, project),
    groups: suiteGroupsOf(project, path, workspace.folders),
  };
}
