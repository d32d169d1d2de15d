// What can be run from a place in a file.

import { basename } from 'node:path';
import { coversLine, lineOf, type Place } from '../base/source';
import type { DataSet, Target, Test } from '../model/test';
import type { Workspace } from './workspace';

export interface Runnable {
  kind: 'file' | 'class' | 'describe' | 'test' | 'row';
  name: string;
  place: Place;
  extent: Place;
  /** Whether `targets` has to search the whole project, as for an abstract class or trait. */
  searches: boolean;
  targets(): Target[];
}

const whole = (test: Test): Target => ({ test });

/** The classes and tests written in a file, outer ones first. */
export function runnablesIn(workspace: Workspace, path: string): Runnable[] {
  const { blocks, tests, templates, project } = workspace.testsIn(path);
  const own = (kind: Runnable['kind'], at: Pick<Test, 'name' | 'place' | 'extent'>, held: Test[]): Runnable => {
    return { kind, name: at.name, place: at.place, extent: at.extent, searches: false, targets: () => held.map(whole) };
  };
  const takers = workspace.memo.later(() => {
    const all = [...tests, ...workspace.testsDependingOn(path, project)];
    const byStart = new Map<number, Test[]>();
    for (const test of all.filter(({ place }) => place.source.path === path))
      byStart.get(test.place.start)?.push(test) ?? byStart.set(test.place.start, [test]);
    return { all, byStart };
  });
  const templateStarts = new Set(templates.map(({ place }) => place.start));
  const shared = templates.map(({ isTakenBy, ...template }): Runnable => {
    const candidates = (): Test[] =>
      template.kind === 'class' ? takers().all : (takers().byStart.get(template.place.start) ?? []);
    return { ...template, searches: true, targets: () => candidates().filter(isTakenBy).map(whole) };
  });
  const byPlace = new Map<number, Test[]>();
  for (const test of tests) {
    if (test.place.source.path === path && !templateStarts.has(test.place.start))
      byPlace.set(test.place.start, [...(byPlace.get(test.place.start) ?? []), test]);
  }
  // A Pest file has no class, so the file itself is what can be run.
  const source = tests.find(({ kind }) => kind === 'call')?.place.source;
  const file = source && {
    name: basename(path),
    place: source.place(source.codeSpan(0)),
    extent: source.place({ start: 0, end: source.text.length }),
  };
  return [
    ...(file ? [own('file', file, tests)] : []),
    ...blocks.map((block) => own(block.kind, block, block.tests)),
    ...shared,
    ...[...byPlace.values()].flatMap((same) => (same[0] ? [own('test', same[0], same)] : [])),
  ];
}

export interface WrittenDataSet {
  place: Place;
  /** There are several when a loop writes the data set, or several tests share its provider. */
  uses: { test: Test; dataSet: DataSet }[];
}

/** The data sets written in a file. Tests in other files count once the workspace is indexed, or with `everywhere`. */
export function dataSetsWrittenIn(
  workspace: Workspace,
  path: string,
  everywhere = workspace.isIndexed,
): WrittenDataSet[] {
  const file = workspace.testsIn(path);
  const frameworks = everywhere ? workspace.frameworksOf(file.project) : [];
  const borrowers = frameworks.flatMap((framework) => framework.testsUsingFile(workspace, file));
  const written = new Map<number, WrittenDataSet>();
  for (const test of new Set([...file.tests, ...borrowers])) {
    for (const dataSet of test.dataSets() ?? []) {
      const { place } = dataSet;
      if (place?.source.path !== path) continue;
      const one = written.get(place.start) ?? { place, uses: [] };
      one.uses.push({ test, dataSet });
      written.set(place.start, one);
    }
  }
  return [...written.values()];
}

/** A data set with no values has no name to select it by, so it can't be run alone. */
export function dataSetRunnables(written: WrittenDataSet[]): Runnable[] {
  return written.flatMap(({ place, uses }): Runnable[] => {
    const named = uses.filter(({ dataSet }) => !dataSet.isNameless);
    const targets = (): Target[] => named.map(({ test, dataSet }) => ({ test, dataSet: dataSet.name }));
    return named[0]
      ? [{ kind: 'row', name: named[0].dataSet.name, place, extent: place, searches: false, targets }]
      : [];
  });
}

/** What can be run from a line, innermost first. Data sets that share the line count as one. */
export function runnablesAt(workspace: Workspace, path: string, line: number, everywhere?: boolean): Runnable[] {
  const around = runnablesIn(workspace, path).filter(({ extent }) => coversLine(extent, line));
  // A lens passes its line, so a class or test that starts on this line is preferred.
  const named = around.filter(({ place }) => lineOf(place) === line);
  const written =
    named.length > 0
      ? []
      : dataSetRunnables(dataSetsWrittenIn(workspace, path, everywhere)).filter(({ extent }) =>
          coversLine(extent, line),
        );
  const merged = (same: Runnable[]): Runnable[] =>
    same.slice(0, 1).map((first) => ({ ...first, targets: () => same.flatMap(({ targets }) => targets()) }));
  return [...merged(written), ...merged(named), ...around.filter((runnable) => !named.includes(runnable)).reverse()];
}
