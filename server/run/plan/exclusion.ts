// Removes tests from a selection.

import { type ProjectSelection, selectorOf, type TestSelector } from '../../model/job';
import type { Target, Test } from '../../model/test';

const nameOf = ({ file, id }: Test): string => `${file}\n${id}`;

/** A test whose name is only known at run time cannot be excluded without excluding its whole file. */
export function canBeLeftOut({ test }: Target): boolean {
  return test.isNamed;
}

/**
 * Excludes `targets` from the selections. `selectors` are the same tests in the form that the runner needs. A selection
 * with no tests left is dropped, because a runner fails when it has nothing to run.
 */
export function withoutTargets(
  selections: readonly ProjectSelection[],
  targets: readonly Target[],
  selectors: readonly TestSelector[] = targets.map(selectorOf),
): ProjectSelection[] {
  const excluded = new Map<string, Set<string | undefined>>();
  for (const { test, dataSet } of targets)
    excluded.set(nameOf(test), (excluded.get(nameOf(test)) ?? new Set()).add(dataSet));
  const leftOf = (target: Target): Target[] => {
    const { test, dataSet } = target;
    const dataSets = excluded.get(nameOf(test));
    if (!dataSets) return [target];
    if (dataSets.has(undefined) || dataSets.has(dataSet)) return [];
    const written = dataSet === undefined ? test.dataSets() : null;
    return written?.flatMap(({ name }) => (dataSets.has(name) ? [] : { test, dataSet: name })) ?? [target];
  };
  return selections.flatMap((selection) => {
    const all = selection.targets();
    const files = new Set(all.flatMap(({ test }) => (excluded.has(nameOf(test)) ? test.file : [])));
    if (files.size === 0) return selection;
    const left = all.flatMap(leftOf);
    const except = [...(selection.except ?? []), ...selectors.filter(({ path }) => files.has(path))];
    return left.length > 0 ? { ...selection, except, targets: () => left } : [];
  });
}
