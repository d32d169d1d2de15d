// A fingerprint summarises one version of a PHP file: hashes of its tokens, what it declares, and what it refers to.

import { shortHash } from '../base/hash';
import { memoizePerObject } from '../base/memoize';
import type { Span } from '../base/source';
import { foldCase, shortName } from '../php/names';
import type { FileFacts } from '../php/syntax/facts';
import { bareCodeOf } from '../php/syntax/scanning/bare-code';
import { normalizedCode, normalizedFileCode } from '../php/syntax/scanning/normalized-code';
import { type AccessLines, access, accessIn } from './access';
import { mayKeepValues, namesUsedByKeptValues, usesState } from './kept-values';
import { classNamesIn, functionWord, namesIn, pathPartsIn, wordList } from './words';

/** Lists of words are joined by spaces. Names are short and in lower case. */
export interface Fingerprint {
  /** A hash of all its tokens, without plain comments and white space. */
  code: string;
  /** A hash of its declarations, without the bodies of functions. */
  outline: string;
  /** A hash of the code that runs when it is loaded and that other files can notice. Empty when there is none. */
  statements: string;
  /** Lines start at 1. */
  functions: [name: string, hash: string, first: number, last: number][];
  /** Classes, functions and constants. */
  declares: string;
  declaresClass: boolean;
  /** What its declarations are made of: parents, interfaces, traits and the classes of constants. */
  buildsOn: string;
  names: string;
  /** The file and folder names in its strings. `writtenPaths` has those that are in a statement which writes a file. */
  paths: string;
  writtenPaths: string;
  access: AccessLines[];
  /** The functions that use a static or a global, and the names of the code that makes the values in those. */
  stateUsers: string[];
  stateMakers: string;
  /** The functions that store such a value. */
  stateWriters: string[];
  /** The functions that call `eval`. */
  evaluators: string[];
  /** It has attributes or annotations, by which a framework may find it. */
  hasMetadata: boolean;
  asksForIsolation: boolean;
  asksForDataSets: boolean;
}

/** Used in place of a function's name for the code outside all functions. */
export const topLevel = '';

const metadata =
  /#\[\s*(?!\\?(?:Override|Deprecated|ReturnTypeWillChange|SensitiveParameter|AllowDynamicProperties)\b)|\*\s*@[A-Z]/;
const isolation = /run(?:Tests?|Class)?InSeparateProcess/i;
/** Matches what remains of an `if (!function_exists(…))` once the declarations inside it are removed. */
const doesNothing = /^(?:if\(!\\?(?:function|class|interface|trait|enum)_exists\([^()]*\)\)|[{};])*$/;

/** The text with `filler` in place of some parts of it, which may overlap. */
export function textWithout(text: string, spans: readonly Span[], filler = '', from = 0, to = text.length): string {
  let kept = '';
  let at = from;
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    if (start >= at) kept += text.slice(at, start) + filler;
    at = Math.max(at, end);
  }
  return kept + text.slice(at, to);
}

export function importSpansOf({ scopes }: FileFacts): Span[] {
  return scopes.flatMap(({ imports }) => imports.map(({ statement }) => statement));
}

const importsOf = memoizePerObject(({ scopes }: FileFacts) =>
  scopes.flatMap(({ imports }) =>
    imports.map(({ kind, name, alias }) => ({ word: foldCase(alias), name, text: `${kind} ${name} ${alias}` })),
  ),
);

/** Hashes code together with the imports that it uses, so that adding an import changes no other hash. */
export function hashWithImports(facts: FileFacts, code: string): string {
  const folded = importsOf(facts).length > 0 ? foldCase(code) : '';
  const used = importsOf(facts).flatMap(({ word, text }) => (folded.includes(word) ? text : []));
  return shortHash(code + used.sort());
}

/** Adds to `names` the class behind each one that is an import's alias. */
function withImported(facts: FileFacts, names: string[]): string[] {
  const said = new Set(names);
  return [...names, ...importsOf(facts).flatMap(({ word, name }) => (said.has(word) ? foldCase(shortName(name)) : []))];
}

/** The functions that a file imports. The code may call them by an alias. */
function importedFunctions({ scopes }: FileFacts): string[] {
  return scopes
    .flatMap(({ imports }) => imports)
    .flatMap(({ kind, name }) => (kind === 'function' ? functionWord(shortName(name)) : []));
}

function functionsOf({ classes, functions }: FileFacts): { name: string; nameSpan: Span; body: Span }[] {
  const methods = classes.flatMap((owner) =>
    owner.methods.map(({ name, nameSpan, body }) => ({ name: `${shortName(owner.name)}::${name}`, nameSpan, body })),
  );
  return [...functions, ...methods].flatMap(({ name, nameSpan, body }) => (body ? { name, nameSpan, body } : []));
}

function statementsOf(facts: FileFacts, affectsOnlyOwnFile: (statement: string) => boolean): string {
  const { source, classes, functions, statements } = facts;
  const declarations = [...classes, ...functions].map(({ span }) => span);
  const code = statements.flatMap(({ start, end }) => {
    if (affectsOnlyOwnFile(source.text.slice(start, end))) return [];
    const inside = declarations.filter((span) => start <= span.start && span.end <= end);
    const normalized = normalizedCode(textWithout(source.text, inside, '', start, end).replace(/\/\*\*.*?\*\//gs, ''));
    return doesNothing.test(normalized) ? [] : normalizedCode(textWithout(source.text, inside, '', start, end));
  });
  // Text outside the PHP tags is printed, as in a template.
  const prints = !/^(?:#!.*\n)?<\?php|^$/.test(source.text) || /\?>\s*\S/.test(bareEndOf(facts));
  return prints
    ? shortHash(normalizedFileCode(source.text))
    : code.length > 0
      ? hashWithImports(facts, code.join())
      : '';
}

/** What follows the last declaration. */
function bareEndOf({ source, classes, functions, statements }: FileFacts): string {
  const hasTests = statements.length > 0 && /\b(?:it|test)\(/.test(source.text);
  const spans = [...classes, ...functions].map(({ span }) => span);
  return hasTests ? '' : source.text.slice(spans.reduce((last, { end }) => Math.max(last, end), 0));
}

function declaredIn({ source, classes, functions, constants }: FileFacts): string[] {
  const defined = [...source.text.matchAll(/\b(?:define\(\s*|class_alias\([^,]+,\s*)['"]?([\w\\]+)/g)];
  const names = [...[...classes, ...constants].map(({ name }) => name), ...defined.map(([, name = '']) => name)];
  return [
    ...names.map((name) => foldCase(shortName(name))),
    ...functions.map(({ name }) => functionWord(shortName(name))),
  ];
}

function buildsOn(facts: FileFacts, outline: string): string[] {
  const inherited = facts.classes.flatMap(({ parent, interfaces, traits }) =>
    [parent ?? [], interfaces, traits].flat(),
  );
  const inValues = [...outline.matchAll(/(\w+)::|\bnew [\w\\]*?(\w+)\b(?!\\)|\b([A-Z][A-Z\d_]+)\b/g)];
  return withImported(facts, [
    ...inherited.map(({ name }) => foldCase(shortName(name))),
    ...inValues.map(([, owner, made, constant]) => foldCase(owner ?? made ?? constant ?? '')),
  ]);
}

/** `affectsOnlyOwnFile` says whether a top-level statement can be noticed only by the tests in the same file. */
export function fingerprintOf(facts: FileFacts, affectsOnlyOwnFile: (statement: string) => boolean): Fingerprint {
  const { source } = facts;
  const { text } = source;
  const bare = bareCodeOf(facts);
  const isWhole = facts.intact && facts.dropped === undefined;
  const functions = functionsOf(facts).map((one) => ({ ...one, bare: bare.text.slice(one.body.start, one.body.end) }));
  const topLevelCode = facts.statements.filter(({ kind }) => kind !== 'if');
  const outline = normalizedFileCode(
    textWithout(text, [...functions.map(({ body }) => body), ...importSpansOf(facts), ...topLevelCode]),
  );
  // Calling a generator runs none of its body, but the test can still notice whether it is a generator.
  const generators = functions.flatMap((one) => (/\byield\b/i.test(one.bare) ? one.name : []));
  const lines = accessIn(source, bare.text);
  const writingLines = lines.filter(([, , flags]) => flags === access.writesFiles);
  const isWriting = ({ start }: Span): boolean =>
    writingLines.some(([first, last]) => first - 1 <= source.lineAt(start) && source.lineAt(start) < last);
  const strings = bare.strings.map((span) => source.slice(span));
  const stateUsers = functions.filter((one) => usesState(one.bare));
  const declared = declaredIn(facts);
  const stateWriters = stateUsers
    .filter((one) => mayKeepValues(one.name, one.bare))
    .map(({ name, nameSpan, body, bare: code }) => ({
      name,
      makers: namesUsedByKeptValues(bare.text.slice(nameSpan.end, body.start), code, declared),
    }))
    .filter(({ makers }) => makers.length > 0);
  const docComments = text.match(/\/\*\*\s.*?\*\//gs) ?? [];
  return {
    code: shortHash(normalizedFileCode(text)),
    outline: isWhole ? hashWithImports(facts, outline + generators) : shortHash(text),
    statements: statementsOf(facts, affectsOnlyOwnFile),
    functions: functions.map(({ name, nameSpan, body }) => [
      name,
      hashWithImports(facts, normalizedCode(source.slice(body))),
      source.lineAt(nameSpan.start) + 1,
      source.lineAt(body.end) + 1,
    ]),
    declares: wordList(declared),
    declaresClass: facts.classes.length > 0,
    buildsOn: wordList(buildsOn(facts, outline.replace(/\/\*\*\s.*?\*\//gs, ''))),
    names: wordList([
      ...namesIn(bare.text),
      ...importedFunctions(facts),
      ...classNamesIn([...strings, ...docComments].join(' ')),
    ]),
    paths: wordList(strings.flatMap(pathPartsIn)),
    writtenPaths: wordList(bare.strings.filter(isWriting).flatMap((span) => pathPartsIn(source.slice(span)))),
    access: lines,
    stateUsers: stateUsers.map(({ name }) => name),
    stateMakers: wordList(
      withImported(
        facts,
        stateWriters.flatMap(({ makers }) => makers),
      ),
    ),
    stateWriters: stateWriters.map(({ name }) => name),
    evaluators: functions.flatMap((one) => (/(?<![\w>:$])eval\s*\(/i.test(one.bare) ? one.name : [])),
    hasMetadata: metadata.test(outline),
    asksForIsolation: isolation.test(text),
    asksForDataSets: /dataProvider|\)\s*->with\(|\bdataset\(/i.test(text),
  };
}

/** For a template, or for generated code, which is not parsed. */
export function fingerprintOfText(text: string): Fingerprint {
  const code = shortHash(text.replaceAll('\r\n', '\n'));
  return {
    code,
    outline: '',
    statements: code,
    functions: [],
    declares: '',
    declaresClass: false,
    buildsOn: '',
    names: wordList(classNamesIn(text)),
    paths: '',
    writtenPaths: '',
    access: [],
    stateUsers: [],
    stateMakers: '',
    stateWriters: [],
    evaluators: [],
    hasMetadata: false,
    asksForIsolation: false,
    asksForDataSets: false,
  };
}
