import type { Source, Span } from '../../base/source';
import type { Annotation, Declaration } from './facts';

export function isDocComment(source: Source, comment: Span): boolean {
  return source.text.startsWith('/**', comment.start) && source.text.charCodeAt(comment.start + 3) <= 32;
}

/**
 * The annotations of any comment, as PHPUnit finds them: on each line, the first `@name` that a space or the
 * line's end follows, wherever it stands, with the rest of the line as its value.
 */
export function annotationsIn(source: Source, comment: Span): Annotation[] {
  const whole = source.slice(comment);
  if (!whole.includes('@')) return [];
  const text = whole.endsWith('*/') ? whole.slice(0, -2) : whole;
  return [...text.matchAll(/@([A-Za-z_-]+)(?:([ \t]+)([^\r\n]*)|(?=[\r\n]|$))/g)].map((match) => {
    const [, name = '', gap = '', rest = ''] = match;
    const value = rest.trimEnd();
    const start = comment.start + match.index;
    const valueStart = start + 1 + name.length + gap.length;
    const valueSpan = { start: valueStart, end: valueStart + value.length };
    return { name, value, valueSpan, span: { start, end: value === '' ? start + 1 + name.length : valueSpan.end } };
  });
}

/** What the comments before a declaration say about it. */
export function commentsOf(
  source: Source,
  comments: Span[],
): Pick<Declaration, 'comments' | 'docComment' | 'annotations'> {
  const docComment = comments.findLast((comment) => isDocComment(source, comment));
  return { comments, docComment, annotations: docComment ? annotationsIn(source, docComment) : [] };
}
