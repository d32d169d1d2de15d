// Results as findings in the text as it is now.
import { diffArrays } from 'diff';
import { lineOf, type Place } from '../base/source';
import type { Workspace } from '../index/workspace';
import type { Finding } from '../model/finding';
import { type Frame, isFailure, type Result } from '../model/result';
import type { Test } from '../model/test';
import type { Severity } from '../project/codes';
import type { LastResults } from '../run/results/last-results';
import { explain, wordFor } from './text';

export interface ResultFinding extends Finding {
  stack: Frame[];
}

const mostRowsShown = 100;
const mostTestsShown = 500;

/** Follows a line through the edits made to its test since the run. */
function currentPlace({ extent, place }: Test, { anchor }: Result): Place {
  if (!anchor) return place;
  const { source } = extent;
  const lines = (text: string): string[] => text.split('\n').map((line) => line.trim());
  let [before, now] = [0, 0];
  for (const { count, added, removed } of diffArrays(lines(anchor.text), lines(source.slice(extent)))) {
    if (!added && before + count > anchor.line) {
      if (!removed) now += anchor.line - before;
      break;
    }
    if (!added) before += count;
    if (!removed) now += count;
  }
  const line = Math.min(lineOf(extent) + now, source.lineAt(extent.end));
  return line === lineOf(place) ? place : source.place(source.codeSpan(line));
}

function findingsOf(test: Test, results: Result[]): ResultFinding[] {
  const rows = results.some(({ dataSet }) => dataSet !== undefined) ? test.dataSets() : [];
  return results.slice(0, mostRowsShown).flatMap((result) => {
    const { status, dataSet, stack } = result;
    const word = wordFor(result);
    if (word === 'passed') return [];
    const severity: Severity = isFailure(status)
      ? 'error'
      : word === 'risky' || word === 'warning' || word === 'flaky'
        ? 'warning'
        : 'hint';
    const finding = { code: `test-${word}` as const, severity, stack };
    const own = {
      ...finding,
      place: currentPlace(test, result),
      message: (dataSet ? `Data set ${dataSet}: ` : '') + explain(result),
    };
    const row = isFailure(status) ? rows?.find(({ name }) => name === dataSet)?.place : undefined;
    return row ? [own, { ...finding, place: row, message: `${test.name}: ${explain(result)}` }] : [own];
  });
}

/** A deleted test has no findings, since they are made from the tests that exist now. */
export function resultFindings(workspace: Workspace, results: LastResults): ResultFinding[] {
  const isShown = (result: Result): boolean => wordFor(result) !== 'passed';
  return results.files(isShown).flatMap((path) =>
    workspace
      .testsIn(path)
      .tests.map((test) => ({ test, shown: results.of({ test }).filter(isShown) }))
      .filter(({ shown }) => shown.length > 0)
      .slice(0, mostTestsShown)
      .flatMap(({ test, shown }) => findingsOf(test, shown)),
  );
}
