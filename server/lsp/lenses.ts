import type { CodeLens, Command } from 'vscode-languageserver/node';
import { counted } from '../base/counted';
import { lineOf } from '../base/source';
import { usedProvidersIn } from '../features/provider-users';
import { type Runnable, rowRunnables, rowsIn, runnablesIn } from '../index/runnables';
import { totalMs } from '../model/result';
import type { Test } from '../model/test';
import { formatDuration, iconOf } from '../report/text';
import { coverageLenses } from './coverage';
import { rangeOf, type Session } from './session';
import { standingOf } from './statuses';

export const nouns = { file: 'file', class: 'class', describe: 'block', test: 'test', row: 'data set' };

export function runCommand(title: string, uri: string, { place }: Runnable): Command {
  return { title, command: 'phptest.run', arguments: [{ uri, line: lineOf(place) }] };
}

export function runUsersCommand(title: string, tests: Test[]): Command {
  return { title, command: 'phptest.run', arguments: [{ ids: tests.map(({ id }) => id) }] };
}

function titleOf(session: Session, runnable: Runnable): string {
  const { all, status } = standingOf(session, runnable);
  const run = `▶ Run ${nouns[runnable.kind]}`;
  if (!status) return all.length === 0 ? run : `${run} · ${all.length} passed, the rest not run`;
  const word = status === 'passed' && all.some(({ flaky }) => flaky) ? 'flaky' : status;
  const { settings } = session.workspace.projects.of(runnable.place.source.path);
  return `${iconOf(word, settings)} ${word} · ${formatDuration(totalMs(all))}`;
}

export function lensesFor(session: Session, uri: string): CodeLens[] {
  const { workspace } = session;
  const path = session.pathOf(uri);
  const rows = workspace.projects.of(path).settings.rowLenses ? rowRunnables(rowsIn(workspace, path)) : [];
  const runs = [...runnablesIn(workspace, path), ...rows].map((runnable) => ({
    range: rangeOf(runnable.place),
    command: runCommand(titleOf(session, runnable), uri, runnable),
  }));
  const providers = usedProvidersIn(workspace, path).map(({ place, tests }) => ({
    range: rangeOf(place),
    command: runUsersCommand(`▶ used by ${counted(tests.length, 'test')}`, tests),
  }));
  return [...runs, ...providers, ...coverageLenses(session, uri)];
}
