import type { Span } from '../../base/source';
import { possibleRulesOf, rulesOf } from '../../frameworks/phpunit/detection';
import { readsAnnotationsOf } from '../../frameworks/phpunit/metadata/metadata';
import { phpunitName } from '../../frameworks/phpunit/metadata/names';
import type { Rules } from '../../frameworks/phpunit/versions';
import type { Finding, Fix } from '../../model/finding';
import { isDocComment } from '../../php/syntax/docblock';
import type { Annotation, Attribute } from '../../php/syntax/facts';
import { toExpectCalls } from '../expect-calls';
import { onEveryVersion, type Subject } from '../subject';
import { convertFile, convertOne, hasTwin } from '../to-attributes';
import { type Carrier, carriersIn, expectations, lossOf, type Written } from '../written';

interface Unread {
  span: Span;
  reason: string;
  fixes?: () => Fix[];
}

function outsideDocComment(
  { file: { source } }: Subject,
  { facts }: Carrier,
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
  subject: Subject,
  carrier: Carrier,
  annotation: Annotation,
  comment: Span,
): Unread | undefined {
  const { name, span } = annotation;
  if (hasTwin(subject, carrier, annotation)) return undefined;
  if (comment.start !== carrier.facts.docComment?.start)
    return outsideDocComment(subject, carrier, annotation, comment);
  if (expectations.has(name)) {
    return onEveryVersion(subject, (rules) => !rules.readsExpectedException)
      ? { span, reason: `PHPUnit 9 removed @${name}`, fixes: () => toExpectCalls(subject, carrier) }
      : undefined;
  }
  const reads = (rules: Rules): boolean =>
    name === 'testWith' ? rules.readsAnnotations : readsAnnotationsOf(carrier.facts, rules);
  if (possibleRulesOf(subject.project).some(reads)) return undefined;
  return {
    span,
    reason: rulesOf(subject.project).readsAnnotations
      ? `A PHPUnit attribute beside it hides @${name}`
      : `PHPUnit 12 and later do not read @${name}`,
    fixes: () => [...convertOne(subject, carrier), ...convertFile(subject)],
  };
}

/** Code for several versions has both forms, and attributes for which older versions have no use. */
function unreadAttribute(
  subject: Subject,
  { facts }: Carrier,
  attribute: Attribute,
  meaning: string,
): Unread | undefined {
  const name = phpunitName(attribute) ?? attribute.written;
  if (rulesOf(subject.project).readsAttributes || name === meaning) return undefined;
  return facts.annotations.some((annotation) => annotation.name === meaning)
    ? undefined
    : { span: attribute.span, reason: `PHPUnit reads #[${name}] only from version 10 on` };
}

function unread(
  subject: Subject,
  carrier: Carrier,
  { annotation, comment, attribute, meaning }: Written,
): Unread | undefined {
  if (attribute) return unreadAttribute(subject, carrier, attribute, meaning);
  return annotation?.name === meaning && comment ? unreadAnnotation(subject, carrier, annotation, comment) : undefined;
}

function rowsBesideProvider({ tests, file }: Subject): Finding[] {
  return tests.flatMap(({ metadata: { providers, inlineRows } }): Finding[] => {
    const place = providers.length > 0 ? inlineRows?.[0]?.place : undefined;
    const message = 'A test with a data provider never runs its TestWith data sets.';
    return place?.source === file.source ? [{ code: 'annotation-ignored', severity: 'warning', place, message }] : [];
  });
}

export function annotationIgnored(subject: Subject): Finding[] {
  const findings = carriersIn(subject).flatMap((carrier) =>
    carrier.written.flatMap((written): Finding[] => {
      const found = unread(subject, carrier, written);
      const loss = found && lossOf(subject, carrier, written.meaning);
      if (!loss) return [];
      const place = subject.file.source.place(found.span);
      const message = `${found.reason}, so ${loss.consequence}.`;
      return [{ code: 'annotation-ignored', severity: loss.severity, place, message, fixes: found.fixes }];
    }),
  );
  return [...findings, ...rowsBesideProvider(subject)];
}
