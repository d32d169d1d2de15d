// `run --affected --explain`: which tests each changed file reaches, and why. Nothing is run.

import { relative, resolve } from 'node:path';
import { counted } from '../base/text/counted';
import type { FileChange } from '../changes/file-change';
import { type Reason, reasons } from '../changes/reach';
import { type AffectedRun, whyNoRecordApplies } from '../run/plan/affected';
import { workingDirectory } from './paths';

interface Explanation {
  root: string;
  toRun: number;
  total: number;
  /** Set when every test must run because no recording applies. Says why. */
  unknown?: string;
  changes: {
    file: string;
    what: FileChange['what'];
    reaches: { reason: Reason; because: string; tests: string[] }[];
  }[];
  newTests: string[];
  notPassed: string[];
}

const mostNamed = 20;

function explanationOf({ project, affected, toRun, sparedCount }: AffectedRun): Explanation {
  const byFile = new Map(
    affected.latestChanges.map(({ name, what }) => [name, { what, tests: new Map<Reason, string[]>() }]),
  );
  const [newTests, notPassed]: [string[], string[]] = [[], []];
  for (const [key, judged] of toRun) {
    const id = key.slice(key.indexOf('\n') + 1);
    if (!judged?.reachedBy.length) (judged ? notPassed : newTests).push(id);
    for (const { reach, reason } of judged?.reachedBy ?? []) {
      const { name, what } = reach.change;
      const file = byFile.get(name) ?? { what, tests: new Map<Reason, string[]>() };
      const tests = file.tests.get(reason) ?? [];
      tests.push(id);
      file.tests.set(reason, tests);
      byFile.set(name, file);
    }
  }
  const order = Object.keys(reasons);
  const changes = [...byFile].map(([name, { what, tests }]) => ({
    file: resolve(project.root, name),
    what,
    reaches: [...tests]
      .sort(([a], [b]) => order.indexOf(a) - order.indexOf(b))
      .map(([reason, ids]) => ({ reason, because: reasons[reason], tests: ids })),
  }));
  const counts = { toRun: toRun.size, total: toRun.size + sparedCount };
  return { root: project.root, ...counts, unknown: whyNoRecordApplies(affected), changes, newTests, notPassed };
}

function listed(heading: string, tests: readonly string[], indent: string): string[] {
  if (tests.length === 0) return [];
  const more = tests.length > mostNamed ? [`and ${tests.length - mostNamed} more`] : [];
  return [
    `${indent}${heading} (${tests.length}):`,
    ...[...tests.slice(0, mostNamed), ...more].map((line) => `${indent}  ${line}`),
  ];
}

function textOf({ toRun, total, unknown, changes, newTests, notPassed }: Explanation): string[] {
  const summary = `${toRun} of ${counted(total, 'test')} would run`;
  if (unknown) return [`${summary}: ${unknown}.`];
  return [
    ...changes.flatMap(({ file, what, reaches }) => [
      `${relative(workingDirectory, file)} was ${what}${reaches.length > 0 ? '.' : ', and reaches no test.'}`,
      ...reaches.flatMap(({ because, tests }) => listed(`Tests that ${because}`, tests, '  ')),
    ]),
    ...listed('Tests that are new, or have no record', newTests, ''),
    ...listed('Tests that did not pass when they last ran', notPassed, ''),
    `${summary}.`,
  ];
}

export function explain(runs: readonly AffectedRun[], format: string | undefined): void {
  const projects = runs.map(explanationOf);
  const lines = projects.flatMap((one) => [
    ...(projects.length > 1 ? [`In ${relative(workingDirectory, one.root) || '.'}:`] : []),
    ...textOf(one),
  ]);
  process.stdout.write(`${format === 'json' ? JSON.stringify({ projects }) : lines.join('\n')}\n`);
}
