import type { Place, Source, Span } from '../../../base/source';
import { type ArrayEntry, fromJson, type Value } from '../../../php/evaluate/values';
import { withoutLeadingSlash } from '../../../php/names';
import type { Annotation } from '../../../php/syntax/facts';
import type { Rules } from '../versions';
import type { AnnotatedDeclaration, Metadata, Reference } from './model';
import { noMetadata } from './model';

/** `written` is `name`, `Class::name` or `Class::class`, and starts at `start`. Imports don't apply in annotations. */
export function annotationReference(source: Source, annotation: Annotation, written: string, start: number): Reference {
  const split = written.indexOf('::');
  const className = split < 0 ? undefined : withoutLeadingSlash(written.slice(0, split));
  const classPlace = split < 0 ? undefined : source.place({ start, end: start + split });
  const name = split < 0 ? written : written.slice(split + 2);
  const end = start + written.length;
  const wholeClass = classPlace && name === 'class';
  const place = wholeClass ? classPlace : source.place({ start: end - name.length, end });
  return {
    className,
    method: wholeClass ? undefined : name,
    known: true,
    place,
    classPlace,
    whole: source.place(annotation.span),
    form: 'annotation',
  };
}

export function providerName(value: string, rules: Rules): string {
  if (rules.lenientAnnotations) return /^[\w.:-\\\x7f-\uffff]*/.exec(value)?.[0] ?? '';
  let end = value.length;
  while (end > 0 && ' ()\t'.includes(value.charAt(end - 1))) end--;
  return value.slice(0, end);
}

/** The data sets of `@testWith`: one a line, up to the first line that does not start a JSON array. */
export function testWithLines(source: Source, annotation: Annotation, comment: Span): Place[] {
  const lines: Place[] = [];
  let offset = annotation.valueSpan.start;
  for (const line of source.text.slice(offset, comment.end - 2).split('\n')) {
    const json = line.replace(/^\s*\*/, '').trim();
    const start = offset + line.indexOf('[');
    offset += line.length + 1;
    if (json === '' && lines.length === 0) continue;
    if (!json.startsWith('[')) break;
    lines.push(source.place({ start, end: start + json.length }));
  }
  return lines;
}

/**
 * Returns undefined if PHPUnit cannot parse the data set. On the comment's last line, it also reads the closing `*`.
 */
export function testWithValue(dataSet: Place, comment: Span): Value | undefined {
  const { source } = dataSet;
  try {
    return source.lineAt(dataSet.end) === source.lineAt(comment.end)
      ? undefined
      : fromJson(JSON.parse(source.slice(dataSet)));
  } catch {
    return undefined;
  }
}

function testWithDataSets(source: Source, annotation: Annotation, comment: Span): ArrayEntry[] | null {
  const lines = testWithLines(source, annotation, comment);
  const dataSets = lines.flatMap((place, key) => {
    const value = testWithValue(place, comment);
    return value === undefined ? [] : [{ key, value, place }];
  });
  return dataSets.length > 0 && dataSets.length === lines.length ? dataSets : null;
}

export function annotationMetadata({ facts, file: { source } }: AnnotatedDeclaration, rules: Rules): Metadata {
  const metadata = noMetadata();
  for (const annotation of facts.annotations) {
    const { name, value, valueSpan } = annotation;
    switch (name) {
      case 'test':
        metadata.isTest = true;
        break;
      case 'dataProvider':
        metadata.providers.push(annotationReference(source, annotation, providerName(value, rules), valueSpan.start));
        break;
      case 'depends': {
        const option = (rules.lenientAnnotations ? /^[^ ]+ / : /^!?(?:clone|shallowClone) /).exec(value)?.[0] ?? '';
        metadata.dependencies.push(
          annotationReference(source, annotation, value.slice(option.length), valueSpan.start + option.length),
        );
        break;
      }
      case 'testWith':
        if (facts.docComment && metadata.inlineDataSets?.length === 0)
          metadata.inlineDataSets = testWithDataSets(source, annotation, facts.docComment);
        break;
      case 'group':
      case 'ticket':
        metadata.groups.push({ name: value, place: source.place(valueSpan) });
        break;
      case 'author':
        if (rules.oldClassAnnotations) metadata.authors.push(value);
        break;
      case 'small':
      case 'medium':
      case 'large':
        metadata.size ??= name;
        break;
      case 'testdox':
        metadata.testdox ??= value;
    }
  }
  if (rules.lenientAnnotations) {
    // PHPUnit 9 searches the whole comment for providers, so it also finds one after another tag on the same line.
    for (const annotation of facts.annotations) {
      for (const match of annotation.value.matchAll(/@dataProvider\s+/g)) {
        const at = match.index + match[0].length;
        metadata.providers.push(
          annotationReference(
            source,
            annotation,
            providerName(annotation.value.slice(at), rules),
            annotation.valueSpan.start + at,
          ),
        );
      }
    }
  }
  return metadata;
}
