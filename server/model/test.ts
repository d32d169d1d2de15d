// Tests as the runner knows them.
import { memoizePerObject } from '../base/memoize';
import type { Place } from '../base/source';
import type { Key, Value } from '../php/evaluate/values';
import type { Parameter } from '../php/syntax/code';
import type { FileFacts } from '../php/syntax/facts';
import type { Project } from '../project/project';

export interface DataSet {
  /** As the runner prints it: `#0` or `"two items"`. */
  name: string;
  key: Key;
  value: Value;
  /** Where the data set is written. A loop writes several at one place. */
  place: Place | undefined;
  /** Where the data set's value starts. */
  valueStart: number | undefined;
  /** PHPUnit gives a data set with no values no name in its output, so such data sets can't be told apart there. */
  isNameless: boolean;
}

export interface Test {
  /** A method of a class, a whole `.phpt` file, or a call such as `it(…)` at the top of a file. */
  kind: 'method' | 'phpt' | 'call';
  /** `App\CartTest::testTotal`, or for a call `<file>::<name>`. Only `file` and `id` together are unique. */
  id: string;
  name: string;
  /** False if its name is known only at run time. `name` is then the code that computes it. */
  isNamed: boolean;
  /** True if the test may not exist at run time, or may turn out to be several tests. */
  isUncertain: boolean;
  /** True for a test that static analysis does not find, but that a run reported. */
  isFoundByRun?: boolean;
  /** Whether it is marked to run without the other tests. */
  isOnly: boolean;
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
  /** Empty for a test without data sets. Null if they are known only at run time. */
  dataSets(): DataSet[] | null;
  /** The tests that must run before it, in the same process. */
  dependencies(): Test[];
}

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

/** An abstract test class or a trait, or a test declared in one. It runs in the classes that extend or use it. */
export interface Template {
  kind: 'class' | 'test';
  name: string;
  place: Place;
  extent: Place;
  isTakenBy(test: Test): boolean;
}

/** The tests that the runner finds when it loads one file. */
export interface TestFile {
  path: string;
  project: Project;
  /** Undefined for a missing file or a `.phpt`. */
  facts: FileFacts | undefined;
  tests: Test[];
  blocks: Block[];
  templates: Template[];
}

/** Says why a file was not read, if it was not. */
export function whyNotRead({ facts, path }: TestFile): string | undefined {
  return facts?.refused && `${path} was not read: ${facts.refused}.`;
}

/** The words "data set" and its name. Pest's names already include those words. */
export function dataSetLabel(dataSet: string): string {
  return /^data ?set "/.test(dataSet) ? dataSet : `data set ${dataSet}`;
}

/** The runner's name for a test or one of its data sets. */
export function fullName(id: string, dataSet: string | undefined): string {
  return dataSet === undefined ? id : `${id} with ${dataSetLabel(dataSet)}`;
}

/** A test, or with `dataSet` one of its data sets. */
export interface Target {
  test: Test;
  dataSet?: string;
}

/** The targets, and every test that they depend on. */
export function withDependencies(targets: readonly Target[]): Target[] {
  const tests = new Set(targets.map(({ test }) => test));
  const added: Target[] = [];
  // The loop also visits the entries that are added while it runs.
  for (const test of tests)
    for (const dependency of test.dependencies())
      if (!tests.has(dependency) && tests.add(dependency)) added.push({ test: dependency });
  return [...added, ...targets];
}

export const testsById = memoizePerObject(({ tests }: TestFile) => new Map(tests.map((test) => [test.id, test])));
