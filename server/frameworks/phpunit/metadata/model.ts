// What annotations and attributes say about a test or a test class.
import type { Place } from '../../../base/source';
import type { ArrayEntry } from '../../../php/evaluate/values';
import type { Expression } from '../../../php/syntax/code';
import type { Declaration, FileFacts } from '../../../php/syntax/facts';

/** A provider, dependency or covered thing that metadata names. */
export interface Reference {
  /** Undefined for a method of the test's own class. */
  className: string | undefined;
  /** Undefined when a whole class is meant. */
  method: string | undefined;
  /** False when a name comes from a constant that could not be worked out. */
  known: boolean;
  /** The method's name, without quotes; the class's name when there is no method. */
  place: Place;
  classPlace: Place | undefined;
  /** The whole annotation or attribute. */
  whole: Place;
  form: 'annotation' | 'attribute';
  /** A provider's `validateArgumentCount: false`. */
  allowsSurplus?: boolean;
  /** A provider's `skipWhenEmpty: true`. */
  allowsEmpty?: boolean;
}

export interface Metadata {
  isTest: boolean;
  providers: Reference[];
  /** Closures of `#[DataProviderClosure]`. */
  providerClosures: Expression[];
  /** From `TestWith`, `TestWithJson` and `@testWith`; null when one could not be worked out. */
  inlineDataSets: ArrayEntry[] | null;
  dependencies: Reference[];
  groups: { name: string; place: Place }[];
  authors: string[];
  size: string | undefined;
  testdox: string | undefined;
}

export function noMetadata(): Metadata {
  return {
    isTest: false,
    providers: [],
    providerClosures: [],
    inlineDataSets: [],
    dependencies: [],
    groups: [],
    authors: [],
    size: undefined,
    testdox: undefined,
  };
}

/** A method or class, with what is needed to work out the constants in its attributes. */
export interface AnnotatedDeclaration {
  facts: Declaration;
  file: FileFacts;
  self: string;
}
