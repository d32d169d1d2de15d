// The quick parser for the declarations in most test files.

import type { Source, Span } from '../../../base/source';
import { qualify, shortName, withoutLeadingSlash } from '../../names';
import { commentsOf } from '../docblock';
import {
  type Attribute,
  type ClassFacts,
  type ClassReference,
  emptyFacts,
  type FileFacts,
  type FunctionFacts,
  type MethodFacts,
} from '../facts';
import { Cursor, fallBackToFullParser } from './cursor';
import { attributes, expression, parameters, reference, skipReturnType, takeType, takeVariable } from './expressions';
import { statement } from './statements';

const classStart = /(?:(?:abstract|final|readonly) )*(?:class|trait|interface)(?= )/y;
const memberModifiers = /(?:(?:public|protected|private|static|abstract|final|readonly)(?=\s) ?)+/y;
const strictTypes = /declare\(strict_types ?= ?1\);/y;
const importKind = /(?:function|const)(?= )/y;

function references(cursor: Cursor): ClassReference[] {
  const all = [reference(cursor)];
  while (cursor.take(',')) all.push(reference(cursor));
  return all;
}

function takeComments(cursor: Cursor): ReturnType<typeof commentsOf> {
  const taken = commentsOf(cursor.source, cursor.comments);
  cursor.comments = [];
  return taken;
}

function method(cursor: Cursor, start: number, marked: Attribute[], modifiers: Span): MethodFacts {
  const header = cursor.end;
  const written = cursor.source.slice(modifiers);
  const name = cursor.word();
  const nameSpan = cursor.spanOf(name);
  const { comments, docComment, annotations } = takeComments(cursor);
  const taken = parameters(cursor);
  skipReturnType(cursor);
  const body = cursor.take(';') ? undefined : cursor.body(header);
  return {
    name,
    nameSpan,
    span: { start, end: cursor.end },
    attributes: marked,
    comments,
    docComment,
    annotations,
    visibility: written.includes('private') ? 'private' : written.includes('protected') ? 'protected' : 'public',
    isStatic: written.includes('static'),
    isAbstract: body === undefined,
    modifiers,
    parameters: taken,
    body,
  };
}

function constantOrProperty(cursor: Cursor, owner: ClassFacts, modifiers: string): void {
  const isConstant = cursor.takeKeyword('const');
  if (!isConstant && modifiers === '') fallBackToFullParser();
  if (!isConstant) takeType(cursor);
  const name = isConstant ? cursor.word() : `$${takeVariable(cursor)}`;
  const nameSpan = cursor.spanOf(name);
  let value: Span | undefined;
  if (cursor.take('=')) {
    const { start } = cursor;
    expression(cursor);
    value = { start, end: cursor.end };
  } else if (isConstant) fallBackToFullParser();
  cursor.need(';');
  if (isConstant || (modifiers.includes('private') && modifiers.includes('static')))
    owner.constants.push({ name, nameSpan, value, kind: isConstant ? 'constant' : 'private-static-property' });
}

function member(cursor: Cursor, owner: ClassFacts): void {
  const { start } = cursor;
  if (cursor.takeKeyword('use')) {
    owner.traits.push(...references(cursor));
    // PHP keeps a doc comment across `use Trait;` for the next method.
    cursor.need(';');
    return;
  }
  const marked = attributes(cursor);
  const from = cursor.start;
  const modifiers = cursor.match(memberModifiers)?.trimEnd() ?? '';
  if (cursor.takeKeyword('function'))
    owner.methods.push(method(cursor, start, marked, { start: from, end: from + modifiers.length }));
  else constantOrProperty(cursor, owner, modifiers);
  cursor.comments.length = 0;
}

function classDeclaration(cursor: Cursor): ClassFacts | undefined {
  const { start } = cursor;
  const marked = attributes(cursor);
  const head = cursor.match(classStart);
  if (!head) return marked.length > 0 ? fallBackToFullParser() : undefined;
  const kind = head.endsWith('class') ? 'class' : head.endsWith('trait') ? 'trait' : 'interface';
  const name = cursor.word();
  const nameSpan = cursor.spanOf(name);
  const comments = takeComments(cursor);
  const bases = kind !== 'trait' && cursor.takeKeyword('extends') ? references(cursor) : [];
  const interfaces = kind === 'class' && cursor.takeKeyword('implements') ? references(cursor) : [];
  cursor.need('{');
  cursor.comments.length = 0;
  const facts: ClassFacts = {
    name: qualify(cursor.scope.namespace, name),
    nameSpan,
    span: { start, end: start },
    attributes: marked,
    ...comments,
    kind,
    isAbstract: head.includes('abstract'),
    conditional: false,
    parent: kind === 'class' ? bases[0] : undefined,
    interfaces: kind === 'interface' ? bases : interfaces,
    traits: [],
    traitRules: [],
    methods: [],
    constants: [],
    body: cursor.spanOf('{'),
  };
  while (!cursor.take('}')) member(cursor, facts);
  facts.span.end = facts.body.end = cursor.end;
  return facts;
}

function functionDeclaration(cursor: Cursor, start: number): FunctionFacts {
  const name = cursor.word();
  const nameSpan = cursor.spanOf(name);
  const taken = parameters(cursor);
  skipReturnType(cursor);
  const body = cursor.body(start);
  return {
    name: qualify(cursor.scope.namespace, name),
    nameSpan,
    span: { start, end: body.end },
    parameters: taken,
    body,
  };
}

function useStatement(cursor: Cursor, start: number): void {
  const keyword = cursor.match(importKind);
  const name = withoutLeadingSlash(cursor.name());
  const alias = cursor.takeKeyword('as') ? cursor.word() : shortName(name);
  cursor.need(';');
  const kind = keyword === 'function' || keyword === 'const' ? keyword : 'class';
  cursor.scope.imports.push({ kind, name, alias, statement: { start, end: cursor.end } });
}

export function declarations(source: Source, code: Span): FileFacts {
  const file = emptyFacts(source);
  const cursor = new Cursor(source, code, file.scopes[0] ?? fallBackToFullParser());
  while (!cursor.done) {
    const { start } = cursor;
    if (cursor.takeKeyword('use')) {
      useStatement(cursor, start);
      // PHP keeps a doc comment across imports for the next class.
      continue;
    }
    if (cursor.takeKeyword('namespace')) {
      cursor.scope = { start, namespace: cursor.name(), imports: [] };
      file.scopes.push(cursor.scope);
      cursor.need(';');
    } else if (cursor.match(strictTypes)) file.strictTypes = true;
    else if (cursor.takeKeyword('function')) file.functions.push(functionDeclaration(cursor, start));
    else {
      const declared = classDeclaration(cursor);
      if (declared) file.classes.push(declared);
      else file.statements.push(statement(cursor));
    }
    cursor.comments.length = 0;
  }
  return file;
}
