// From a name in test metadata to its declaration, and back.

import { contains, type Place } from '../base/source';
import type { Workspace } from '../index/workspace';
import type { References } from '../model/framework';
import { fold, shortName } from '../php/names';
import type { FileFacts } from '../php/syntax/facts';
import type { Project } from '../project/project';
import { cassettesAt } from './cassettes';
import { counterpartsOf } from './counterparts';
import { classDeclarationOf, classesIn, type Mention, mentionsIn, placesMeantBy, testFilesOf } from './mentions';

function groupPlaces(workspace: Workspace, project: Project, from: FileFacts, group: string): Place[] {
  return testFilesOf(workspace, project, from)
    .filter((file) => file === from || /group|ticket/i.test(file.source.text))
    .flatMap((file) => mentionsIn(workspace, project, file).groups)
    .flatMap(({ name, place }) => (name === group ? [place] : []));
}

function isOnClassName({ reference: { classPlace, place } }: Mention, offset: number): boolean {
  return classPlace !== undefined && contains(classPlace, offset) && !contains(place, offset);
}

/** The mention whose method name, or whose class name, is at `offset`. */
function mentionAt(names: readonly Mention[], offset: number): Mention | undefined {
  return names.find((mention) => contains(mention.reference.place, offset) || isOnClassName(mention, offset));
}

function declaredAt(workspace: Workspace, project: Project, mention: Mention, offset: number): Place[] {
  return (isOnClassName(mention, offset) ? classDeclarationOf : placesMeantBy)(workspace, project, mention);
}

/** A group is declared wherever it is used, and a class's own name leads to its test or to what it tests. */
export function definitionsAt(workspace: Workspace, path: string, offset: number): Place[] {
  const { facts: file, project } = workspace.testsIn(path);
  if (!file) return [];
  const ofFramework = workspace.askFrameworks(path, (framework, held) =>
    framework.definitionAt?.(workspace, held, offset),
  );
  if (ofFramework) return [ofFramework];
  const { names, groups } = mentionsIn(workspace, project, file);
  const mention = mentionAt(names, offset);
  if (mention) return declaredAt(workspace, project, mention, offset);
  const group = groups.find(({ place }) => contains(place, offset));
  if (group) return groupPlaces(workspace, project, file, group.name);
  const named = classesIn(workspace, project, file).find(({ facts }) => contains(facts.nameSpan, offset));
  if (!named) return cassettesAt(workspace, project, file, offset);
  return counterpartsOf(workspace, project, named).map((other) => other.file.source.place(other.facts.nameSpan));
}

/** The names in metadata that lead to the same declaration as the name at `offset`. */
export function referencesAt(workspace: Workspace, path: string, offset: number): References {
  const none = { declarations: [], uses: [] };
  const { facts: file, project } = workspace.testsIn(path);
  if (!file) return none;
  const ofFramework = workspace.askFrameworks(path, (framework, held) =>
    framework.referencesAt?.(workspace, held, offset),
  );
  if (ofFramework) return ofFramework;
  const { names, groups } = mentionsIn(workspace, project, file);
  const group = groups.find(({ place }) => contains(place, offset));
  if (group) return { declarations: [], uses: groupPlaces(workspace, project, file, group.name) };
  const mention = mentionAt(names, offset);
  const declarations = mention
    ? declaredAt(workspace, project, mention, offset)
    : file.classes
        .flatMap(({ methods }) => methods)
        .flatMap(({ nameSpan }) => (contains(nameSpan, offset) ? [file.source.place(nameSpan)] : []));
  const [first] = declarations;
  if (!first) return none;
  const name = fold(first.source.slice(first));
  const leadsThere = (places: Place[]): boolean =>
    places.some((place) => declarations.some(({ source, start }) => source === place.source && start === place.start));
  const uses = testFilesOf(workspace, project, file)
    .flatMap((other) => mentionsIn(workspace, project, other).names)
    .flatMap((other): Place[] => {
      const { method, className, place, classPlace } = other.reference;
      const isNamed = (written: string | undefined): boolean => fold(shortName(written ?? '')) === name;
      if (isNamed(method) && leadsThere(placesMeantBy(workspace, project, other))) return [place];
      return classPlace && isNamed(className) && leadsThere(classDeclarationOf(workspace, project, other))
        ? [classPlace]
        : [];
    });
  return uses.length > 0 ? { declarations, uses } : none;
}
