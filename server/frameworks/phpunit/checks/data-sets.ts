// Finds the data sets whose problems are reported in the file being checked.

import { basename } from 'node:path';
import { memoizePerObject } from '../../../base/memoize';
import { lineOf, type Place } from '../../../base/source';
import { type ArrayEntry, entriesOf, is } from '../../../php/evaluate/values';
import type { MethodTest } from '../test';
import { hasOwnCaller } from './arguments';
import { type CheckContext, isHere, isWrittenInOwner, runsInOwnClass } from './context';
import { bodyOf, type ProviderUse, providerUsesByTest } from './provider-uses';

/** The data sets that one provider, or the `TestWith` lines, give to one test. */
export interface DataSetList {
  test: MethodTest;
  use: ProviderUse | undefined;
  entries: ArrayEntry[];
}

function dataSetListsOf(context: CheckContext, test: MethodTest): DataSetList[] {
  const uses = providerUsesByTest(context).get(test);
  if (!uses) return isWrittenInOwner(test) ? [{ test, use: undefined, entries: test.givenDataSets() ?? [] }] : [];
  // In a base class, a provider that uses `static` or `$this` may give different values in each subclass.
  return uses
    .filter(({ method }) => runsInOwnClass(context, test) || !/\bstatic::|\$this\b/.test(bodyOf(method)))
    .map((use) => ({ test, use, entries: entriesOf(use.provided.value()) ?? [] }));
}

/** For each test that has data sets, a list from each of their sources. */
export const dataSetListsByTest = memoizePerObject((context: CheckContext): DataSetList[][] =>
  context.tests
    .filter(
      ({ metadata }) =>
        metadata.providers.length > 0 || metadata.inlineDataSets?.length || metadata.providerClosures.length > 0,
    )
    .map((test) => dataSetListsOf(context, test)),
);

/**
 * The name of a data set, and where to show its problem. For a data set in another file, that is the provider's name.
 */
export function nameAndPlaceOf(
  context: CheckContext,
  { test, use }: DataSetList,
  { key, place }: ArrayEntry,
  part?: ArrayEntry,
): { place: Place; name: string } {
  const name = typeof key === 'string' ? `The data set ${JSON.stringify(key)}` : 'The data set';
  if (place && isHere(context, place)) {
    const inner = part?.place;
    return {
      name,
      place: inner?.source === place.source && place.start <= inner.start && inner.end <= place.end ? inner : place,
    };
  }
  const at = place ? `at ${basename(place.source.path)}:${lineOf(place) + 1}` : `from ${use?.method.name}`;
  return { name: `${name} ${at}`, place: use?.place ?? test.place };
}

/** A data set whose values go to the test's parameters. */
export interface TestCall {
  list: DataSetList;
  dataSet: ArrayEntry;
  values: ArrayEntry[];
  /** Whether any of the values has a string key. */
  hasKeys: boolean;
}

export const callsIn = memoizePerObject((context: CheckContext): TestCall[] => {
  const calls: TestCall[] = [];
  for (const lists of dataSetListsByTest(context))
    for (const list of lists.filter(({ test }) => !hasOwnCaller(test)))
      for (const dataSet of list.entries) {
        const values = is(dataSet.value, 'array') ? dataSet.value.entries : undefined;
        if (values) calls.push({ list, dataSet, values, hasKeys: values.some(({ key }) => typeof key === 'string') });
      }
  return calls;
});
