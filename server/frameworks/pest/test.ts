// A test that is made by a call of one of Pest's functions.

import type { Place } from '../../base/source';
import type { Test } from '../../model/test';
import type { Value } from '../../php/evaluate/values';

export interface PestTest extends Test {
  kind: 'call';
  /** As Pest prints it, with its `describe` blocks. Undefined when only a run can tell; `name` is then its code. */
  title: string | undefined;
  titlePlace: Place;
  /** The part of the title that comes from its `describe` blocks. */
  prefix: string | undefined;
  /** The class that Pest generates for its file. */
  className: string;
  /** Undefined for a test that has no closure, or whose closure could not be worked out. */
  body: Extract<Value, { kind: 'closure' }> | undefined;
  /** The names of the methods chained on it and on its blocks. Undefined when other code may add more. */
  chain: string[] | undefined;
  hasDataSets: boolean;
  /** How many arguments come from dependencies. */
  extraArguments: number;
  datasetNames: { name: string; place: Place }[];
  /** The titles of the tests that it depends on, without those of its blocks. */
  dependsOn: { name: string; place: Place }[];
}

export function isPestTest(test: Test): test is PestTest {
  return test.kind === 'call' && 'titlePlace' in test;
}
