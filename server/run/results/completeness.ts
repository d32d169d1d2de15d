// Works out which tests ran with all their data sets. Only then can a run replace a test's earlier results.

import { isInside } from '../../base/disk';
import { isPartial, type ProjectSelection, type TestSelector, testKeyOfSelector } from '../../model/job';
import type { ResultTable, TestInRun } from './result-table';

export interface CompletenessFacts {
  selection: ProjectSelection;
  table: ResultTable;
  unreached: readonly TestInRun[];
  /** The run was stopped or crashed, or the user's own arguments may have left tests out. */
  isCutShort: boolean;
}

export class Completeness {
  readonly #inPart = new Set<string>();
  readonly #notPassed = new Set<string>();

  constructor(private readonly run: CompletenessFacts) {
    const { selection, table, unreached } = run;
    const whole = new Set(
      selection.selectors?.flatMap((selector) => (selector.dataSet === undefined ? testKeyOfSelector(selector) : [])),
    );
    const partly =
      selection.selectors?.filter(
        (selector) => selector.dataSet !== undefined && !whole.has(testKeyOfSelector(selector)),
      ) ?? [];
    const leftOut = selection.except?.filter(({ dataSet }) => dataSet !== undefined) ?? [];
    for (const selector of [...partly, ...leftOut, ...unreached.map(({ selector }) => selector)])
      this.#inPart.add(testKeyOfSelector(selector));
    for (const [key, { status, flaky }] of table.results) {
      if (!flaky && (status === 'passed' || status === 'warning' || status === 'risky')) continue;
      const selector = table.testsInRun.get(key)?.selector;
      if (selector) this.#notPassed.add(testKeyOfSelector(selector));
    }
  }

  outcomeOf(selector: TestSelector): { isWhole: boolean; hasPassed: boolean } {
    const isAmong = (keys: Set<string>): boolean => keys.size > 0 && keys.has(testKeyOfSelector(selector));
    return { isWhole: !this.run.isCutShort && !isAmong(this.#inPart), hasPassed: !isAmong(this.#notPassed) };
  }

  /** Whether the runner was asked to run all its default suites, and finished them. */
  get tookEverything(): boolean {
    const { selection } = this.run;
    return !isPartial(selection) && selection.suites.length === 0 && this.tookAllOf(selection.project.root);
  }

  /** Whether the runner was asked to run all the tests in a file, and finished them. */
  tookAllOf(file: string): boolean {
    const { selection, unreached, isCutShort } = this.run;
    const holds = ({ path }: TestSelector): boolean => isInside(path, file);
    if (
      isCutShort ||
      unreached.length > 0 ||
      selection.groups.length + selection.excludedGroups.length > 0 ||
      selection.except?.some(holds)
    )
      return false;
    return (
      selection.selectors?.some(
        (selector) => holds(selector) && selector.className === undefined && selector.name === undefined,
      ) ?? true
    );
  }
}
