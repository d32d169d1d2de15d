// Works out which changes a method's body needs before the method can be static.

import { dirname } from 'node:path';
import { contains, type Span } from '../../../base/source';
import type { ResolvedClass } from '../../../index/classes';
import type { Hierarchy } from '../../../index/hierarchy';
import { includedFile } from '../../../index/included-files';
import { foldCase, resolveName } from '../../../php/names';
import { type FileFacts, scopeAt } from '../../../php/syntax/facts';
import { innerClassesOf } from '../../../php/syntax/inner-classes';
import { bareCodeOf } from '../../../php/syntax/scanning/bare-code';

/** A call that receives the current `$this`, unless the called method is static. */
export interface OwnCall {
  name: string;
  /** The class that the method is looked up in; undefined for PHPUnit's TestCase. */
  from: ResolvedClass | undefined;
  /** The `$this->` before the name, which has to be replaced. */
  receiver?: Span;
}

const identifier = String.raw`[\w\x80-\uffff]+`;
const callOnThis = new RegExp(String.raw`(\$this\s*\??->\s*)(${identifier})\s*\(`, 'y');
const scopedCall = new RegExp(
  String.raw`(?<![\w$\\>:])([\w\\\x80-\uffff]+)\s*::\s*(\$?${identifier}|\{.*?\})\s*\(`,
  'g',
);
const callableString = new RegExp(
  String.raw`(?:(?:::class|__CLASS__|['"](?:self|static|parent)['"])\s*(?:,\s*['"]|\.\s*['"]::)|['"](?:self|static|parent)::)(${identifier})['"]`,
  'gi',
);
/** Ways to reach `$this`, or a method, by a name that is not written out. */
const computedAccess = /\$[${]|\b(?:eval|compact)\s*\(|(?:(?:self|static)::class|__CLASS__)\s*,\s*\$\w+\s*\]/i;
const includedPath = /(?:require|include)(?:_once)?\s*\(?\s*(__DIR__\s*\.\s*)?(['"])([^'"$\\]*)\2\s*\)?\s*[;,\])]/iy;

/** The body without comments, strings and anonymous classes, which have their own `$this`. Offsets are unchanged. */
function ownCode(file: FileFacts, body: Span): string {
  const inner = innerClassesOf(file).flatMap((facts) => (facts && facts.body.start > body.start ? facts.body : []));
  return inner.reduce(
    (code, { start, end }) =>
      end > body.end ? code : code.slice(0, start - body.start).padEnd(end - body.start) + code.slice(end - body.start),
    bareCodeOf(file).text.slice(body.start, body.end),
  );
}

/** An included file sees the `$this` of the method that includes it. */
function mayIncludeThis({ workspace, project }: Hierarchy, file: FileFacts, code: string, body: Span): boolean {
  return [...code.matchAll(/(?<![\w$>:])(?:require|include)(?:_once)?\b/gi)].some(({ index }) => {
    includedPath.lastIndex = body.start + index;
    const [, isBeside, , path] = includedPath.exec(file.source.text) ?? [];
    const folder = isBeside ? dirname(file.source.path) : '';
    const included = path === undefined ? undefined : includedFile(workspace, project, folder + path, file);
    return !included || /\$this\b|\b(?:self|static|parent)\s*::\s*\w+\s*\(/i.test(bareCodeOf(included).text);
  });
}

/** Undefined when `$this` is used for anything but a call. */
function callsOnThis(owner: ResolvedClass, code: string, body: Span): OwnCall[] | undefined {
  const { strings, text } = bareCodeOf(owner.file);
  const calls: OwnCall[] = [];
  for (const { index } of code.matchAll(/\$this(?![\w\x80-\uffff])/g)) {
    callOnThis.lastIndex = index;
    const [, receiver, called] = callOnThis.exec(code) ?? [];
    const start = body.start + index;
    if (!receiver || !called || strings.some((string) => contains(string, start))) return undefined;
    calls.push({ name: called, from: owner, receiver: { start, end: start + receiver.length } });
  }
  // A rebound closure has a different `$this`.
  const mayRebind = /\b(?:function|fn)\b/i.test(code) && /\bbind(?:To)?\s*\(|->call\s*\(/i.test(text);
  return calls.length > 0 && mayRebind ? undefined : calls;
}

/** `self::a()` and `parent::a()` pass the object on, and so does a call by the name of a parent. */
function scopedCalls(hierarchy: Hierarchy, owner: ResolvedClass, code: string, body: Span): OwnCall[] {
  const { file, facts } = owner;
  return [...code.matchAll(scopedCall)].flatMap(([, written = '', called = '']): OwnCall[] => {
    const meant = resolveName(scopeAt(file, body.start), written);
    if (meant === 'self' || meant === 'static') return [{ name: called, from: owner }];
    const wanted = foldCase(meant === 'parent' ? (facts.parent?.name ?? '') : meant);
    const from = hierarchy.ancestryOf(owner).find((above) => foldCase(above.facts.name) === wanted);
    return from || meant === 'parent' ? [{ name: called, from }] : [];
  });
}

/** The calls in a body that depend on `$this`. Returns undefined if the body also uses `$this` in another way. */
export function ownCallsIn(hierarchy: Hierarchy, owner: ResolvedClass, body: Span): OwnCall[] | undefined {
  const { file } = owner;
  const code = ownCode(file, body);
  if (computedAccess.test(code) || mayIncludeThis(hierarchy, file, code, body)) return undefined;
  const onThis = callsOnThis(owner, code, body);
  const callables = [...file.source.slice(body).matchAll(callableString)]
    .map(([, called = '']) => ({ name: called, from: owner }))
    .filter(({ name }) => owner.methods.has(foldCase(name)));
  return onThis && [...onThis, ...scopedCalls(hierarchy, owner, code, body), ...callables];
}
