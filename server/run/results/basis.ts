// The code that a result is about, as hashes. A result is current as long as the code gives the same ones.

import { resolve } from 'node:path';
import { statOf } from '../../base/disk';
import { shortHash } from '../../base/hash';
import { oncePer, remembering } from '../../base/once-per';
import type { Place, Source, Span } from '../../base/source';
import type { CodeShape } from '../../coverage/code-shape';
import { codeShapeOf, hashWithImports, importSpansOf, textWithout } from '../../coverage/code-shape';
import type { Evidence } from '../../coverage/evidence';
import { evidenceOf, reachByTest } from '../../coverage/evidence';
import { isView } from '../../coverage/impact';
import { keyOfTest } from '../../coverage/map';
import { stampOf } from '../../coverage/snapshot';
import { filesOfTest } from '../../coverage/test-files';
import type { Workspace } from '../../index/workspace';
import type { Result } from '../../model/result';
import type { Test, TestFile } from '../../model/test';
import type { Value } from '../../php/evaluate/values';
import { entriesOf, is } from '../../php/evaluate/values';
import { fold } from '../../php/names';
import { essenceOf, essenceOfFile } from '../../php/syntax/essence';
import { extentOf } from '../../php/syntax/facts';
import type { Project } from '../../project/project';

export interface Basis {
  /** The test's own code and what it inherits, without its data sets. */
  own: string;
  /** The content of the data set, where it can be read. An unnamed one is known by this, not by its number. */
  dataSet?: string;
  /** The code that the test is recorded to reach. */
  reach?: string;
}

/** A part of a test file that matters only to the tests that name it: a test, a provider or a helper. */
interface Unit {
  name: string;
  span: Span;
  words: Set<string>;
}

const wordsOf = (text: string): Set<string> => new Set(fold(text).match(/[\w\x80-\uffff]+/g));
const wordsOfFile = oncePer(({ text }: Source) => wordsOf(text));
export const hashOfFile = oncePer(({ text }: Source) => shortHash(essenceOfFile(text)));

/** Divides a test file into its units and the rest, which matters to all of its tests. */
const unitsOf = oncePer(({ facts, tests }: TestFile): { units: Unit[]; rest: string; restWords: Set<string> } => {
  if (!facts) return { units: [], rest: '', restWords: new Set() };
  const { source } = facts;
  const own = tests.filter(({ extent, isRevealed }) => extent.source === source && !isRevealed);
  const namedByTests = wordsOf(own.map(({ extent }) => source.slice(extent)).join(' '));
  // The runner finds a hook by its name or its metadata, with no test naming it.
  const helpers = facts.classes
    .flatMap(({ methods }) => methods)
    .filter(
      ({ name, attributes, annotations }) =>
        namedByTests.has(fold(name)) &&
        !/^(?:setUp|tearDown|__)/.test(name) &&
        attributes.length === 0 &&
        !annotations.some((tag) => /^(?:before|after)/.test(tag.name)),
    );
  const units = [
    ...own.map(({ kind, name, extent }) => ({ name: kind === 'method' ? fold(name) : '', span: extent })),
    ...helpers.map((method) => ({ name: fold(method.name), span: extentOf(method) })),
  ].map((unit) => ({ ...unit, words: wordsOf(source.slice(unit.span)) }));
  // A call leaves its semicolon behind, so the number of those must not count.
  const rest = essenceOfFile(
    textWithout(source.text, [...units.map(({ span }) => span), ...importSpansOf(facts)]),
  ).replace(/;+/g, '');
  return { units, rest: hashWithImports(facts, rest), restWords: wordsOf(rest) };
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
export const dataSetHashes = oncePer((test: Test): Map<string, string> => {
  const seen = new Map<string, number>();
  const hashes = test.dataSets()?.map(({ name, place, value }): [string, string] => {
    const content = shortHash((place ? essenceOf(place.source.slice(place)) : '') + valueText(value));
    seen.set(content, (seen.get(content) ?? 0) + 1);
    return [name, `${content}${seen.get(content)}`];
  });
  return new Map(hashes);
});

/** A list that has lost its items keeps their commas, and a generator its `yield`s. */
function withoutDataSets(source: Source, span: Span, places: readonly Place[]): string {
  const inside = places.filter(
    (place) => place.source === source && span.start <= place.start && place.end <= span.end,
  );
  const code = essenceOf(textWithout(source.text.slice(0, span.end), [{ start: 0, end: span.start }, ...inside]));
  return inside.length > 0 ? code.replace(/\byield\b|[,; ]/g, '') : code;
}

function ownHash(workspace: Workspace, test: Test): string {
  const file = workspace.testsIn(test.file, test.project);
  if (!file.facts) return shortHash(test.extent.source.text);
  const { source } = file.facts;
  if (test.isRevealed) return hashOfFile(source);
  const places = test.dataSets()?.flatMap(({ place }) => place ?? []) ?? [];
  const others = filesOfTest(workspace, test)
    .slice(1)
    .flatMap((path) => workspace.files.source(path) ?? []);
  const { units, rest, restWords } = unitsOf(file);
  const starts = new Set(
    [test, ...test.dependencies()].flatMap(({ extent }) => (extent.source === source ? extent.start : [])),
  );
  const isNamedAround = ({ name }: Unit): boolean =>
    restWords.has(name) || others.some((other) => wordsOfFile(other).has(name));
  const needed = new Set(units.filter((unit) => starts.has(unit.span.start) || isNamedAround(unit)));
  // A set's iteration takes in what is added to it.
  for (const { words } of needed) for (const unit of units) if (words.has(unit.name)) needed.add(unit);
  const code = [...needed].map(({ span }) => withoutDataSets(source, span, places)).sort();
  const behind = others.map((other) =>
    places.some((place) => place.source === other)
      ? withoutDataSets(other, { start: 0, end: other.text.length }, places)
      : hashOfFile(other),
  );
  return shortHash(JSON.stringify([rest, hashWithImports(file.facts, code.join()), behind]));
}

/** Works out bases for the code of one workspace, as it is at one moment. */
export class Bases {
  readonly #own = new Map<Test, string>();
  readonly #evidenceOf = remembering(evidenceOf);
  readonly #shapes = new Map<string, CodeShape | undefined>();

  /** With `since`, a file that has changed on disk after that time gives a hash that nothing else does. */
  constructor(
    private readonly workspace: Workspace,
    private readonly since = Number.POSITIVE_INFINITY,
  ) {}

  #hasMoved(path: string): boolean {
    return this.since < Number.POSITIVE_INFINITY && (statOf(path)?.ctimeMs ?? 0) > this.since;
  }

  #shapeOf(project: Project, evidence: Evidence, name: string): CodeShape | undefined {
    const path = resolve(project.root, name);
    if (this.#shapes.has(path)) return this.#shapes.get(path);
    const { files } = this.workspace;
    const isAsRecorded = !files.buffers.includes(path) && evidence.snapshot[name]?.[0] === (stampOf(path) || undefined);
    const read = (): CodeShape | undefined => {
      if (isView(name))
        return {
          outline: shortHash(
            (files.buffers.includes(path) ? files.peek(path) : (files.saved(path)?.text ?? '')).replaceAll(
              '\r\n',
              '\n',
            ),
          ),
          bodies: {},
        };
      const facts = files.buffers.includes(path) ? files.facts(path) : files.savedFacts(path);
      return facts && codeShapeOf(facts);
    };
    const shape = this.#hasMoved(path)
      ? { outline: String(this.since), bodies: {} }
      : (isAsRecorded && evidence.files[name]?.shape) || read();
    this.#shapes.set(path, shape);
    return shape;
  }

  #hashOfBodies(project: Project, evidence: Evidence, bodies: readonly [string, string][]): string {
    const hashes = bodies.map(([name, body]) => {
      const shape = this.#shapeOf(project, evidence, name);
      return `${name} ${shape?.outline} ${shape?.bodies[body]}`;
    });
    return shortHash(hashes.sort().join());
  }

  /** Undefined where nothing has been recorded of the test. Test files are left to `own`, which is finer. */
  reachOf(test: Test): string | undefined {
    const { project } = test;
    const evidence = this.#evidenceOf(project);
    const bodies = evidence && reachByTest(evidence).get(keyOfTest(test));
    if (!evidence || !bodies) return undefined;
    const isCode = ([name]: [string, string]): boolean => evidence.files[name]?.exports === undefined;
    return this.#hashOfBodies(project, evidence, bodies.filter(isCode));
  }

  /** Without the reach. */
  of(test: Test, dataSet: string | undefined): Basis {
    const hasMoved = (): boolean =>
      this.since < Number.POSITIVE_INFINITY && filesOfTest(this.workspace, test).some((path) => this.#hasMoved(path));
    const own = this.#own.get(test) ?? (hasMoved() ? String(this.since) : ownHash(this.workspace, test));
    this.#own.set(test, own);
    return { own, dataSet: dataSet === undefined ? undefined : dataSetHashes(test).get(dataSet) };
  }
}

/** When a result's run began, and the code that it ran. Kept apart from the result, which is sent to clients. */
export const origins = new WeakMap<Result, { at: number; basis: Basis | undefined }>();
