// The entry point of the parser. It turns text into `FileFacts`, and parses function bodies and values on demand.

import type { Source, Span } from '../../base/source';
import { limits } from '../limits';
import type { Expression, Statement } from './code';
import { declarationsOf } from './declarations';
import { expressionOf } from './expressions';
import { emptyFacts, type FileFacts, scopeAt } from './facts';
import { Cursor, fallBackToFullParser, tryQuickParser } from './quick/cursor';
import { declarations } from './quick/declarations';
import { expression } from './quick/expressions';
import { statements } from './quick/statements';
import { repairSkeleton } from './scanning/half-typed';
import { skipHtml } from './scanning/lexical';
import { type Skeleton, skeletonOf } from './scanning/skeleton';
import { secondParserAccepts } from './second-parser';
import { statementOf } from './statements';
import { parses, type Syntax, withinParsingTime, withSyntax } from './tree';

export function refusedFile(source: Source, reason: string): FileFacts {
  return { ...emptyFacts(source), intact: false, refused: reason };
}

/** A heredoc or odd indentation looks like a body left open; only a real parser can tell them apart. */
function isReallyBroken(source: Source, code: Span, skeleton: Skeleton): boolean {
  if (skeleton.shape !== 'doubtful') return skeleton.shape === 'unbalanced';
  return !parses(source.slice(code)) && !secondParserAccepts(`<?php ${source.slice(code)}`);
}

interface TolerantReading<T> {
  value: T;
  /** Undefined for code with no error; else the lines that had to be left out, or null if those are not known. */
  dropped?: string | null;
}

/** Reads as much of `code` as can be read. */
function readTolerantly<T>(
  source: Source,
  code: Span,
  strict: Skeleton,
  read: (root: Syntax, skeleton: Skeleton) => T,
): TolerantReading<T> {
  const isBroken = isReallyBroken(source, code, strict);
  const skeleton = isBroken ? skeletonOf(source.text, code, 'indentation') : strict;
  const clean = withSyntax(source, skeleton, (root) => (root.hasError ? undefined : { value: read(root, skeleton) }));
  if (clean) return isBroken ? { ...clean, dropped: '' } : clean;
  const { text, dropped } = repairSkeleton(skeleton.text, parses);
  return withSyntax(source, { ...skeleton, text }, (root) => ({
    value: read(root, skeleton),
    dropped: root.hasError ? null : dropped,
  }));
}

/** Never throws. For an incomplete file, it returns the declarations that can still be read. */
export function readFacts(source: Source): FileFacts {
  const code = { start: skipHtml(source.text, 0), end: source.text.length };
  return (
    tryQuickParser(() => declarations(source, code)) ??
    withinParsingTime(code, () => parsedFacts(source, code)) ??
    refusedFile(source, 'it has so many syntax errors that parsing it takes too long')
  );
}

/** Unlike `readFacts`, this looks into the bodies of functions. */
export function hasSyntaxError(text: string): boolean {
  const code = { start: skipHtml(text, 0), end: text.length };
  return withinParsingTime(code, () => parses(text.slice(code.start))) === false && !secondParserAccepts(text);
}

function parsedFacts(source: Source, code: Span): FileFacts {
  const strict = skeletonOf(source.text, code, 'brackets');
  if (strict.shape === 'too-deep') return refusedFile(source, `it nests more than ${limits.nesting} brackets deep`);
  const { value, dropped } = readTolerantly(source, code, strict, (root, { comments }) =>
    declarationsOf(root, comments),
  );
  if (dropped === undefined) return value;
  const intact = dropped !== null && !/function|use|class|trait|namespace|extends|#\[|\w\(['"(]/i.test(dropped);
  return { ...value, intact, dropped };
}

export interface BodyStatements {
  statements: Statement[];
  /** False when it has a syntax error, which may have cost a statement. */
  intact: boolean;
}

function parsedBody(file: FileFacts, code: Span): BodyStatements {
  const strict = skeletonOf(file.source.text, code, 'brackets');
  if (strict.shape === 'too-deep') return { statements: [], intact: false };
  const scope = scopeAt(file, code.start);
  const { value, dropped } = readTolerantly(file.source, code, strict, (root) =>
    root.children.map((node) => statementOf(node, scope)),
  );
  return { statements: value, intact: dropped === undefined };
}

/** A loop may call one function many times, so parsed bodies are cached. Only the latest are kept, to save memory. */
const bodies = new Map<Span, BodyStatements>();
const mostBodiesKept = 64;

/** The statements of a function body, given with its braces. */
export function statementsIn(file: FileFacts, body: Span): BodyStatements {
  let known = bodies.get(body);
  if (!known) {
    const code = { start: body.start + 1, end: Math.max(body.end - 1, body.start + 1) };
    const common = tryQuickParser(() => statements(new Cursor(file.source, code, scopeAt(file, body.start))));
    known = common
      ? { statements: common, intact: true }
      : (withinParsingTime(code, () => parsedBody(file, code)) ?? { statements: [], intact: false });
    if (bodies.size >= mostBodiesKept) bodies.clear();
    bodies.set(body, known);
  }
  return known;
}

/** The expression that fills `span`: a constant's value or an unread array. */
export function expressionIn(file: FileFacts, span: Span): Expression {
  const common = tryQuickParser(() => {
    const cursor = new Cursor(file.source, span, scopeAt(file, span.start));
    // An unread array must be read now, whatever stands before it.
    cursor.noConstantArrayBefore = span.start + 1;
    const read = expression(cursor);
    return cursor.done ? read : fallBackToFullParser();
  });
  if (common) return common;
  const opaque: Expression = { kind: 'opaque', start: span.start, end: span.end };
  const skeleton = skeletonOf(file.source.text, span, 'brackets');
  if (skeleton.shape === 'too-deep') return opaque;
  const read = (root: Syntax): Expression => {
    const node = root.hasError ? undefined : root.children[0]?.children[0];
    return node ? expressionOf(node, scopeAt(file, span.start)) : opaque;
  };
  return (
    withinParsingTime(span, () => withSyntax(file.source, { ...skeleton, text: `${skeleton.text};` }, read)) ?? opaque
  );
}
