// What annotations and attributes say about a test or a test class.
import type { Expression } from '../php/code';
import type { Program } from '../php/evaluate/program';
import type { Entry } from '../php/evaluate/values';
import type { Declaration, FileFacts } from '../php/facts';
import type { Place } from '../php/source';
import type { Rules } from '../project/versions';
import { annotationMetadata } from './metadata-annotations';
import { attributeMetadata, attributePrefix } from './metadata-attributes';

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
  inlineRows: Entry[] | null;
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
    inlineRows: [],
    dependencies: [],
    groups: [],
    authors: [],
    size: undefined,
    testdox: undefined,
  };
}

/** A method or class, with what is needed to work out the constants in its attributes. */
export interface Annotated {
  facts: Declaration;
  file: FileFacts;
  self: string;
}

const none = noMetadata();

export function hasPhpunitAttribute(facts: Declaration): boolean {
  return facts.attributes.some(({ name }) => name.startsWith(attributePrefix));
}

/** Where the runner knows attributes, one of them hides every annotation but `@testWith`. */
export function readsAnnotationsOf(facts: Declaration, rules: Rules): boolean {
  return rules.readsAnnotations && !(rules.readsAttributes && hasPhpunitAttribute(facts));
}

/** The metadata that the runner reads. */
export function metadataOf(annotated: Annotated, rules: Rules, program: Program): Metadata {
  const { facts } = annotated;
  if (readsAnnotationsOf(facts, rules))
    return facts.annotations.length > 0 ? annotationMetadata(annotated, rules) : none;
  if (!hasPhpunitAttribute(facts)) return none;
  const metadata = attributeMetadata(annotated, rules, program);
  if (
    rules.readsAnnotations &&
    metadata.inlineRows?.length === 0 &&
    facts.annotations.some(({ name }) => name === 'testWith')
  )
    metadata.inlineRows = annotationMetadata(annotated, rules).inlineRows;
  return metadata;
}

/** Both forms, whether or not the runner reads them. */
export function writtenMetadata(annotated: Annotated, rules: Rules, program: Program): Metadata[] {
  return [attributeMetadata(annotated, rules, program), annotationMetadata(annotated, rules)];
}
