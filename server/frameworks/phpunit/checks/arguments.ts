// How values reach a test's parameters.

import type { Test } from '../../../model/test';
import type { ArrayEntry } from '../../../php/evaluate/values';
import type { Parameter } from '../../../php/syntax/code';
import { requiredCount } from '../../../php/syntax/facts';
import { possibleRulesOf, rulesOf } from '../detection';
import type { MethodTest } from '../test';
import { isMethodTest } from '../test';

export function returnsNothing(test: Test): boolean {
  if (!isMethodTest(test)) return true;
  const { file, facts } = test.method;
  const signature = file.source.text.slice(facts.nameSpan.end, facts.body?.start ?? facts.span.end);
  return /\)\s*:\s*(?:void|never)\b/i.test(signature);
}

/** The most values that a test's dependencies pass to it: one for each test, and none for a whole class. */
export function dependencyCount({ metadata, owner, project, dependencies }: MethodTest): number {
  const ofClass = rulesOf(project).oldClassAnnotations
    ? owner.facts.annotations.filter(({ name }) => name === 'depends')
    : [];
  const named = metadata.dependencies.filter(({ method, known }) => method !== undefined || !known).length;
  const isExact =
    named > 0 &&
    named === metadata.dependencies.length &&
    possibleRulesOf(project).every((rules) => rules.voidPassesNothing);
  const tests = isExact ? dependencies() : [];
  const firstVoid = tests.length === named ? tests.findIndex(returnsNothing) : -1;
  return firstVoid >= 0 ? firstVoid : ofClass.length + named;
}

/** Whether the test's class overrides the way tests are called, as libraries do that inject arguments. */
export function hasOwnCaller({ owner }: MethodTest): boolean {
  return ['run', 'runbare', 'runtest', 'invoketestmethod'].some((name) => owner.methods.has(name));
}

/** The parameter that the value at `position` of a data set goes to. */
export function parameterFor(
  parameters: readonly Parameter[],
  { key }: ArrayEntry,
  position: number,
  byName: boolean,
): Parameter | undefined {
  const own = byName && typeof key === 'string' ? parameters.find(({ name }) => name === key) : parameters[position];
  return own ?? parameters.find(({ variadic }) => variadic);
}

/** The required parameters that neither a provider nor a dependency fills. */
export function parametersWithoutValue(test: MethodTest): Parameter[] {
  const { parameters, metadata } = test;
  const hasDataSets =
    metadata.providers.length + metadata.providerClosures.length > 0 || metadata.inlineDataSets?.length !== 0;
  return hasDataSets || parameters.length === 0 || hasOwnCaller(test)
    ? []
    : parameters.slice(dependencyCount(test), requiredCount(parameters));
}
