// Finds the classes that `FileFacts` leaves out: anonymous ones, and those declared inside a function.

import { memoizePerObject } from '../../base/memoize';
import { Source, type Span } from '../../base/source';
import { Comments, classOf } from './classes';
import { type ClassFacts, type FileFacts, scopeAt } from './facts';
import { bareCodeOf, pairedBracket } from './scanning/bare-code';
import { skeletonOf } from './scanning/skeleton';
import { withinParsingTime, withSyntax } from './tree';

const anonymous = /\bnew\s+(?:#\[[^{};]*?\]\s*)?(?:readonly\s+)?class\b\s*/gi;
const named =
  /(?<![\w$>:\\])(?:class|trait|interface|enum)\s+(?!(?:extends|implements)\b)[\w\x80-\uffff]+(?=\s*(?:[{:]|extends\b|implements\b))/gi;

/** Parses the declaration that starts at `head`. The grammar is shown `header` in the place of `head`. */
function parsedClass(file: FileFacts, head: Span, header: string): ClassFacts | undefined {
  const code = bareCodeOf(file).text;
  const span = { start: head.start, end: pairedBracket(code, code.indexOf('{', head.end)) + 1 };
  if (span.end <= head.end) return undefined;
  const { path, text } = file.source;
  const source = new Source(
    path,
    text.slice(0, head.start) + header.padEnd(head.end - head.start) + text.slice(head.end),
  );
  const skeleton = skeletonOf(source.text, span, 'brackets');
  return withinParsingTime(span, () =>
    withSyntax(source, skeleton, ({ hasError, children: [node] }) =>
      node && !hasError ? classOf(node, scopeAt(file, span.start), new Comments(skeleton.comments), false) : undefined,
    ),
  );
}

/** An anonymous class's span starts at `new`. Undefined stands for a class that could not be read. */
export const innerClassesOf = memoizePerObject((file: FileFacts): (ClassFacts | undefined)[] => {
  const code = bareCodeOf(file).text;
  const withoutName = [...code.matchAll(anonymous)].map(({ index: start, 0: keywords }) => {
    const afterKeywords = start + keywords.length;
    const end = code[afterKeywords] === '(' ? pairedBracket(code, afterKeywords) + 1 : afterKeywords;
    const facts = end > start ? parsedClass(file, { start, end }, 'class A') : undefined;
    return facts && { ...facts, name: `class@anonymous:${file.source.lineAt(start) + 1}` };
  });
  const inFunctions = [...code.matchAll(named)]
    .map(({ index: start, 0: header }) => ({ head: { start, end: start + header.length }, header }))
    .filter(({ head }) => !file.classes.some(({ nameSpan }) => nameSpan.end === head.end))
    .map(({ head, header }) => parsedClass(file, head, header));
  return [...withoutName, ...inFunctions];
});
