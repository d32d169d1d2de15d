// Completes names in annotations and attributes. The code is usually incomplete, so this reads the line as text.

import { Source } from '../../../base/source';
import type { Method, ResolvedClass } from '../../../index/classes';
import { classesIn, psr4ClassNames } from '../../../index/project-code';
import type { Workspace } from '../../../index/workspace';
import type { Completions } from '../../../model/completions';
import type { TestFile } from '../../../model/test';
import { Imports } from '../../../php/imports';
import { foldCase, resolveName, shortName, withoutLeadingSlash } from '../../../php/names';
import { type ClassFacts, type FileFacts, scopeAt } from '../../../php/syntax/facts';
import { inQuotesAt } from '../../../php/syntax/literals';
import { readFacts } from '../../../php/syntax/read';
import type { Project } from '../../../project/project';
import { rulesOf } from '../detection';
import { isTestMethod } from '../discovery';
import { attributePrefix } from '../metadata/attributes';
import { phpunitName } from '../metadata/names';
import { mockCompletionsAt } from '../mocks/navigation';
import { counterpartsOf } from './counterparts';
import { mentionsIn, testClassesOf } from './mentions';

/** The kind of name that is being typed. */
interface Slot {
  wants: 'provider' | 'dependency' | 'covered' | 'group';
  typed: string;
  /** Set when a method of a named class is wanted. */
  className?: string;
  /** The quote that the name is in; `code` for a class constant. */
  within: string;
}

const mostClasses = 200;

function annotationSlot(line: string, holder: ClassFacts): Slot | undefined {
  const [, tag = '', value = ''] =
    /^(?:\s*\*|.*\/\*\*).*@(dataProvider|depends|covers|coversDefaultClass|uses|group)[ \t]+(?:!?(?:clone|shallowClone) )?(\S*)$/.exec(
      line,
    ) ?? [];
  if (tag === '') return undefined;
  if (tag === 'group') return { wants: 'group', typed: value, within: '' };
  const wants = tag === 'dataProvider' ? 'provider' : tag === 'depends' ? 'dependency' : 'covered';
  const [owner = '', typed] = value.split('::');
  if (typed === undefined) return { wants, typed: value, within: '' };
  const shortcut = holder.annotations.find(({ name }) => name === `${tag}DefaultClass`)?.value;
  return { wants, typed, className: withoutLeadingSlash(owner || (shortcut ?? '')), within: '' };
}

function attributeSlot(line: string, file: FileFacts, offset: number, holder: ClassFacts): Slot | undefined {
  const [, written = '', owner, quote, typed = ''] =
    /(?:#\[|^\s*|,\s*)([\w\\]+)\(\s*(?:(?:className:\s*)?([\w\\]+)::class\s*,\s*)?(?:\w+:\s+)?(['"])?([^'"(),]*)$/.exec(
      line,
    ) ?? [];
  const scope = scopeAt(file, offset);
  const resolved = resolveName(scope, written);
  const name = resolved.startsWith(attributePrefix) ? shortName(resolved) : '';
  const named = owner && resolveName(scope, owner);
  const className = named === 'self' || named === 'static' ? holder.name : named;
  if (!quote)
    return /^(?:Covers|Uses)(?:Class|Trait|Method)$/.test(name) && !owner
      ? { wants: 'covered', typed, within: 'code' }
      : undefined;
  if (name === 'Group') return { wants: 'group', typed, within: quote };
  if (name.includes('OnClass') || /External|Method$/.test(name) !== Boolean(className)) return undefined;
  const wants = name.startsWith('DataProvider')
    ? 'provider'
    : name.startsWith('Depends')
      ? 'dependency'
      : /^(?:Covers|Uses)Method$/.test(name)
        ? 'covered'
        : undefined;
  return wants && { wants, typed, className, within: quote };
}

function groupNames(workspace: Workspace, project: Project, file: FileFacts, offset: number): string[] {
  const own = mentionsIn(workspace, project, file).groups.filter(
    ({ place }) => offset < place.start || place.end < offset,
  );
  const others = (workspace.isIndexed ? workspace.testsOf(project) : []).flatMap((test) =>
    test.file === file.source.path ? [] : test.groups,
  );
  const { includedGroups = [], excludedGroups = [] } = project.config ?? {};
  return [...new Set([...own.map(({ name }) => name), ...others, ...includedGroups, ...excludedGroups])]
    .filter(Boolean)
    .sort();
}

function classNames(workspace: Workspace, project: Project, holder: ResolvedClass, typed: string): string[] {
  const testClasses = workspace.isIndexed ? testClassesOf(workspace, project) : [];
  const tests = new Set(testClasses.flatMap(({ facts, ancestors }) => [foldCase(facts.name), ...ancestors]));
  const all = workspace.isIndexed ? psr4ClassNames(workspace, project) : [];
  const likely = counterpartsOf(workspace, project, holder).map(({ facts }) => facts.name);
  const part = foldCase(withoutLeadingSlash(typed));
  return [...new Set([...likely, ...all])]
    .filter((name) => !tests.has(foldCase(name)) && foldCase(name).includes(part))
    .slice(0, mostClasses);
}

/** An unclosed quote would hide the methods after it, so the class is then parsed without this line. */
function ownMethods({ facts, file }: ResolvedClass, { within }: Slot, offset: number): Method[] {
  const { source } = file;
  const { start, end } = source.lineSpan(source.lineAt(offset));
  const isQuoteUnclosed = !source.text.slice(offset, end).includes(within);
  const read = isQuoteUnclosed
    ? readFacts(new Source(source.path, source.text.slice(0, start).padEnd(end) + source.text.slice(end)))
    : file;
  const { methods } = read.classes.find(({ name }) => name === facts.name) ?? facts;
  return methods.map((method) => ({
    name: method.name,
    visibility: method.visibility,
    facts: method,
    file: read,
    self: facts.name,
  }));
}

function methodNames(
  workspace: Workspace,
  project: Project,
  holder: ResolvedClass,
  slot: Slot,
  offset: number,
): string[] {
  const { wants, className } = slot;
  const classes = workspace.classesOf(project);
  const owner = className === undefined ? holder : classes.namedNear(className, holder);
  const program = classes.programFor(owner);
  const own = ownMethods(holder, slot, offset);
  const typedOn = own.find(({ facts }) => offset < facts.nameSpan.start);
  const methods = new Map([...(owner === holder ? own : []).map((method) => [foldCase(method.name), method] as const)]);
  for (const [key, method] of owner?.methods ?? []) if (!methods.has(key)) methods.set(key, method);
  return [...methods.values()]
    .filter((method) => {
      if (wants === 'covered') return true;
      const isTest = isTestMethod(method, rulesOf(project), program);
      if (method === typedOn || isTest !== (wants === 'dependency')) return false;
      const isHook = /^(?:__|setUp|tearDown)/.test(method.name) || method.facts.attributes.some(phpunitName);
      return isTest || (method.visibility === 'public' && !isHook);
    })
    .sort((a, b) => Number(b.facts.isStatic) - Number(a.facts.isStatic))
    .map(({ name }) => name);
}

export function phpunitCompletionsAt(
  workspace: Workspace,
  testFile: TestFile,
  offset: number,
): Completions | undefined {
  const ofMock = mockCompletionsAt(workspace, testFile, offset);
  if (ofMock) return ofMock;
  const { facts: file, project } = testFile;
  const holder = file && classesIn(workspace, project, file).find(({ facts }) => offset <= facts.span.end);
  if (!holder || (holder.isTestCase === 'no' && holder.facts.kind !== 'trait')) return undefined;
  const { source } = file;
  const line = source.lineSpan(source.lineAt(offset));
  const before = source.text.slice(Math.max(line.start, offset - 500), offset);
  const slot = annotationSlot(before, holder.facts) ?? attributeSlot(before, file, offset, holder.facts);
  if (!slot) return undefined;
  const { wants, typed, className, within } = slot;
  const after = source.text.slice(offset, line.end);
  const rest = (wants === 'group' ? /^[^\s'"*)]*/ : /^[\w\\\x80-\uffff]*/).exec(after)?.[0] ?? '';
  const place = source.place({ start: offset - typed.length, end: offset + rest.length });
  const listing = (
    kind: Completions['kind'],
    names: string[],
    textOf = (name: string): string => name,
  ): Completions => ({
    place,
    kind,
    items: names.map((label) => ({ label, text: textOf(label) })),
  });
  if (wants === 'group')
    return listing('text', groupNames(workspace, project, file, offset), (name) =>
      within ? inQuotesAt(place, name) : name,
    );
  if (wants !== 'covered' || className !== undefined)
    return listing('method', methodNames(workspace, project, holder, slot, offset));
  const imports = new Imports(file, offset);
  const suffix = after.startsWith('::', rest.length) ? '' : '::class';
  return listing('class', classNames(workspace, project, holder, typed), (name) =>
    within === 'code' ? imports.existing(name) + suffix : `\\${name}`,
  );
}
