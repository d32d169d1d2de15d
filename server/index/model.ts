// Tests as the runner knows them.

import type { Entry, Key, Value } from '../php/evaluate/values';
import type { FileFacts, Parameter } from '../php/facts';
import type { Place } from '../php/source';
import type { Project } from '../project/project';
import type { Method, ResolvedClass } from './classes';
import type { Metadata, Reference } from './metadata';
import type { SharedDataset } from './pest/datasets';

export interface DataSet {
  /** As the runner prints it: `#0` or `"two items"`. */
  name: string;
  key: Key;
  value: Value;
  /** Where the row is written. A loop writes several at one place. */
  place: Place | undefined;
  /** Where the row's value starts. */
  valueStart: number | undefined;
  /** PHPUnit gives a row with no values no name in its output, so such rows can't be told apart there. */
  isNameless: boolean;
}

interface TestBase {
  /** `App\CartTest::testTotal`, or for Pest `<file>::<name>`. Only `file` and `id` together are unique. */
  id: string;
  name: string;
  /** Its TestDox sentence. */
  sentence(): string;
  /** The file that the runner is given. An inherited test is written in another. */
  file: string;
  project: Project;
  /** Its name, where it is written. */
  place: Place;
  /** All of it, with its doc comment and attributes. */
  extent: Place;
  parameters: readonly Parameter[];
  groups: string[];
  /** Empty for a test with none, null where only a run can tell. */
  dataSets(): DataSet[] | null;
  /** The tests that must run before it, in the same process. */
  dependencies(): Test[];
}

/** One provider of a test, and what it gives. */
export interface Provided {
  reference: Reference;
  /** The class that the method is looked up in, if it was found. */
  owner: ResolvedClass | undefined;
  method: Method | undefined;
  /** What the provider returns; `unknown` when it was not found. */
  value(): Value;
}

export interface MethodTest extends TestBase {
  kind: 'method';
  /** The concrete class. */
  owner: ResolvedClass;
  method: Method;
  metadata: Metadata;
  providers(): Provided[];
  /** Every row as the providers give it, before duplicate keys are refused; null where only a run can tell. */
  rows(): Entry[] | null;
}

export interface PhptTest extends TestBase {
  kind: 'phpt';
}

export interface PestTest extends TestBase {
  kind: 'pest';
  /** As Pest prints it, with its `describe` blocks. Undefined when only a run can tell; `name` is then its code. */
  title: string | undefined;
  titlePlace: Place;
  /** The part of the title that its `describe` blocks make. */
  prefix: string | undefined;
  /** The class that Pest generates for its file. */
  className: string;
  isOnly: boolean;
  /** Whether it may not exist, or stand for several tests. */
  isUncertain: boolean;
  hasRows: boolean;
  /** How many arguments come from dependencies. */
  extraArguments: number;
  datasetNames: { name: string; place: Place }[];
  /** Titles, without the prefix. */
  dependsOn: { name: string; place: Place }[];
}

export type Test = MethodTest | PhptTest | PestTest;

/** A test class or a `describe` block. */
export interface Block {
  kind: 'class' | 'describe';
  id: string;
  name: string;
  place: Place;
  extent: Place;
  /** With those it inherits, or those of the blocks inside it. */
  tests: Test[];
}

/** An abstract test class or a trait. Its tests run in the concrete classes that take them. */
export interface Template {
  owner: ResolvedClass;
  /** The test methods written in it. */
  methods: Method[];
}

/** What one file gives when the runner loads it. */
export interface TestFile {
  path: string;
  project: Project;
  /** Undefined for a missing file or a `.phpt`. */
  facts: FileFacts | undefined;
  tests: Test[];
  blocks: Block[];
  templates: Template[];
  /** The shared datasets that its Pest tests see, nearest first. */
  datasets: SharedDataset[];
}

/** Says why a file was not read, if it was not. */
export function refusalOf({ facts, path }: TestFile): string | undefined {
  return facts?.refused && `${path} was not read: ${facts.refused}.`;
}

/** The runner's name for a test or one of its rows. */
export function fullName(id: string, dataSet: string | undefined): string {
  return dataSet === undefined ? id : `${id} with data set ${dataSet}`;
}
