// From a name in test metadata to its declaration, and back.

import { contains, coversLine, type Place } from '../../../base/source';
import { classesIn } from '../../../index/project-code';
import type { Workspace } from '../../../index/workspace';
import type { Destination, MethodLink, References } from '../../../model/navigation';
import type { TestFile } from '../../../model/test';
import { foldCase, shortName } from '../../../php/names';
import type { FileFacts } from '../../../php/syntax/facts';
import type { Project } from '../../../project/project';
import { mockDefinitionAt } from '../mocks/navigation';
import { cassettesAt } from './cassettes';
import { counterpartsOf } from './counterparts';
import {
  classDeclarationOf,
  type Mention,
  mentionsIn,
  methodMentionAt,
  namedMethods,
  placesMeantBy,
  testFilesOf,
} from './mentions';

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

/**
 * A group counts as declared wherever it is used. A class's own name leads to its test, or to the class that it tests.
 */
function declarationsAt(workspace: Workspace, project: Project, file: FileFacts, offset: number): Place[] {
  const { names, groups } = mentionsIn(workspace, project, file);
  const mention = mentionAt(names, offset);
  if (mention) return declaredAt(workspace, project, mention, offset);
  const group = groups.find(({ place }) => contains(place, offset));
  if (group) return groupPlaces(workspace, project, file, group.name);
  const named = classesIn(workspace, project, file).find(({ facts }) => contains(facts.nameSpan, offset));
  if (!named) return cassettesAt(workspace, project, file, offset);
  return counterpartsOf(workspace, project, named).map((other) => other.file.source.place(other.facts.nameSpan));
}

export function phpunitDefinitionsAt(workspace: Workspace, file: TestFile, offset: number): Place[] | undefined {
  const mocked = mockDefinitionAt(workspace, file, offset);
  const places = mocked ? [mocked] : file.facts ? declarationsAt(workspace, file.project, file.facts, offset) : [];
  return places.length > 0 ? places : undefined;
}

export function methodLinkAt(
  workspace: Workspace,
  { facts, project }: TestFile,
  offset: number,
): MethodLink | undefined {
  const mention = facts && methodMentionAt(workspace, project, facts, offset);
  if (!mention) return undefined;
  const methods = namedMethods(workspace, project, mention, workspace.isIndexed);
  return {
    place: mention.reference.place,
    declarations: methods.map((one) => one.file.source.place(one.facts.nameSpan)),
  };
}

export function destinationsAt(workspace: Workspace, { facts: file, project }: TestFile, line: number): Destination[] {
  if (!file) return [];
  const named = mentionsIn(workspace, project, file)
    .names.filter(({ kind, reference }) => kind !== 'covered' && coversLine(reference.whole, line))
    .flatMap((mention) => namedMethods(workspace, project, mention, workspace.isIndexed));
  const counterparts = classesIn(workspace, project, file)
    .filter(({ facts }) => workspace.isIndexed && coversLine(file.source.place(facts.nameSpan), line))
    .flatMap((from) => counterpartsOf(workspace, project, from));
  return [...named, ...counterparts].map(({ facts, file: { source } }) => ({
    name: shortName(facts.name),
    place: source.place(facts.nameSpan),
  }));
}

/** The names in metadata that lead to the same declaration as the name at `offset`. */
export function phpunitReferencesAt(
  workspace: Workspace,
  { facts: file, project }: TestFile,
  offset: number,
): References | undefined {
  if (!file) return undefined;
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
  if (!first) return undefined;
  const name = foldCase(first.source.slice(first));
  const leadsThere = (places: Place[]): boolean =>
    places.some((place) => declarations.some(({ source, start }) => source === place.source && start === place.start));
  const uses = testFilesOf(workspace, project, file)
    .flatMap((other) => mentionsIn(workspace, project, other).names)
    .flatMap((other): Place[] => {
      const { method, className, place, classPlace } = other.reference;
      const isNamed = (written: string | undefined): boolean => foldCase(shortName(written ?? '')) === name;
      if (isNamed(method) && leadsThere(placesMeantBy(workspace, project, other))) return [place];
      return classPlace && isNamed(className) && leadsThere(classDeclarationOf(workspace, project, other))
        ? [classPlace]
        : [];
    });
  return uses.length > 0 ? { declarations, uses } : undefined;
}
