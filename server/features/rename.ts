// Renames a provider or test: its declarations up and down the hierarchy, the metadata that names it, and its calls.

import { contains, type Place } from '../base/source';
import { rulesOf } from '../frameworks/phpunit/detection';
import { isTestClass, isTestMethod } from '../frameworks/phpunit/discovery';
import { metadataOf } from '../frameworks/phpunit/metadata/metadata';
import type { Method, ResolvedClass } from '../index/classes';
import type { Workspace } from '../index/workspace';
import { fold, resolveName } from '../php/names';
import { type MethodFacts, scopeAt } from '../php/syntax/facts';
import { callsOf } from '../php/syntax/method-calls';
import { type Edit, isIdentifier, replacing } from '../php/writing';
import type { Project } from '../project/project';
import { classesIn, type Mention, mentionsIn, methodMentionAt, namedMethods, testFilesOf } from './mentions';
import { isInVendor, lineageOf } from './project-code';
import { usedProvidersIn } from './provider-users';

export interface Renamable {
  /** The name under the cursor. */
  place: Place;
  method: Method;
  project: Project;
}

export function renamableAt(workspace: Workspace, path: string, offset: number): Renamable | undefined {
  const { facts: file, project } = workspace.testsIn(path);
  if (!file) return undefined;
  const mention = methodMentionAt(workspace, project, file, offset);
  if (mention) {
    const [method] = namedMethods(workspace, project, mention);
    return method && { place: mention.reference.place, method, project };
  }
  for (const owner of classesIn(workspace, project, file)) {
    const method = [...owner.methods.values()].find((one) => one.file === file && contains(one.facts.nameSpan, offset));
    if (!method) continue;
    const holdsTests = isTestClass(owner) || owner.facts.kind === 'trait';
    const isOurs =
      (holdsTests && isTestMethod(method, rulesOf(project), workspace.classesOf(project).programFor(owner))) ||
      usedProvidersIn(workspace, path).some(({ facts }) => facts === method.facts);
    return isOurs ? { place: file.source.place(method.facts.nameSpan), method, project } : undefined;
  }
  return undefined;
}

/** The classes in which the name means this method: those that declare, inherit or leave open one of its versions. */
function familyOf(
  workspace: Workspace,
  { method, project }: Renamable,
  all: ResolvedClass[],
  mentions: Mention[],
): Set<ResolvedClass> {
  const key = fold(method.facts.name);
  const knowsName = (one: ResolvedClass): boolean =>
    one.methods.has(key) || mentions.some(({ owner, reference }) => owner === one && reference.className === undefined);
  const lineages = all.filter(knowsName).map((one) => lineageOf(workspace, project, one).filter(knowsName));
  const family = new Set(all.filter(({ facts }) => facts.methods.includes(method.facts)));
  for (const member of family)
    for (const lineage of lineages) if (lineage.includes(member)) for (const relative of lineage) family.add(relative);
  return family;
}

/** The edits, or the reason why the rename would break something. */
export function renameEdits(workspace: Workspace, target: Renamable, newName: string): Edit[] | string {
  const { project, method } = target;
  const { name } = method.facts;
  const classes = workspace.classesOf(project);
  if (!isIdentifier(newName)) return `"${newName}" is not a method name.`;
  const isMarked = metadataOf(method, rulesOf(project), classes.programFor()).isTest;
  if (
    !isMarked &&
    name.startsWith('test') !== newName.startsWith('test') &&
    !usedProvidersIn(workspace, method.file.source.path).some(
      ({ facts }) => facts === method.facts && name.startsWith('test'),
    )
  )
    return name.startsWith('test')
      ? `A test whose name does not start with "test" never runs.`
      : 'A name that starts with "test" makes the method a test.';

  const files = testFilesOf(workspace, project, method.file);
  const mentions = files
    .flatMap((file) => mentionsIn(workspace, project, file).names)
    .filter(({ reference }) => fold(reference.method ?? '') === fold(name));
  const named = (mention: Mention): ResolvedClass | undefined =>
    mention.reference.className === undefined
      ? mention.owner
      : classes.namedNear(mention.reference.className, mention.owner);
  const all = [
    ...files.flatMap((file) => classesIn(workspace, project, file)),
    ...mentions.flatMap((one) => named(one) ?? []),
  ];
  const family = familyOf(workspace, target, all, mentions);
  const isFamily = (one: ResolvedClass | undefined): boolean => one !== undefined && family.has(one);
  const clash = [...family].find(({ methods }) => fold(newName) !== fold(name) && methods.has(fold(newName)));
  if (clash) return `${clash.facts.name} already has a method ${newName}.`;

  const isIt = (facts: MethodFacts): boolean => fold(facts.name) === fold(name);
  const declarations = [...family].flatMap(({ facts, file }) =>
    facts.methods.filter(isIt).map(({ nameSpan }) => file.source.place(nameSpan)),
  );
  const references = mentions.filter((mention) => isFamily(named(mention))).map(({ reference }) => reference.place);
  const calls = [...new Set([...files, ...[...family].map(({ file }) => file)])].flatMap((file) =>
    callsOf(file.source.text, name).flatMap((call) => {
      const around = classesIn(workspace, project, file).find(({ facts }) => contains(facts.body, call.start));
      const isOwn = /^(?:\$this|self|static|parent)$/i.test(call.receiver);
      const receiver = isOwn ? around : classes.named(resolveName(scopeAt(file, call.start), call.receiver), file);
      return isFamily(receiver) ? [file.source.place(call)] : [];
    }),
  );
  const places = [...declarations, ...references, ...calls];
  if (references.some((place) => fold(place.source.slice(place)) !== fold(name)))
    return `${name} is also named through a constant, which would keep the old name.`;
  if (places.some(({ source }) => isInVendor(project, source.path))) return `${name} belongs to an installed package.`;
  return places.map((place) => replacing(place, newName));
}
