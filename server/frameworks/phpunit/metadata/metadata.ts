// Which of its annotations and attributes the runner reads from a test or a test class.

import type { Program } from '../../../php/evaluate/program';
import type { Declaration } from '../../../php/syntax/facts';
import type { Rules } from '../versions';
import { annotationMetadata } from './annotations';
import { attributeMetadata, attributePrefix } from './attributes';
import type { AnnotatedDeclaration, Metadata } from './model';
import { noMetadata } from './model';

const none = noMetadata();

export function hasPhpunitAttribute(facts: Declaration): boolean {
  return facts.attributes.some(({ name }) => name.startsWith(attributePrefix));
}

/**
 * Whether the runner reads a declaration's annotations. If it supports attributes, one attribute makes it ignore every
 * annotation except `@testWith`.
 */
export function readsAnnotationsOf(facts: Declaration, rules: Rules): boolean {
  return rules.readsAnnotations && !(rules.readsAttributes && hasPhpunitAttribute(facts));
}

/** The metadata that the runner reads. */
export function metadataOf(annotated: AnnotatedDeclaration, rules: Rules, program: Program): Metadata {
  const { facts } = annotated;
  if (readsAnnotationsOf(facts, rules))
    return facts.annotations.length > 0 ? annotationMetadata(annotated, rules) : none;
  if (!hasPhpunitAttribute(facts)) return none;
  const metadata = attributeMetadata(annotated, rules, program);
  if (
    rules.readsAnnotations &&
    metadata.inlineDataSets?.length === 0 &&
    facts.annotations.some(({ name }) => name === 'testWith')
  )
    metadata.inlineDataSets = annotationMetadata(annotated, rules).inlineDataSets;
  return metadata;
}

/** The metadata of the attributes and that of the annotations, whether or not the runner reads them. */
export function writtenMetadata(annotated: AnnotatedDeclaration, rules: Rules, program: Program): Metadata[] {
  return [attributeMetadata(annotated, rules, program), annotationMetadata(annotated, rules)];
}
