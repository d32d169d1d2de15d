// The annotations and attributes on a class or method that are meant for PHPUnit, whether or not PHPUnit reads them.

import { distance } from 'fastest-levenshtein';
import { memoizePerObject } from '../../../base/memoize';
import type { Source, Span } from '../../../base/source';
import type { ResolvedClass } from '../../../index/classes';
import type { Finding } from '../../../model/finding';
import { foldCase } from '../../../php/names';
import { annotationsIn } from '../../../php/syntax/docblock';
import {
  type Annotation,
  type Attribute,
  type Declaration,
  type MethodFacts,
  scopeAt,
} from '../../../php/syntax/facts';
import { rulesOf } from '../detection';
import { readsAnnotationsOf } from '../metadata/metadata';
import { annotationFor, attributeNames, attributesFor, markers, phpunitName } from '../metadata/names';
import { requirementOf } from '../metadata/requirements';
import type { MethodTest } from '../test';
import { isFoundWithoutSearch } from './absent-class';
import { parametersWithoutValue } from './arguments';
import type { CheckContext } from './context';

export interface MetadataTag {
  /** The annotation that the tag is meant as. For an attribute with no equivalent annotation, the attribute's name. */
  meaning: string;
  annotation?: Annotation;
  /** The comment that holds the annotation. */
  comment?: Span;
  attribute?: Attribute;
  /** For an attribute that lacks its import, PHPUnit's spelling of it. */
  unimported?: string;
}

export interface TaggedDeclaration {
  holder: ResolvedClass;
  facts: Declaration;
  tags: MetadataTag[];
}

export const expectations = new Map([
  ['expectedException', 'expectException'],
  ['expectedExceptionCode', 'expectExceptionCode'],
  ['expectedExceptionMessage', 'expectExceptionMessage'],
  ['expectedExceptionMessageRegExp', 'expectExceptionMessageMatches'],
]);

const annotationNames = new Map(
  [...attributesFor.keys(), ...expectations.keys()].map((name) => [foldCase(name), name]),
);

/**
 * No tag is treated as a typo of these, since unrelated tags look similar: `@use`, `@user`, `@text`, `@required`,
 * `@groups`.
 */
const tooCommon = new Set([
  'test',
  'uses',
  'after',
  'before',
  'small',
  'large',
  'medium',
  'group',
  'ticket',
  'requires',
]);

/** A typo is assumed to have the right first letter. */
const namesByInitial = new Map(
  [...annotationNames.keys()].map(([initial]) => [
    initial,
    [...annotationNames].filter(([[other]]) => other === initial),
  ]),
);

/** The annotation that a tag names, or that it is a typo of. */
function meaningOf(name: string): string | undefined {
  const written = foldCase(name);
  const exact = annotationNames.get(written);
  if (exact || written.length < 5) return exact;
  for (const [folded, known] of namesByInitial.get(written.charAt(0)) ?? []) {
    const allowed = folded.length > 6 ? 2 : 1;
    if (!tooCommon.has(known) && distance(written, folded) <= allowed) return known;
  }
  return undefined;
}

/** Whether the test depends on this tag to run. PHPUnit up to 11 reads a tag even in the middle of a line. */
function isReliedOn(facts: Declaration | MethodFacts, { name, value }: Annotation): boolean {
  if (!('parameters' in facts)) return false;
  return name === 'test' ? value === '' : suppliesValues(name) && facts.parameters.length > 0;
}

/** A comment further up belongs to nothing, or to code that was commented out. */
function isAttached(source: Source, comment: Span, facts: Declaration): boolean {
  const text = source.slice(comment);
  const isJustAbove = source.text.slice(comment.end, facts.span.start).trim() === '';
  return text.startsWith('/*') && isJustAbove && !/\bfunction\s+\w+\s*\(/.test(text);
}

function startsLine({ text }: Source, comment: Span, { span }: Annotation): boolean {
  return /(?:^|[\r\n])[\s/*]*$/.test(text.slice(Math.max(comment.start, span.start - 200), span.start));
}

function annotationsOn(
  { file, project }: CheckContext,
  facts: Declaration,
  isImported: (name: string) => boolean,
): MetadataTag[] {
  const { source } = file;
  const tags: MetadataTag[] = [];
  for (const comment of facts.comments) {
    const isDocComment = comment.start === facts.docComment?.start;
    if (!isDocComment && !isAttached(source, comment, facts)) continue;
    for (const annotation of isDocComment ? facts.annotations : annotationsIn(source, comment)) {
      const meaning = meaningOf(annotation.name);
      if (meaning === undefined || (meaning === 'requires' && !requirementOf(annotation.value))) continue;
      const isTag = startsLine(source, comment, annotation);
      // A tag in the middle of a sentence is ordinary text, unless the runner still reads it.
      const isMeant =
        meaning === annotation.name
          ? isTag || (isDocComment && (readsAnnotationsOf(facts, rulesOf(project)) || isReliedOn(facts, annotation)))
          : isTag && !isImported(annotation.name);
      if (isMeant) tags.push({ meaning, annotation, comment });
    }
  }
  return tags;
}

export function tagsOn(context: CheckContext, facts: Declaration): MetadataTag[] {
  if (facts.comments.length + facts.attributes.length === 0) return [];
  const { file, classes, searches } = context;
  const { imports } = scopeAt(file, facts.span.start);
  const isImported = (name: string): boolean => imports.some(({ alias, kind }) => kind === 'class' && alias === name);
  const annotations = annotationsOn(context, facts, isImported);
  if (facts.attributes.length === 0) return annotations;
  const attributes = facts.attributes.flatMap((attribute): MetadataTag[] => {
    const own = phpunitName(attribute);
    if (own) return [{ meaning: annotationFor(own) ?? own, attribute }];
    const unimported = attributeNames.find((name) => foldCase(name) === foldCase(attribute.written));
    if (!unimported || imports.some(({ alias }) => foldCase(alias) === foldCase(unimported))) return [];
    const exists = isFoundWithoutSearch(context, attribute.name) || (searches && classes.named(attribute.name, file));
    return exists ? [] : [{ meaning: annotationFor(unimported) ?? unimported, attribute, unimported }];
  });
  return [...annotations, ...attributes];
}

export function suppliesValues(meaning: string): boolean {
  return ['dataProvider', 'DataProviderClosure', 'testWith', 'depends'].includes(meaning);
}

/** The file's test classes, tests and hooks. On any other method, tags such as `@uses` are documentation. */
export const taggedDeclarationsIn = memoizePerObject((context: CheckContext): TaggedDeclaration[] => {
  const declarations: TaggedDeclaration[] = [];
  for (const holder of context.holders)
    for (const facts of [holder.facts, ...holder.facts.methods]) {
      const tags = tagsOn(context, facts);
      const isMeant =
        facts === holder.facts ||
        facts.name.startsWith('test') ||
        tags.some(({ meaning }) => markers.includes(meaning));
      if (isMeant) declarations.push({ holder, facts, tags });
    }
  return declarations;
});

/** Runs `check` on each tag of those declarations, and returns what it finds. */
export function checkEachTag(
  context: CheckContext,
  check: (tagged: TaggedDeclaration, tag: MetadataTag) => Finding | undefined,
): Finding[] {
  const findings: Finding[] = [];
  for (const tagged of taggedDeclarationsIn(context))
    for (const tag of tagged.tags) {
      const finding = check(tagged, tag);
      if (finding) findings.push(finding);
    }
  return findings;
}

const testsByMethod = memoizePerObject(
  ({ tests }: CheckContext) =>
    new Map<Declaration, MethodTest>(tests.toReversed().map((test) => [test.method.facts, test])),
);

/** What happens to a test when the runner does not see this metadata. Undefined when nothing does. */
export function effectOfIgnoring(
  context: CheckContext,
  { facts }: TaggedDeclaration,
  meaning: string,
): { severity: 'error' | 'warning'; consequence: string } | undefined {
  const { file } = context;
  const test = testsByMethod(context).get(facts);
  if (meaning === 'test') return test ? undefined : { severity: 'error', consequence: `${facts.name} never runs` };
  const [lacking] = test && suppliesValues(meaning) ? parametersWithoutValue(test) : [];
  if (lacking) return { severity: 'error', consequence: `nothing supplies $${lacking.name}` };
  if (meaning === 'expectedException' && !/expectException|\bcatch\b/.test(file.source.slice(facts.span)))
    return { severity: 'error', consequence: 'the exception fails the test' };
  return { severity: 'warning', consequence: 'it has no effect' };
}
