// Turns `@expectedException` and the related annotations into calls at the start of the test.

import type { Fix } from '../../../model/finding';
import { Imports } from '../../../php/imports';
import { resolveName, withoutLeadingSlash } from '../../../php/names';
import { type Annotation, scopeAt } from '../../../php/syntax/facts';
import {
  indentationAt,
  indentUnit,
  inserting,
  lineEndOf,
  removingFromComment,
  stringLiteral,
} from '../../../php/writing';
import type { CheckContext } from '../checks/context';
import { expectations, type TaggedDeclaration } from '../checks/metadata-tags';

const className = /^\\?[A-Za-z_][\w\\]*$/;

function argumentOf({ file, classes }: CheckContext, { name, value, span }: Annotation): string | undefined {
  const imports = new Imports(file, span.start);
  // PHPUnit treated the name as fully qualified, but an import shows which class was meant.
  const classFor = (written: string): string => {
    const resolved = resolveName(scopeAt(file, span.start), written);
    const isMeant =
      imports.existing(resolved) === written &&
      (classes.named(resolved, file) || scopeAt(file, span.start).imports.some(({ alias }) => alias === written));
    return isMeant ? written : imports.existing(withoutLeadingSlash(written));
  };
  if (name === 'expectedException') return className.test(value) ? `${classFor(value)}::class` : undefined;
  const [, owner = '', constant = ''] = /^(.+)::([A-Z][A-Z\d_]*)$/.exec(value) ?? [];
  if (className.test(owner)) return `${classFor(owner)}::${constant}`;
  return name === 'expectedExceptionCode' && /^(?:0|-?[1-9]\d*)$/.test(value) ? value : stringLiteral(value);
}

export function toExpectCalls(context: CheckContext, { holder, facts }: TaggedDeclaration): Fix[] {
  const { source } = context.file;
  const body = holder.facts.methods.find((method) => method === facts)?.body;
  if (!body || !facts.docComment) return [];
  const annotations = facts.annotations.filter(({ name }) => expectations.has(name));
  const args = annotations.map((annotation) => argumentOf(context, annotation));
  if (args.includes(undefined)) return [];
  const eol = lineEndOf(source);
  const newLine = eol + indentationAt(source, facts.span.start) + indentUnit(source, holder.facts);
  const isOneLine = source.lineAt(body.start) === source.lineAt(body.end);
  const calls = annotations.map(
    ({ name }, at) => `${isOneLine ? ' ' : newLine}$this->${expectations.get(name)}(${args[at]});`,
  );
  const edits = [
    removingFromComment(
      source,
      facts.docComment,
      annotations.map(({ span }) => span),
    ),
    inserting(source, body.start + 1, calls.join('') + (isOneLine ? '' : eol)),
  ];
  return [{ title: 'Replace with expectException calls', edits }];
}
