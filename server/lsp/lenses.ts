import type { CodeLens, Command } from 'vscode-languageserver/node';
import { type Runnable, rowRunnables, rowsIn, runnablesIn } from '../index/runnables';
import { lineOf } from '../php/source';
import { formatDuration, icons } from '../report/text';
import { worst } from '../run/result';
import { rangeOf, type Session } from './session';

export const nouns = { class: 'class', describe: 'block', test: 'test', row: 'data set' };

export function runCommand(title: string, uri: string, { place }: Runnable): Command {
  return { title, command: 'phptest.run', arguments: [{ uri, line: lineOf(place) }] };
}

function titleOf({ workspace, results }: Session, runnable: Runnable): string {
  const targets = runnable.searches && !workspace.isIndexed ? [] : runnable.targets();
  const each = targets.map((target) => results.of(target));
  const all = each.flat();
  if (all.length === 0) return `▶ Run ${nouns[runnable.kind]}`;
  const status = worst(all.map((result) => result.status));
  // "Passed" must not speak for tests or rows that have not run.
  const whole = targets.every(({ test, dataSet }, index) => {
    const named =
      dataSet === undefined && each[index]?.some((result) => result.dataSet !== undefined)
        ? test.dataSets()?.filter((row) => !row.isNameless).length
        : 1;
    return (each[index]?.length ?? 0) >= (named ?? 1);
  });
  const duration = formatDuration(all.reduce((sum, result) => sum + result.durationMs, 0));
  if (!whole && status === 'passed') return `▶ Run ${nouns[runnable.kind]} · ${all.length} passed, the rest not run`;
  return `${icons[status]} ${status} · ${duration}`;
}

export function lensesFor(session: Session, uri: string): CodeLens[] {
  const { workspace } = session;
  const path = session.pathOf(uri);
  const rows = workspace.projects.of(path).settings.rowLenses ? rowRunnables(rowsIn(workspace, path)) : [];
  return [...runnablesIn(workspace, path), ...rows].map((runnable) => ({
    range: rangeOf(runnable.place),
    command: runCommand(titleOf(session, runnable), uri, runnable),
  }));
}
