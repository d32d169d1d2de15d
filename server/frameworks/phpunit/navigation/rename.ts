// Renames a provider or test: its declarations up and down the hierarchy, the metadata that names it, and its uses in
// code.

import { basename, relative } from 'node:path';
import { contains, lineOf, type Place } from '../../../base/source';
import type { Method, ResolvedClass } from '../../../index/classes';
import { declarationIn, type Hierarchy, hierarchyOf } from '../../../index/hierarchy';
import { newBuffersOf, ownFilesOf } from '../../../index/name-search';
import { classesIn } from '../../../index/project-code';
import type { Workspace } from '../../../index/workspace';
import type { Renamable, Renaming } from '../../../model/navigation';
import type { TestFile } from '../../../model/test';
import { foldCase, shortName } from '../../../php/names';
import type { FileFacts } from '../../../php/syntax/facts';
import { bareCodeOf, wordPattern } from '../../../php/syntax/scanning/bare-code';
import { isIdentifier, replacing } from '../../../php/writing';
import type { Project } from '../../../project/project';
import { rulesOf } from '../detection';
import { isTestClass, isTestMethod } from '../discovery';
import { metadataOf } from '../metadata/metadata';
import { type Mention, mentionsIn, methodMentionAt, namedMethods, testFilesOf } from './mentions';
import { type MethodUse, methodUsesIn } from './method-uses';
import { usedProvidersIn } from './provider-users';

interface RenameTarget {
  /** The name under the cursor. */
  place: Place;
  method: Method;
  project: Project;
}

function targetAt(
  workspace: Workspace,
  { path, facts: file, project }: TestFile,
  offset: number,
): RenameTarget | undefined {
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

function whyNameIsRefused(
  workspace: Workspace,
  { method, project }: RenameTarget,
  newName: string,
): string | undefined {
  if (!isIdentifier(newName)) return `"${newName}" is not a method name.`;
  const wasTest = method.name.startsWith('test');
  if (wasTest === newName.startsWith('test')) return undefined;
  if (metadataOf(method, rulesOf(project), workspace.classesOf(project).programFor()).isTest) return undefined;
  if (!wasTest) return 'A name that starts with "test" makes the method a test.';
  const isProvider = usedProvidersIn(workspace, method.file.source.path).some(({ facts }) => facts === method.facts);
  return isProvider ? undefined : 'A test whose name does not start with "test" never runs.';
}

function filesWith({ workspace, project }: Hierarchy, name: string): FileFacts[] {
  return [...ownFilesOf(workspace, project), ...newBuffersOf(workspace, project)]
    .filter((path) => wordPattern(name).test(workspace.files.peek(path)))
    .flatMap((path) => workspace.files.facts(path) ?? []);
}

/** Matches code that passes its own object or class to other code. */
const handsItselfOut =
  /\$this\b(?!\s*(?:\??->|::))|\bnew\s+(?:self|static)\b|\b(?:self|static)::class\b|__CLASS__|get_called_class/i;
/** A call, callable, reflection or mock that takes its method's name as a value. */
const computedName =
  /(?:->|::)\s*(?:\$\w+\s*\(|\{)|(?:\$this|::class|__CLASS__)\s*,\s*\$\w+\s*[\])]|\b(?:call_user_func|fromCallable|ReflectionMethod|getMethod|method\s*\(|onlyMethods|setMethods|create(?:Configured|Partial)|shouldReceive)/i;

/** Whether a use whose class is unknown may refer to one of the methods being renamed. */
function mayMean({ project }: Hierarchy, members: ResolvedClass[], { file, place, receiver }: MethodUse): boolean {
  const code = bareCodeOf(file).text;
  const ownCode = members.map((member) => bareCodeOf(member.file).text);
  const namesMember = members.some(({ facts }) =>
    [...code.matchAll(wordPattern(shortName(facts.name).replace(/@.*/, '_')))].some(
      ({ index }) =>
        !/\b(?:class|trait|interface|extends|implements|use)\s+[\w\\]*$/i.test(
          code.slice(Math.max(index - 200, 0), index),
        ),
    ),
  );
  if (receiver === 'string')
    return (namesMember || ownCode.includes(code)) && [code, ...ownCode].some((text) => computedName.test(text));
  // Outside a class, `$this` is whatever a framework binds the closure to.
  if (namesMember || /\$this\s*\??->\s*$/.test(code.slice(Math.max(place.start - 200, 0), place.start))) return true;
  const isAmongTests = ownCode.includes(code) || /test/i.test(relative(project.root, file.source.path));
  const hasPlainObjects = members.some(
    ({ facts, isTestCase, methods }) =>
      facts.kind === 'class' &&
      isTestCase === 'no' &&
      !methods.get(foldCase(place.source.slice(place)))?.facts.isStatic,
  );
  return isAmongTests && (hasPlainObjects || ownCode.some((text) => handsItselfOut.test(text)));
}

function clashIn(hierarchy: Hierarchy, members: ResolvedClass[], newName: string): ResolvedClass | undefined {
  const has = ({ methods }: ResolvedClass): boolean => methods.has(foldCase(newName));
  return members.find((member) => hierarchy.ancestryOf(member).some(has) || hierarchy.getsFromOutside(member, newName));
}

function renaming(workspace: Workspace, target: RenameTarget, newName: string): Renaming {
  const { project, method } = target;
  const { name } = method;
  const refused = (reason: string): Renaming => ({ kind: 'refused', reason });
  const fault = whyNameIsRefused(workspace, target, newName);
  if (fault) return refused(fault);

  const hierarchy = hierarchyOf(workspace, project);
  const files = filesWith(hierarchy, name);
  const mentions = [...new Set([...testFilesOf(workspace, project, method.file), ...files])]
    .flatMap((file) => mentionsIn(workspace, project, file).names)
    .filter(
      ({ kind, reference }) =>
        foldCase(reference.method ?? '') === foldCase(name) && (kind !== 'covered' || reference.className),
    );
  const classOf = ({ reference: { className }, owner }: Mention): ResolvedClass | undefined =>
    className === undefined ? owner : workspace.classesOf(project).namedNear(className, owner);
  const isMetadata = ({ place }: MethodUse): boolean =>
    mentions.some(({ reference }) => reference.place.source === place.source && reference.place.start === place.start);
  const uses = files.flatMap((file) => methodUsesIn(hierarchy, file, name)).filter((use) => !isMetadata(use));

  // A trait alias is declared under another name, so start from the class that defines the alias.
  const isAlias = foldCase(name) !== foldCase(method.facts.name);
  const owner = isAlias
    ? hierarchy.named(method.self, method.file)
    : hierarchy.classAround(method.file, method.facts.nameSpan.start);
  if (!owner) return refused(`The class that has ${name} could not be read.`);
  const receivers = [...mentions.map(classOf), ...uses.map(({ receiver }) => receiver)];
  const relyOnIt = new Set(receivers.flatMap((receiver) => (typeof receiver === 'object' ? receiver.facts : [])));
  const { members, obstacle } = hierarchy.familyOf(owner, name, relyOnIt);
  if (obstacle) return refused(obstacle);
  const clash = foldCase(newName) === foldCase(name) ? undefined : clashIn(hierarchy, members, newName);
  if (clash) return refused(`${clash.facts.name} already has a method ${newName}.`);

  const isMember = (one: MethodUse['receiver'] | undefined): boolean =>
    typeof one === 'object' && members.some(({ facts }) => facts === one.facts);
  const references = mentions.filter((mention) => isMember(classOf(mention))).map(({ reference }) => reference.place);
  if (references.some((place) => foldCase(place.source.slice(place)) !== foldCase(name)))
    return refused(`${name} is also named through a constant, which would keep the old name.`);
  const doubtful = uses.find(
    (use) => (use.receiver === 'unknown' || use.receiver === 'string') && mayMean(hierarchy, members, use),
  )?.place;
  if (doubtful)
    return refused(
      `Only a run can tell whether ${name} at ${basename(doubtful.source.path)}:${lineOf(doubtful) + 1} is this method.`,
    );

  const declarations = members.flatMap((member) => {
    const declared = declarationIn(member, name);
    return declared ? [member.file.source.place(declared.nameSpan)] : [];
  });
  const inCode = uses.filter(({ receiver }) => isMember(receiver)).map(({ place }) => place);
  return {
    kind: 'edits',
    edits: [...declarations, ...references, ...inCode].map((place) => replacing(place, newName)),
  };
}

export function renamableAt(workspace: Workspace, file: TestFile, offset: number): Renamable | undefined {
  const target = targetAt(workspace, file, offset);
  return (
    target && {
      name: target.method.name,
      place: target.place,
      renameTo: (newName) => renaming(workspace, target, newName),
    }
  );
}
