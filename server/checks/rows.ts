// The rows that a file's checks answer for.
import { basename } from 'node:path';
import { oncePer } from '../base/once-per';
import { lineOf, type Place } from '../base/source';
import type { MethodTest } from '../frameworks/phpunit/test';
import { type Entry, entriesOf, is } from '../php/evaluate/values';
import { hasOwnCaller } from './arguments';
import { bodyOf, type ProviderUse, providerUses } from './provider-uses';
import { isHere, isWrittenInOwner, runsAsItIs, type Subject } from './subject';

/** The rows that one provider, or the `TestWith` lines, give to one test. */
export interface RowList {
  test: MethodTest;
  use: ProviderUse | undefined;
  entries: Entry[];
}

export function rowListsOf(subject: Subject, test: MethodTest): RowList[] {
  if (test.metadata.providers.length === 0)
    return isWrittenInOwner(test) ? [{ test, use: undefined, entries: test.rows() ?? [] }] : [];
  // What a base class's provider gets from `static` or `$this` is for its subclasses to decide.
  return providerUses(subject, test)
    .filter(({ method }) => runsAsItIs(subject, test) || !/\bstatic::|\$this\b/.test(bodyOf(method)))
    .map((use) => ({ test, use, entries: entriesOf(use.provided.value()) ?? [] }));
}

/** Where a row's fault is shown and what the row is called. A row of another file is shown on its provider's name. */
export function locate(
  subject: Subject,
  { test, use }: RowList,
  { key, place }: Entry,
  part?: Entry,
): { place: Place; name: string } {
  const name = typeof key === 'string' ? `The data set ${JSON.stringify(key)}` : 'The data set';
  if (place && isHere(subject, place)) {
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
  row: Entry;
  values: Entry[];
}

export const callsIn = oncePer((subject: Subject): Call[] =>
  subject.tests
    .filter((test) => !hasOwnCaller(test))
    .flatMap((test) => rowListsOf(subject, test))
    .flatMap((list) =>
      list.entries.flatMap((row) => {
        const values = is(row.value, 'array') ? row.value.entries : undefined;
        return values ? [{ list, row, values }] : [];
      }),
    ),
);
