import type { Span } from '../../../../base/source';
import type { Finding } from '../../../../model/finding';
import { isDocComment } from '../../../../php/syntax/docblock';
import type { Annotation, Attribute } from '../../../../php/syntax/facts';
import { possibleRulesOf, rulesOf } from '../../detection';
import { toExpectCalls } from '../../fixes/expect-calls';
import { convertFile, convertOne, hasMatchingAttribute } from '../../fixes/to-attributes';
import { readsAnnotationsOf } from '../../metadata/metadata';
import { phpunitName } from '../../metadata/names';
import type { Rules } from '../../versions';
import { type CheckContext, onEveryVersion } from '../context';
import {
  checkEachTag,
  effectOfIgnoring,
  expectations,
  type MetadataTag,
  type TaggedDeclaration,
} from '../metadata-tags';

interface Unread extends Pick<Finding, 'fixes' | 'certainFix'> {
  span: Span;
  reason: string;
}

function outsideDocComment(
  { file: { source } }: CheckContext,
  { facts }: TaggedDeclaration,
  { name, span }: Annotation,
  comment: Span,
): Unread | undefined {
  if (facts.annotations.some((other) => other.name === name)) return undefined;
  if (isDocComment(source, comment)) return { span, reason: `PHP keeps only the last doc comment, not this @${name}` };
  const opener = /^\/\*+ ?/.exec(source.slice(comment))?.[0] ?? '';
  const endsLine = /[\r\n]/.test(source.text.charAt(comment.start + opener.length));
  const edit = { source, start: comment.start, end: comment.start + opener.length, text: endsLine ? '/**' : '/** ' };
  return {
    span,
    reason: `@${name} is in a comment that does not start with "/** "`,
    fixes: () => (facts.docComment ? [] : [{ title: 'Make it a doc comment', edits: [edit] }]),
  };
}

function unreadAnnotation(
  context: CheckContext,
  tagged: TaggedDeclaration,
  annotation: Annotation,
  comment: Span,
): Unread | undefined {
  const { name, span } = annotation;
  if (hasMatchingAttribute(context, tagged, annotation)) return undefined;
  if (comment.start !== tagged.facts.docComment?.start) return outsideDocComment(context, tagged, annotation, comment);
  if (expectations.has(name)) {
    return onEveryVersion(context, (rules) => !rules.readsExpectedException)
      ? { span, reason: `PHPUnit 9 removed @${name}`, fixes: () => toExpectCalls(context, tagged) }
      : undefined;
  }
  const reads = (rules: Rules): boolean =>
    name === 'testWith' ? rules.readsAnnotations : readsAnnotationsOf(tagged.facts, rules);
  if (possibleRulesOf(context.project).some(reads)) return undefined;
  return {
    span,
    reason: rulesOf(context.project).readsAnnotations
      ? `A PHPUnit attribute beside it hides @${name}`
      : `PHPUnit 12 and later do not read @${name}`,
    fixes: () => [...convertOne(context, tagged), ...convertFile(context)],
    certainFix: () => convertFile(context)[0],
  };
}

/**
 * Code that supports several versions has both forms. So an unread attribute is reported only if it has no annotation.
 */
function unreadAttribute(
  context: CheckContext,
  { facts }: TaggedDeclaration,
  attribute: Attribute,
  meaning: string,
): Unread | undefined {
  const name = phpunitName(attribute) ?? attribute.written;
  if (rulesOf(context.project).readsAttributes || name === meaning) return undefined;
  return facts.annotations.some((annotation) => annotation.name === meaning)
    ? undefined
    : { span: attribute.span, reason: `PHPUnit reads #[${name}] only from version 10 on` };
}

function unread(
  context: CheckContext,
  tagged: TaggedDeclaration,
  { annotation, comment, attribute, meaning }: MetadataTag,
): Unread | undefined {
  if (attribute) return unreadAttribute(context, tagged, attribute, meaning);
  return annotation?.name === meaning && comment ? unreadAnnotation(context, tagged, annotation, comment) : undefined;
}

function dataSetsBesideProvider({ testsWithProviders, file }: CheckContext): Finding[] {
  return testsWithProviders.flatMap(({ metadata: { inlineDataSets } }): Finding[] => {
    const place = inlineDataSets?.[0]?.place;
    const message = 'A test with a data provider never runs its TestWith data sets.';
    return place?.source === file.source ? [{ code: 'annotation-ignored', severity: 'warning', place, message }] : [];
  });
}

export function annotationIgnored(context: CheckContext): Finding[] {
  const findings = checkEachTag(context, (tagged, tag) => {
    const found = unread(context, tagged, tag);
    const loss = found && effectOfIgnoring(context, tagged, tag.meaning);
    if (!loss) return undefined;
    const { span, reason, ...fixes } = found;
    const place = context.file.source.place(span);
    const message = `${reason}, so ${loss.consequence}.`;
    return { code: 'annotation-ignored', severity: loss.severity, place, message, ...fixes };
  });
  return [...findings, ...dataSetsBesideProvider(context)];
}
