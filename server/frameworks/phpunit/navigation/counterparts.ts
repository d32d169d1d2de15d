// A test class and the class that it tests.

import type { DeclaredClass } from '../../../index/class-finder';
import type { ResolvedClass } from '../../../index/classes';
import { classesCalled, classesIn } from '../../../index/project-code';
import type { Workspace } from '../../../index/workspace';
import type { TestFile } from '../../../model/test';
import { foldCase, resolveName, shortName } from '../../../php/names';
import { scopeAt } from '../../../php/syntax/facts';
import type { Project } from '../../../project/project';
import { isTestClass } from '../discovery';
import { coveredBy } from '../metadata/covers';
import { mentionsIn, testClassesOf } from './mentions';

/** Among classes with the same short name, those whose namespace shares the most parts with the test's. */
function nearest(namesakes: DeclaredClass[], test: ResolvedClass): DeclaredClass[] {
  const parts = new Set(test.facts.name.split('\\'));
  const likeness = ({ facts }: DeclaredClass): number =>
    facts.name.split('\\').reduce((sum, part) => sum + (parts.has(part) ? 1 : -0.1), 0);
  const best = Math.max(...namesakes.map(likeness));
  return namesakes.filter((found) => likeness(found) === best);
}

/** The classes that the test says it covers. If there are none, the class with the test's name without `Test`. */
function classesUnderTest(workspace: Workspace, project: Project, test: ResolvedClass): DeclaredClass[] {
  const classes = workspace.classesOf(project);
  const { facts, file } = test;
  const covered = [facts, ...facts.methods]
    .flatMap((on) => coveredBy({ facts: on, file, self: facts.name }, facts, classes.programFor(test)))
    .flatMap(({ verb, className }) => (verb === 'Covers' && className && classes.named(className, file)) || []);
  if (covered.length > 0) return [...new Set(covered)];
  const name = shortName(facts.name).replace(/Test(?:Case)?$/, '');
  if (name === shortName(facts.name) || name === '') return [];
  const imported = classes.named(resolveName(scopeAt(file, facts.span.start), name), file);
  return imported ? [imported] : nearest(classesCalled(workspace, project, name), test);
}

export function counterpartsOf(workspace: Workspace, project: Project, from: ResolvedClass): DeclaredClass[] {
  if (isTestClass(from)) return classesUnderTest(workspace, project, from);
  const name = shortName(from.facts.name);
  const mayTest = ({ facts, file }: ResolvedClass): boolean =>
    shortName(facts.name) === `${name}Test` ||
    (file.source.text.includes(name) &&
      mentionsIn(workspace, project, file).names.some(
        ({ reference }) => foldCase(reference.className ?? '') === foldCase(from.facts.name),
      ));
  // Until the workspace is indexed, only a test that is named after the class is found.
  const candidates = workspace.isIndexed
    ? testClassesOf(workspace, project).filter(mayTest)
    : classesCalled(workspace, project, `${name}Test`).flatMap(
        (found) => workspace.classesOf(project).resolve(found) ?? [],
      );
  return candidates.filter((test) =>
    classesUnderTest(workspace, project, test).some(({ facts }) => facts === from.facts),
  );
}

export function classesTestedBy(workspace: Workspace, { facts: file, project }: TestFile): string[] {
  return (file ? classesIn(workspace, project, file) : [])
    .flatMap((one) => (one.isTestCase === 'no' ? [] : counterpartsOf(workspace, project, one)))
    .map(({ facts }) => facts.name);
}
