// Matches the recorded coverage to the current text of the files.

import type { Place } from '../base/source';
import { withConfiguredSeverities } from '../checks/levels';
import { type CoveredFile, coverageOf, currentFunctionsIn } from '../coverage/map';
import type { Workspace } from '../index/workspace';
import type { Finding } from '../model/finding';
import { idPath } from '../project/id-path';
import type { Project } from '../project/project';

export interface FunctionCoverage {
  place: Place | undefined;
  /** It has changed since it was recorded, and so has no lines. */
  stale: boolean;
  /** Lines start at 0. */
  lines: { line: number; testIds: string[] }[];
}

/** Undefined for a file that the map does not have. With `among`, only the tests of those keys count. */
export function coverageIn(
  workspace: Workspace,
  path: string,
  among?: ReadonlySet<string>,
): FunctionCoverage[] | undefined {
  const project = workspace.projects.of(path);
  const map = coverageOf(project);
  const file = map?.files[idPath(project, path)];
  const facts = file && workspace.files.facts(path);
  if (!facts) return undefined;
  const { outline, functions } = currentFunctionsIn(facts);
  return functions.flatMap(({ name, hash, place, first }): FunctionCoverage[] => {
    const recorded = Object.hasOwn(file.functions, name) ? file.functions[name] : undefined;
    if (recorded?.hash !== hash)
      return recorded || (place && outline !== file.outline) ? [{ place, stale: true, lines: [] }] : [];
    const lines = Object.entries(recorded.lines).map(([offset, tests]) => ({
      line: first + Number(offset),
      testIds: tests
        .flatMap((index) => map.tests[index] ?? [])
        .flatMap((key) => (among?.has(key) === false ? [] : key.replace(/^.*\n/, ''))),
    }));
    return [{ place, stale: false, lines }];
  });
}

export function uncoveredFindings(workspace: Workspace, path: string): Finding[] {
  const { settings } = workspace.projects.of(path);
  const functions = settings.coverageHints === false ? undefined : coverageIn(workspace, path);
  const source = functions && workspace.files.source(path);
  if (!source) return [];
  const message = 'No test reaches this line.';
  const lines = functions.flatMap((one) => one.lines.filter(({ testIds }) => testIds.length === 0));
  return withConfiguredSeverities(
    lines.map(
      ({ line }): Finding => ({
        place: source.place(source.codeSpan(line)),
        code: 'line-not-covered',
        severity: 'hint',
        message,
      }),
    ),
    settings,
  );
}

export interface FileTotal {
  /** From the project's root. */
  file: string;
  covered: number;
  lines: number;
}

/** As last recorded. */
export function coverageTotals(projects: readonly Project[]): FileTotal[] {
  const totalOf = ([file, { functions }]: [string, CoveredFile]): FileTotal => {
    const lines = Object.values(functions).flatMap((one) => Object.values(one.lines));
    return { file, covered: lines.filter((tests) => tests.length > 0).length, lines: lines.length };
  };
  return projects
    .flatMap((project) => Object.entries(coverageOf(project)?.files ?? {}).map(totalOf))
    .filter(({ lines }) => lines > 0)
    .sort((a, b) => (a.file < b.file ? -1 : 1));
}

/** Rounded down, so that 100% means every line. */
export function percent({ covered, lines }: Pick<FileTotal, 'covered' | 'lines'>): string {
  return `${lines === 0 ? 100 : Math.floor((covered / lines) * 100)}%`;
}

export function sumOf(totals: readonly FileTotal[]): FileTotal {
  const sum = (key: 'covered' | 'lines'): number => totals.reduce((all, total) => all + total[key], 0);
  return { file: 'Lines covered', covered: sum('covered'), lines: sum('lines') };
}

export function describeCoverage(totals: readonly FileTotal[]): string {
  return [...totals, sumOf(totals)]
    .map((total) => `${percent(total).padStart(5)}  ${total.file} (${total.covered}/${total.lines})\n`)
    .join('');
}
