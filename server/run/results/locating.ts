// Finds the line of a test on which its result is shown.

import { lineOf } from '../../base/source';
import type { Frame, Result } from '../../model/result';
import type { Test } from '../../model/test';

/** Where a test is written. */
export type TestPlaces = Pick<Test, 'place' | 'extent'>;

export function holdsLine(test: TestPlaces, { file, line }: Frame): boolean {
  if (test.extent.source.path !== file) return false;
  return lineOf(test.place) < line && line - 1 <= test.extent.source.lineAt(test.extent.end);
}

/** The line of a test's name. */
export function locationOfName({ place }: TestPlaces): Frame {
  return { file: place.source.path, line: lineOf(place) + 1 };
}

export function locate(
  test: TestPlaces | undefined,
  { stack, status }: Pick<Result, 'stack' | 'status'>,
): Pick<Result, 'location' | 'anchor'> {
  if (!test) return { location: stack[0] };
  const { extent } = test;
  const location = stack.find((frame) => holdsLine(test, frame)) ?? locationOfName(test);
  const anchor =
    status === 'passed' ? undefined : { text: extent.source.slice(extent), line: location.line - 1 - lineOf(extent) };
  return { location, anchor };
}
