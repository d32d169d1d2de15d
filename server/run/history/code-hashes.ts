// Hashes the code of a test. server/changes tracks whole files. These hashes show which test in a file was edited, and
// which data set of a provider.

import { shortHash } from '../../base/hash';
import { memoizePerObject } from '../../base/memoize';
import type { Place, Source, Span } from '../../base/source';
import { filesOfTest } from '../../changes/files/own-files';
import { hashWithImports, importSpansOf, textWithout } from '../../changes/fingerprint';
import type { Workspace } from '../../index/workspace';
import type { Frame, Result } from '../../model/result';
import type { Test, TestFile } from '../../model/test';
import type { Value } from '../../php/evaluate/values';
import { entriesOf, is } from '../../php/evaluate/values';
import { foldCase } from '../../php/names';
import { extentOf, type FileFacts } from '../../php/syntax/facts';
import { normalizedCode, normalizedFileCode } from '../../php/syntax/scanning/normalized-code';

export interface CodeHashes {
  /** The test's own code and what it inherits, without its data sets. */
  own: string;
  /** The content of the data set, where it can be read. An unnamed one is known by this, not by its number. */
  dataSet?: string;
}

/** A part of a test file that affects only the tests that refer to it: a test, a provider or a helper. */
interface Unit {
  name: string;
  span: Span;
  /** The units whose names occur in its code. */
  named: Unit[];
  hash?: string;
}

interface Units {
  byStart: Map<number, Unit>;
  byName: Map<string, Unit[]>;
  /** A hash of the rest of the file, which matters to all of its tests, and the units that it names. */
  rest: string;
  namedByRest: Unit[];
  /** The same for each other file that tests are made of. */
  namedBy: WeakMap<Source, Unit[]>;
}

/**
 * Marks where a part was removed, so that the separator after it can be removed too. No code contains this character.
 */
const gap = '\ue000';
const wordsOf = (text: string): string[] => foldCase(text).match(/[\w\x80-\uffff]+/g) ?? [];
const wordsOfFile = memoizePerObject(({ text }: Source) => new Set(wordsOf(text)));
export const hashOfFile = memoizePerObject(({ text }: Source) => shortHash(normalizedFileCode(text)));

/** When the items of a list are removed, their commas must go too, as must the `yield`s of a generator. */
function closingGaps(normalized: string): string {
  return normalized.replace(/(?:\byield)? ?\ue000 ?[,;]?/g, '');
}

const unitsOf = memoizePerObject(({ facts, tests }: TestFile & { facts: FileFacts }): Units => {
  const { source } = facts;
  const methods = facts.classes.flatMap((owner) => owner.methods);
  const methodNames = new Set(methods.map(({ name }) => foldCase(name)));
  const namesIn = new Map<Unit, string[]>();
  const unitOf = (name: string, span: Span): Unit => {
    const unit = { name, span, named: [], hash: undefined };
    const names = wordsOf(source.slice(span)).filter((word) => methodNames.has(word));
    namesIn.set(unit, names);
    return unit;
  };
  const own = tests
    .filter(({ extent, isFoundByRun }) => extent.source === source && !isFoundByRun)
    .map(({ kind, name, extent }) => unitOf(kind === 'method' ? foldCase(name) : '', extent));
  const byStart = new Map(own.map((unit) => [unit.span.start, unit]));
  const namedByTests = new Set([...namesIn.values()].flat());
  for (const method of methods) {
    const { name, attributes, annotations } = method;
    // The runner finds a hook by its name or its metadata, with no test naming it.
    const isHook =
      /^(?:setUp|tearDown|__)/.test(name) ||
      attributes.length > 0 ||
      annotations.some((tag) => /^(?:before|after)/.test(tag.name));
    const span = extentOf(method);
    if (!isHook && !byStart.has(span.start) && namedByTests.has(foldCase(name)))
      byStart.set(span.start, unitOf(foldCase(name), span));
  }
  const byName = new Map<string, Unit[]>();
  for (const unit of byStart.values())
    if (unit.name !== '') byName.set(unit.name, [...(byName.get(unit.name) ?? []), unit]);
  for (const [unit, names] of namesIn) unit.named = names.flatMap((name) => byName.get(name) ?? []);
  const spans = [...[...byStart.values()].map(({ span }) => span), ...importSpansOf(facts)];
  const rest = closingGaps(normalizedFileCode(textWithout(source.text, spans, ` ${gap} `)));
  const namedByRest = [...new Set(wordsOf(rest))].flatMap((word) => byName.get(word) ?? []);
  return { byStart, byName, rest: hashWithImports(facts, rest), namedByRest, namedBy: new WeakMap() };
});

function valueText(value: Value): string {
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  const entries = entriesOf(value);
  return entries
    ? `[${entries.map(({ key, value: item }) => `${key}:${valueText(item)}`)}]`
    : is(value, 'float')
      ? String(value.value)
      : value.kind;
}

/** By the name of each data set. Equal ones are told apart by how many came before. */
export const dataSetHashes = memoizePerObject((test: Test): Map<string, string> => {
  const seen = new Map<string, number>();
  const hashes = test.dataSets()?.map(({ name, place, value }): [string, string] => {
    const content = shortHash((place ? normalizedCode(place.source.slice(place)) : '') + valueText(value));
    seen.set(content, (seen.get(content) ?? 0) + 1);
    return [name, `${content}${seen.get(content)}`];
  });
  return new Map(hashes);
});

/** Undefined when none of the data sets is written there. */
function withoutDataSets(source: Source, { start, end }: Span, places: readonly Place[]): string | undefined {
  const inside = places.filter((place) => place.source === source && start <= place.start && place.end <= end);
  return inside.length > 0
    ? closingGaps(normalizedCode(textWithout(source.text, inside, ` ${gap} `, start, end)))
    : undefined;
}

const hashesWithoutDataSets = memoizePerObject((_: Source) => new Map<string, string>());

/** The tests of many classes can take their data sets from one large file. */
function hashOfOtherFile(source: Source, places: readonly Place[]): string {
  const inside = places.filter((place) => place.source === source);
  if (inside.length === 0) return hashOfFile(source);
  const key = inside.map(({ start }) => start).join();
  const known = hashesWithoutDataSets(source);
  const hash =
    known.get(key) ?? shortHash(withoutDataSets(source, { start: 0, end: source.text.length }, inside) ?? '');
  known.set(key, hash);
  return hash;
}

function placesOfDataSets(test: Test): Place[] {
  const byStart = new Map<number, Place>();
  for (const { place } of test.dataSets() ?? []) if (place) byStart.set(place.start, place);
  return [...byStart.values()];
}

const hasFacts = (file: TestFile): file is TestFile & { facts: FileFacts } => file.facts !== undefined;

/** `paths` are the files that the test is written in. */
export function hashOfTestCode(workspace: Workspace, test: Test, paths = filesOfTest(workspace, test)): string {
  const file = workspace.testsIn(test.file, test.project);
  if (!hasFacts(file)) return shortHash(test.extent.source.text);
  const { facts } = file;
  const { source } = facts;
  if (test.isFoundByRun) return hashOfFile(source);
  const places = placesOfDataSets(test);
  const others = paths.slice(1).flatMap((path) => workspace.files.source(path) ?? []);
  const { byStart, byName, rest, namedByRest, namedBy } = unitsOf(file);
  const needed = new Set(namedByRest);
  for (const { extent } of [test, ...test.dependencies()]) {
    const unit = extent.source === source && byStart.get(extent.start);
    if (unit) needed.add(unit);
  }
  for (const other of others) {
    const named =
      namedBy.get(other) ?? [...byName].flatMap(([name, units]) => (wordsOfFile(other).has(name) ? units : []));
    namedBy.set(other, named);
    for (const unit of named) needed.add(unit);
  }
  // Iterating over a Set also visits the items that are added during the loop.
  for (const { named } of needed) for (const unit of named) needed.add(unit);
  const hashes = [...needed].map((unit) => {
    const partial = withoutDataSets(source, unit.span, places);
    if (partial !== undefined) return hashWithImports(facts, partial);
    unit.hash ??= hashWithImports(facts, normalizedCode(source.slice(unit.span)));
    return unit.hash;
  });
  return shortHash([rest, ...hashes.sort(), ...others.map((other) => hashOfOtherFile(other, places))].join());
}

export function codeHashesOf(own: string, test: Test, dataSet: string | undefined): CodeHashes {
  return { own, dataSet: dataSet === undefined ? undefined : dataSetHashes(test).get(dataSet) };
}

/** When a result's run began, and the code that it ran. Kept apart from the result, which is sent to clients. */
export const origins = new WeakMap<Result, { at: number; basis: CodeHashes | undefined }>();

/** For the frames of a result that was read from the history: when its run began. */
export const storedFrames = new WeakMap<Frame, number>();
