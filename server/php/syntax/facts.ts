// Plain data about one file. Class names are fully resolved and have no leading backslash.

import { memoizePerObject } from '../../base/memoize';
import type { Source, Span } from '../../base/source';
import type { NameScope } from '../names';
import type { Argument, Callable, Parameter, Statement } from './code';

export interface FileFacts {
  source: Source;
  /** In order; the first starts at 0. */
  scopes: NameScope[];
  classes: ClassFacts[];
  functions: FunctionFacts[];
  constants: ConstantFacts[];
  /** Top-level code that declares nothing: Pest's calls, `require`. */
  statements: Statement[];
  strictTypes: boolean;
  /** False if a syntax error may have hidden a declaration. Nothing may then be reported as missing. */
  intact: boolean;
  /** Set when it has a syntax error: the lines that were left out to read the rest, or null if those are not known. */
  dropped?: string | null;
  /** Why the file was not read at all. */
  refused?: string;
}

export interface ClassReference {
  name: string;
  span: Span;
}

export interface Annotation {
  /** Without the `@`. */
  name: string;
  /** The rest of the line, trimmed. */
  value: string;
  /** From the `@` to the end of the value. */
  span: Span;
  valueSpan: Span;
}

export interface Attribute extends ClassReference {
  written: string;
  nameSpan: Span;
  /** The `#[…]` that holds it, maybe with others. */
  group: Span;
  args: Argument[];
}

export interface Declaration {
  name: string;
  nameSpan: Span;
  /** From the first attribute or modifier to the end, without the doc comment. */
  span: Span;
  attributes: Attribute[];
  /** Every comment between the previous declaration and this one's name. */
  comments: Span[];
  /** The one of them that PHP's reflection returns. */
  docComment: Span | undefined;
  annotations: Annotation[];
}

export type Visibility = 'public' | 'protected' | 'private';

export interface FunctionFacts extends Callable {
  name: string;
  nameSpan: Span;
  span: Span;
}

export interface MethodFacts extends Declaration, Callable {
  visibility: Visibility;
  isStatic: boolean;
  isAbstract: boolean;
  /** The modifiers as written; empty, just before `function`, when there are none. */
  modifiers: Span;
}

export interface ConstantFacts {
  name: string;
  nameSpan: Span;
  /** `expressionIn` parses it. Only a case of a pure enum has none. */
  value: Span | undefined;
  kind: 'constant' | 'case' | 'private-static-property';
}

export type TraitRule =
  | { kind: 'insteadof'; method: string; excluded: string[] }
  | { kind: 'as'; trait: string | undefined; method: string; alias?: string; visibility?: Visibility };

export interface ClassFacts extends Declaration {
  kind: 'class' | 'trait' | 'interface' | 'enum';
  isAbstract: boolean;
  /** Declared inside an `if` or another block. */
  conditional: boolean;
  parent: ClassReference | undefined;
  interfaces: ClassReference[];
  traits: ClassReference[];
  traitRules: TraitRule[];
  methods: MethodFacts[];
  constants: ConstantFacts[];
  /** With its braces. */
  body: Span;
}

export function scopeAt(file: FileFacts, offset: number): NameScope {
  return file.scopes.findLast((scope) => scope.start <= offset) ?? { start: 0, namespace: '', imports: [] };
}

const methodSetOf = memoizePerObject(({ methods }: ClassFacts) => new Set<Declaration>(methods));

/** Whether a declaration is a method that is written in this class. */
export function isMethodOf(owner: ClassFacts, declaration: Declaration): declaration is MethodFacts {
  return methodSetOf(owner).has(declaration);
}

/** The declaration together with its doc comment. */
export function extentOf(declaration: Declaration): Span {
  return {
    start: Math.min(declaration.docComment?.start ?? Infinity, declaration.span.start),
    end: declaration.span.end,
  };
}

export function emptyFacts(source: Source): FileFacts {
  const scopes = [{ start: 0, namespace: '', imports: [] }];
  return {
    source,
    scopes,
    classes: [],
    functions: [],
    constants: [],
    statements: [],
    strictTypes: false,
    intact: true,
  };
}

/** How many arguments a call must pass. A parameter with a default is required too if a required one follows it. */
export function requiredCount(parameters: readonly Parameter[]): number {
  return parameters.findLastIndex((parameter) => !parameter.default && !parameter.variadic) + 1;
}
