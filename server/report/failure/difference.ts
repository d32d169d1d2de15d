// What differs between the two values of a failed comparison.

import { diffArrays } from 'diff';
import type { Result } from '../../model/result';
import { type TextLimits, toCharacterBoundary, withoutMiddleLines } from './shorten';

type Comparison = NonNullable<Result['comparison']>;

/** Lines that are in both values, or lines of the expected value and the actual ones that took their place. */
type Stretch = { same: string[] } | { removed: string[]; added: string[] };

const contextLines = 2;
const mostEdits = 500;

function commonStart<T>(a: ArrayLike<T>, b: ArrayLike<T>): number {
  let length = 0;
  while (length < a.length && length < b.length && a[length] === b[length]) length++;
  return length;
}

function stretchesOf({ expected, actual }: Comparison): Stretch[] {
  const [before, after] = [expected.split('\n'), actual.split('\n')];
  const start = commonStart(before, after);
  const end = commonStart(before.slice(start).reverse(), after.slice(start).reverse());
  const [removed, added] = [before.slice(start, before.length - end), after.slice(start, after.length - end)];
  const changes = diffArrays(removed, added, { maxEditLength: mostEdits });
  const middle: Stretch[] = changes ? [] : [{ removed, added }];
  for (const change of changes ?? []) {
    const last = middle.at(-1);
    if (change.removed) middle.push({ removed: change.value, added: [] });
    else if (!change.added) middle.push({ same: change.value });
    else if (last && 'added' in last) last.added = change.value;
    else middle.push({ removed: [], added: change.value });
  }
  return [{ same: before.slice(0, start) }, ...middle, { same: before.slice(before.length - end) }];
}

/** The part of a line around the first character in which it differs from `other`. */
export function aroundDifference(line: string, other: string, columns: number): string {
  if (line.length <= columns) return line;
  const from = toCharacterBoundary(line, Math.max(commonStart(line, other) - Math.floor(columns / 3), 0));
  const to = toCharacterBoundary(line, from + columns);
  return `${from > 0 ? '…' : ''}${line.slice(from, to)}${to < line.length ? '…' : ''}`;
}

function contextOf(same: string[], isFirst: boolean, isLast: boolean, columns: number): string[] {
  const [head, tail] = [isFirst ? 0 : contextLines, isLast ? 0 : contextLines];
  const kept = same.length <= head + tail + 1 ? same : [...same.slice(0, head), '…', ...same.slice(same.length - tail)];
  return kept.map((line) => ` ${aroundDifference(line, '', columns)}`);
}

/** The lines of a unified diff, each starting with `-`, `+` or a space, after two header lines. */
export function differenceOf(comparison: Comparison, { lines, columns }: TextLimits): string[] {
  const side = (mark: string, own: string[], other: string[]): string[] =>
    withoutMiddleLines(
      own.map((line, index) => mark + aroundDifference(line, other[index] ?? '', columns)),
      lines,
    );
  const all = stretchesOf(comparison).flatMap((stretch, index, { length }) =>
    'same' in stretch
      ? contextOf(stretch.same, index === 0, index === length - 1, columns)
      : [...side('-', stretch.removed, stretch.added), ...side('+', stretch.added, stretch.removed)],
  );
  return ['--- Expected', '+++ Actual', ...withoutMiddleLines(all, 3 * lines)];
}

/** The lines of the expected value, and of the actual one, at the first place where they differ. */
export function firstDifference(comparison: Comparison): { removed: string[]; added: string[] } {
  return stretchesOf(comparison).find((stretch) => 'added' in stretch) ?? { removed: [], added: [] };
}
