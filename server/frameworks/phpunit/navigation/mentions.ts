// The names in a file's annotations and attributes, and what they refer to. This includes those that the runner
// ignores.

import { contains, type Place } from '../../../base/source';
import type { Method, ResolvedClass } from '../../../index/classes';
import { classesIn, functionFiles, functionNamed, lineageOf } from '../../../index/project-code';
import type { Workspace } from '../../../index/workspace';
import type { Declaration, FileFacts } from '../../../php/syntax/facts';
import type { Project } from '../../../project/project';
import { rulesOf } from '../detection';
import { resolveReference } from '../discovery';
import { coveredBy } from '../metadata/covers';
import { writtenMetadata } from '../metadata/metadata';
import type { Metadata, Reference } from '../metadata/model';
import { isMethodTest } from '../test';

export interface Mention {
  kind: 'provider' | 'dependency' | 'covered';
  reference: Reference;
  /** The class that it is written in. */
  owner: ResolvedClass;
  on: Declaration;
}

export function mentionsIn(
  workspace: Workspace,
  project: Project,
  file: FileFacts,
): { names: Mention[]; groups: Metadata['groups'] } {
  const names: Mention[] = [];
  const groups: Metadata['groups'] = [];
  for (const owner of classesIn(workspace, project, file)) {
    // `@uses` and `@group` are plain documentation in the application's classes.
    if (owner.isTestCase === 'no' && owner.facts.kind !== 'trait') continue;
    const program = workspace.classesOf(project).programFor(owner);
    for (const on of [owner.facts, ...owner.facts.methods]) {
      if (on.annotations.length + on.attributes.length === 0) continue;
      const annotated = { facts: on, file, self: owner.facts.name };
      const add = (kind: Mention['kind'], references: Reference[]): void => {
        for (const reference of references) names.push({ kind, reference, owner, on });
      };
      for (const metadata of writtenMetadata(annotated, rulesOf(project), program)) {
        add('provider', metadata.providers);
        add('dependency', metadata.dependencies);
        groups.push(...metadata.groups);
      }
      add('covered', coveredBy(annotated, owner.facts, program));
    }
  }
  return { names, groups };
}

/** The provider or dependency whose method name is at `offset`. */
export function methodMentionAt(
  workspace: Workspace,
  project: Project,
  file: FileFacts,
  offset: number,
): Mention | undefined {
  return mentionsIn(workspace, project, file).names.find(
    ({ kind, reference }) => kind !== 'covered' && contains(reference.place, offset),
  );
}

/** The concrete test classes of the whole project. */
export function testClassesOf(workspace: Workspace, project: Project): ResolvedClass[] {
  const owners = new Set<ResolvedClass>();
  for (const test of workspace.testsOf(project)) if (isMethodTest(test)) owners.add(test.owner);
  return [...owners];
}

/** `from`, and the files of all the project's test classes, with their parents and traits. */
export function testFilesOf(workspace: Workspace, project: Project, from: FileFacts): FileFacts[] {
  const lineages = testClassesOf(workspace, project).flatMap((owner) => lineageOf(workspace, project, owner));
  return [...new Set([from, ...lineages.map(({ file }) => file)])];
}

function namedClass(workspace: Workspace, project: Project, { reference, owner }: Mention): ResolvedClass | undefined {
  return resolveReference(reference, owner, workspace.classesOf(project)).owner;
}

/**
 * The methods that a name refers to. An abstract class or trait may leave the method to its subclasses, and finding
 * those needs a search of the project.
 */
export function namedMethods(
  workspace: Workspace,
  project: Project,
  { kind, reference, owner, on }: Mention,
  searches = true,
): Method[] {
  if (kind === 'covered' && reference.className === undefined) return [];
  const classes = workspace.classesOf(project);
  const { method } = resolveReference(reference, owner, classes);
  const leavesIt = (owner.facts.isAbstract || owner.facts.kind === 'trait') && (!method || method.facts.isAbstract);
  const taken = (leavesIt && searches ? workspace.testsOf(project) : []).flatMap(
    (test) =>
      (isMethodTest(test) && test.method.facts === on && resolveReference(reference, test.owner, classes).method) || [],
  );
  const found = taken.length > 0 ? taken : method ? [method] : [];
  return [...new Map(found.map((one) => [one.facts, one])).values()];
}

/** Where the named method or function is declared, or the class if no method is named. */
export function placesMeantBy(workspace: Workspace, project: Project, mention: Mention): Place[] {
  const { kind, reference, owner } = mention;
  if (reference.method === undefined) return classDeclarationOf(workspace, project, mention);
  if (kind !== 'covered' || reference.className !== undefined)
    return namedMethods(workspace, project, mention).map(({ file, facts }) => file.source.place(facts.nameSpan));
  const found = functionNamed(functionFiles(workspace, project, owner.file), reference.method);
  return found ? [found] : [];
}

export function classDeclarationOf(workspace: Workspace, project: Project, mention: Mention): Place[] {
  const found = mention.reference.classPlace && namedClass(workspace, project, mention);
  return found ? [found.file.source.place(found.facts.nameSpan)] : [];
}
