// Converts annotations to attributes. A doc comment is converted completely, since with one attribute PHPUnit ignores
// all its annotations.

import { memoizePerObject } from '../../../base/memoize';
import type { ResolvedClass } from '../../../index/classes';
import type { Fix } from '../../../model/finding';
import { Imports } from '../../../php/imports';
import { foldCase, shortName, withoutLeadingSlash } from '../../../php/names';
import type { Expression } from '../../../php/syntax/code';
import { type Annotation, type Attribute, type Declaration, scopeAt } from '../../../php/syntax/facts';
import { addingAttributes, type Edit, removingFromComment, stringLiteral } from '../../../php/writing';
import { type CheckContext, onEveryVersion } from '../checks/context';
import { type TaggedDeclaration, taggedDeclarationsIn } from '../checks/metadata-tags';
import { rulesOf } from '../detection';
import { attributePrefix } from '../metadata/attributes';
import { attributesFor, phpunitName } from '../metadata/names';
import {
  type AttributeArgument,
  type Conversion,
  conversionOf,
  isOnValidTarget,
  type NewAttribute,
} from './attribute-for';

/** These attributes can be repeated on one declaration, with different arguments. */
const repeatable =
  /^(?:(?:Covers|Uses)(?!Nothing)|DataProvider|Depends|Exclude|Group|Ticket|Requires(?:Function|Method|PhpExtension|Setting))/;

/** Arguments that cannot be compared without running the code, such as constants, count as equal. */
function maySayTheSame(given: Expression | undefined, { kind, value }: AttributeArgument): boolean {
  if (given?.kind === 'class-constant' && given.name === 'class' && kind === 'class')
    return /^(?:self|static)$/.test(given.className) || foldCase(given.className) === foldCase(value);
  if (given?.kind !== 'literal' || kind === 'code') return true;
  return kind === 'class'
    ? foldCase(withoutLeadingSlash(String(given.value))) === foldCase(value)
    : given.value === value;
}

/** Whether an existing attribute makes a new one unnecessary or invalid. */
function isCoveredBy(present: Attribute, { name, args }: NewAttribute): boolean {
  const presentName = phpunitName(present) ?? '';
  if (name.startsWith('TestWith')) return presentName.startsWith('TestWith');
  if (presentName !== name) return false;
  const named = name === 'RequiresPhpExtension' ? args.slice(0, 1) : args;
  return !repeatable.test(name) || named.every((argument, at) => maySayTheSame(present.args[at]?.value, argument));
}

/**
 * Whether an attribute next to the annotation seems to be its equivalent, as in code that supports several versions.
 */
export function hasMatchingAttribute(
  { project }: CheckContext,
  { facts }: TaggedDeclaration,
  { name, value }: Annotation,
): boolean {
  if (facts.attributes.length === 0 || !rulesOf(project).readsAttributes) return false;
  const twins = facts.attributes.filter((attribute) => attributesFor.get(name)?.includes(phpunitName(attribute) ?? ''));
  if (!['group', 'dataProvider', 'depends'].includes(name)) return twins.length > 0;
  return twins.some(({ args }) =>
    args.every(
      ({ value: given }) => given.kind !== 'literal' || typeof given.value !== 'string' || value.includes(given.value),
    ),
  );
}

/** The runner adds a trait's annotations to the class that uses it, but not its attributes. */
function sharesAnnotationsWithTrait({ holder, facts }: TaggedDeclaration): boolean {
  const hasMetadata = (trait: ResolvedClass): boolean =>
    trait.facts.annotations.some(({ name }) => attributesFor.has(name));
  return (
    facts === holder.facts && (holder.facts.kind === 'trait' ? hasMetadata(holder) : holder.traits.some(hasMetadata))
  );
}

/** Undefined when the conversion would hide an annotation that the runner reads and no attribute can replace. */
function conversionsOf(context: CheckContext, tagged: TaggedDeclaration): Conversion[] | undefined {
  const { facts, holder, tags } = tagged;
  const { readsAnnotations } = rulesOf(context.project);
  if (sharesAnnotationsWithTrait(tagged) && (readsAnnotations || holder.facts.kind === 'trait')) return undefined;
  const all = tags.flatMap(({ annotation, meaning }) => {
    const isMetadata =
      annotation?.name === meaning && attributesFor.has(meaning) && facts.annotations.includes(annotation);
    return isMetadata && isOnValidTarget(tagged, annotation) ? [conversionOf(context, tagged, annotation)] : [];
  });
  return all.includes(undefined) && readsAnnotations ? undefined : all.flatMap((conversion) => conversion ?? []);
}

const conversionsIn = memoizePerObject(
  (context: CheckContext) =>
    new Map(taggedDeclarationsIn(context).map((tagged) => [tagged, conversionsOf(context, tagged)])),
);

/** The class's doc comment and the `@covers` of its methods depend on each other, so both are converted or neither. */
function declarationsToConvert(
  context: CheckContext,
  holder: ResolvedClass,
  chosen: ReadonlySet<TaggedDeclaration>,
): TaggedDeclaration[] {
  const conversions = conversionsIn(context);
  const all = taggedDeclarationsIn(context).filter((tagged) => tagged.holder === holder);
  const isLinked = ({ facts }: TaggedDeclaration): boolean =>
    facts === holder.facts || facts.annotations.some(({ name }) => name === 'covers' || name === 'uses');
  const linked = all.filter(isLinked);
  const takesLinked = linked.some((tagged) => chosen.has(tagged)) && linked.every((tagged) => conversions.get(tagged));
  return all.filter((tagged) => (isLinked(tagged) ? takesLinked : chosen.has(tagged)));
}

const keyOf = ({ name, args }: NewAttribute): string => JSON.stringify([name, ...args.map(({ value }) => value)]);

/** PHPUnit warns of a target that is named twice, or is both covered and used. Only data sets may repeat. */
function withoutRepeats(target: Declaration, attributes: NewAttribute[]): NewAttribute[] {
  const keys = attributes.map(keyOf);
  return attributes.filter((attribute, at) => {
    const { name } = attribute;
    const asCovered = { ...attribute, name: name.replace(/^Uses/, 'Covers') };
    if (target.attributes.some((present) => isCoveredBy(present, attribute) || isCoveredBy(present, asCovered)))
      return false;
    if (name !== asCovered.name && keys.includes(keyOf(asCovered))) return false;
    return /^(?:TestWith|DataProvider|Depends)/.test(name) || keys.indexOf(keyOf(attribute)) === at;
  });
}

function attributeText(imports: Imports, { name, args }: NewAttribute): string {
  const written = args.map(({ kind, value }) =>
    kind === 'class' ? `${imports.existing(value)}::class` : kind === 'string' ? stringLiteral(value) : value,
  );
  return imports.add(attributePrefix + name) + (args.length > 0 ? `(${written.join(', ')})` : '');
}

function editsFor(context: CheckContext, declarations: TaggedDeclaration[], imports: Imports): Edit[] {
  const { source } = context.file;
  const edits: Edit[] = [];
  const added = new Map<Declaration, NewAttribute[]>();
  for (const tagged of declarations) {
    const conversions = conversionsIn(context).get(tagged) ?? [];
    const { docComment } = tagged.facts;
    if (!docComment || conversions.length === 0) continue;
    edits.push(
      removingFromComment(
        source,
        docComment,
        conversions.map(({ span }) => span),
      ),
    );
    for (const { attributes, onClass } of conversions) {
      const target = onClass ? tagged.holder.facts : tagged.facts;
      added.set(target, [...(added.get(target) ?? []), ...attributes]);
    }
  }
  for (const [target, attributes] of added) {
    const texts = withoutRepeats(target, attributes).map((attribute) => attributeText(imports, attribute));
    if (texts.length > 0) edits.push(addingAttributes(source, target, texts));
  }
  return edits;
}

function convert(context: CheckContext, chosen: ReadonlySet<TaggedDeclaration>, title: string): Fix[] {
  const { file, holders } = context;
  if (!file.intact || !onEveryVersion(context, (rules) => rules.readsAttributes)) return [];
  const importsByScope = new Map<number, Imports>();
  const edits = holders.flatMap((holder) => {
    const { start } = scopeAt(file, holder.facts.span.start);
    const imports = importsByScope.get(start) ?? new Imports(file, holder.facts.span.start);
    importsByScope.set(start, imports);
    return editsFor(context, declarationsToConvert(context, holder, chosen), imports);
  });
  const importEdits = [...importsByScope.values()].flatMap((imports) => imports.edits());
  return edits.length > 0 ? [{ title, edits: [...importEdits, ...edits] }] : [];
}

export function convertOne(context: CheckContext, tagged: TaggedDeclaration): Fix[] {
  return convert(
    context,
    new Set([tagged]),
    `Convert the annotations of ${shortName(tagged.facts.name)} to attributes`,
  );
}

/**
 * Whether a test gets some values from attributes and others from annotations. Only its author knows which are wanted.
 */
function hasRivalSources(context: CheckContext, tagged: TaggedDeclaration): boolean {
  const { facts, tags } = tagged;
  const added = withoutRepeats(
    facts,
    (conversionsIn(context).get(tagged) ?? []).flatMap(({ attributes }) => attributes),
  );
  const hasAttributeFor = (...meanings: string[]): boolean =>
    tags.some(({ attribute, meaning }) => attribute && meanings.includes(meaning));
  return added.some(({ name }) =>
    name.startsWith('Depends')
      ? hasAttributeFor('depends')
      : /^(?:DataProvider|TestWith)/.test(name) && hasAttributeFor('dataProvider', 'testWith', 'DataProviderClosure'),
  );
}

export const convertFile = memoizePerObject((context: CheckContext): Fix[] =>
  convert(
    context,
    new Set(taggedDeclarationsIn(context).filter((tagged) => !hasRivalSources(context, tagged))),
    'Convert all annotations in this file to attributes',
  ),
);

/** The conversions to offer when the cursor is in a doc comment. */
export function conversionsAt(context: CheckContext, line: number): Fix[] {
  const { source } = context.file;
  const tagged = taggedDeclarationsIn(context).find(
    ({ facts: { docComment } }) =>
      docComment && source.lineAt(docComment.start) <= line && line <= source.lineAt(docComment.end),
  );
  const own = tagged ? convertOne(context, tagged) : [];
  return own.length > 0 ? [...own, ...convertFile(context)] : [];
}
