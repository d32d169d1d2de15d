// The annotations and attributes on a class or method that are meant for PHPUnit, whether or not PHPUnit reads them.

import { distance } from 'fastest-levenshtein';
import { memoizePerObject } from '../../../base/memoize';
import type { Span } from '../../../base/source';
import type { ResolvedClass } from '../../../index/classes';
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

function annotationsOn(
  { file, project }: CheckContext,
  facts: Declaration,
  isImported: (name: string) => boolean,
): MetadataTag[] {
  const { source } = file;
  return facts.comments.flatMap((comment) => {
    const isDocComment = comment.start === facts.docComment?.start;
    // A comment further up belongs to nothing, or to code that was commented out.
    const isAttached =
      /^\/\*/.test(source.slice(comment)) && source.text.slice(comment.end, facts.span.start).trim() === '';
    if (!isDocComment && (!isAttached || /\bfunction\s+\w+\s*\(/.test(source.slice(comment)))) return [];
    return (isDocComment ? facts.annotations : annotationsIn(source, comment)).flatMap((annotation) => {
      const meaning = meaningOf(annotation.name);
      if (meaning === undefined || (meaning === 'requires' && !requirementOf(annotation.value))) return [];
      const lineStart = Math.max(source.lineSpan(source.lineAt(annotation.span.start)).start, comment.start);
      const isTag = /^[\s/*]*$/.test(source.text.slice(lineStart, annotation.span.start));
      // A tag in the middle of a sentence is ordinary text, unless the runner still reads it.
      const isRead = isDocComment && readsAnnotationsOf(facts, rulesOf(project));
      const isMeant =
        meaning === annotation.name
          ? isTag || isRead || (isDocComment && isReliedOn(facts, annotation))
          : isTag && !isImported(annotation.name);
      return isMeant ? [{ meaning, annotation, comment }] : [];
    });
  });
}

export function tagsOn(context: CheckContext, facts: Declaration): MetadataTag[] {
  if (facts.comments.length + facts.attributes.length === 0) return [];
  const { file, classes, searches } = context;
  const { imports } = scopeAt(file, facts.span.start);
  const isImported = (name: string): boolean => imports.some(({ alias, kind }) => kind === 'class' && alias === name);
  const attributes = facts.attributes.flatMap((attribute): MetadataTag[] => {
    const own = phpunitName(attribute);
    if (own) return [{ meaning: annotationFor(own) ?? own, attribute }];
    const unimported = attributeNames.find((name) => foldCase(name) === foldCase(attribute.written));
    if (!unimported || imports.some(({ alias }) => foldCase(alias) === foldCase(unimported))) return [];
    const exists = isFoundWithoutSearch(context, attribute.name) || (searches && classes.named(attribute.name, file));
    return exists ? [] : [{ meaning: annotationFor(unimported) ?? unimported, attribute, unimported }];
  });
  return [...annotationsOn(context, facts, isImported), ...attributes];
}

export function suppliesValues(meaning: string): boolean {
  return ['dataProvider', 'DataProviderClosure', 'testWith', 'depends'].includes(meaning);
}

/** The file's test classes, tests and hooks. On any other method, tags such as `@uses` are documentation. */
export const taggedDeclarationsIn = memoizePerObject((context: CheckContext): TaggedDeclaration[] =>
  context.holders.flatMap((holder) =>
    [holder.facts, ...holder.facts.methods].flatMap((facts) => {
      const tags = tagsOn(context, facts);
      const isMeant =
        facts === holder.facts ||
        facts.name.startsWith('test') ||
        tags.some(({ meaning }) => markers.includes(meaning));
      return isMeant ? [{ holder, facts, tags }] : [];
    }),
  ),
);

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
