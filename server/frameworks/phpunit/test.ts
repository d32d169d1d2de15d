// A test method, with all that PHPUnit reads from it.

import type { Method, ResolvedClass } from '../../index/classes';
import type { Test } from '../../model/test';
import type { ArrayEntry, Value } from '../../php/evaluate/values';
import type { Metadata, Reference } from './metadata/model';

/** One provider of a test, and what it gives. */
export interface ResolvedProvider {
  reference: Reference;
  /** The class that the method is looked up in, if it was found. */
  owner: ResolvedClass | undefined;
  method: Method | undefined;
  /** What the provider returns; `unknown` when it was not found. */
  value(): Value;
}

export interface MethodTest extends Test {
  kind: 'method';
  /** The class that the test runs in, which may have inherited it. */
  owner: ResolvedClass;
  method: Method;
  metadata: Metadata;
  providers(): ResolvedProvider[];
  /** Every data set as the providers return it, including duplicate keys. Null if they are known only at run time. */
  givenDataSets(): ArrayEntry[] | null;
}

export function isMethodTest(test: Test | undefined): test is MethodTest {
  return test?.kind === 'method' && 'owner' in test;
}
