// The data sets whose faults are reported in the file that is being checked.
import { basename } from 'node:path';
import { lineOf, type Place } from '../base/source';
import type { MethodTest } from '../frameworks/phpunit/test';
import { type ArrayEntry, entriesOf, is } from '../php/evaluate/values';
import { hasOwnCaller } from './arguments';
import { type CheckContext, isHere, isWrittenInOwner, oncePerCheck, runsAsItIs } from './context';
import { bodyOf, type ProviderUse, providerUsesByTest } from './provider-uses';

/** The rows that one provider, or the `TestWith` lines, give to one test. */
export interface RowList {
  test: MethodTest;
  use: ProviderUse | undefined;
  entries: ArrayEntry[];
}

function rowListsOf(context: CheckContext, test: MethodTest): RowList[] {
  const uses = providerUsesByTest(context).get(test);
  if (!uses) return isWrittenInOwner(test) ? [{ test, use: undefined, entries: test.rows() ?? [] }] : [];
  // What a base class's provider gets from `static` or `$this` is for its subclasses to decide.
  return uses
    .filter(({ method }) => runsAsItIs(context, test) || !/\bstatic::|\$this\b/.test(bodyOf(method)))
    .map((use) => ({ test, use, entries: entriesOf(use.provided.value()) ?? [] }));
}

/** For each test that has data sets, a list from each of their sources. */
export const rowListsByTest = oncePerCheck((context: CheckContext): RowList[][] =>
  context.tests
    .filter(
      ({ metadata }) =>
        metadata.providers.length > 0 || metadata.inlineRows?.length || metadata.providerClosures.length > 0,
    )
    .map((test) => rowListsOf(context, test)),
);

/** Where a row's fault is shown and what the row is called. A row of another file is shown on its provider's name. */
export function locate(
  context: CheckContext,
  { test, use }: RowList,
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

/** A row whose values go to the test's parameters. */
export interface Call {
  list: RowList;
  row: ArrayEntry;
  values: ArrayEntry[];
}

export const callsIn = oncePerCheck((context: CheckContext): Call[] =>
  rowListsByTest(context)
    .flat()
    .filter(({ test }) => !hasOwnCaller(test))
    .flatMap((list) =>
      list.entries.flatMap((row) => {
        const values = is(row.value, 'array') ? row.value.entries : undefined;
        return values ? [{ list, row, values }] : [];
      }),
    ),
);
