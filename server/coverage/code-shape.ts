// A PHP file as the parts that tests can be said to reach: the body of each function, and the outline around them.

import { shortHash } from '../base/hash';
import { oncePer } from '../base/once-per';
import type { Span } from '../base/source';
import { fold } from '../php/names';
import { essenceOf, essenceOfFile } from '../php/syntax/essence';
import type { FileFacts } from '../php/syntax/facts';

export interface CodeShape {
  /** A hash of all but the bodies. A test can see this without running a line of the file. */
  outline: string;
  /** `Class::method` or a function's name -> a hash of its body. */
  bodies: Record<string, string>;
}

export interface FunctionBody {
  name: string;
  /** Lines start at 1. */
  firstLine: number;
  lastLine: number;
  code: string;
}

/** What stands for the code outside functions, where a body's name is expected. */
export const topLevel = '';

function functionsOf({ classes, functions }: FileFacts): { name: string; nameSpan: Span; body: Span }[] {
  const methods = classes.flatMap((owner) =>
    owner.methods.map((method) => ({ ...method, name: `${owner.name}::${method.name}` })),
  );
  return [...functions, ...methods].flatMap(({ name, nameSpan, body }) => (body ? { name, nameSpan, body } : []));
}

export const bodiesOf = oncePer((facts: FileFacts): FunctionBody[] => {
  const { source } = facts;
  return functionsOf(facts).map(({ name, nameSpan, body }) => ({
    name,
    firstLine: source.lineAt(nameSpan.start) + 1,
    lastLine: source.lineAt(body.end) + 1,
    code: essenceOf(source.slice(body)),
  }));
});

/** The text without some parts of it, which may overlap. */
export function textWithout(text: string, spans: readonly Span[]): string {
  let kept = '';
  let at = 0;
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    kept += text.slice(at, Math.max(start, at));
    at = Math.max(at, end);
  }
  return kept + text.slice(at);
}

export function importSpansOf({ scopes }: FileFacts): Span[] {
  return scopes.flatMap(({ imports }) => imports.map(({ statement }) => statement));
}

/** An import counts for the code that says its alias, so that adding one changes nothing else. */
export function hashWithImports({ scopes }: FileFacts, code: string): string {
  const words = new Set(fold(code).match(/[\w\x80-\uffff]+/g));
  const used = scopes.flatMap(({ imports }) => imports).filter(({ alias }) => words.has(fold(alias)));
  return shortHash(code + used.map(({ kind, name, alias }) => `${kind} ${name} ${alias}`).sort());
}

export const codeShapeOf = oncePer((facts: FileFacts): CodeShape => {
  const { text } = facts.source;
  if (!facts.intact || facts.dropped !== undefined) return { outline: shortHash(text), bodies: {} };
  const all = bodiesOf(facts);
  // A test that calls a generator runs none of its body, and still sees that it is one.
  const generators = all.flatMap(({ name, code }) => (/\byield\b/i.test(code) ? name : []));
  const outline = essenceOfFile(
    textWithout(text, [...functionsOf(facts).map(({ body }) => body), ...importSpansOf(facts)]),
  );
  const bodies: CodeShape['bodies'] = Object.create(null);
  // Two functions have one name where each is declared under a condition.
  for (const { name, code } of all) bodies[name] = hashWithImports(facts, (bodies[name] ?? '') + code);
  return { outline: hashWithImports(facts, outline + generators), bodies };
});
