import type { CodeLens, Command } from 'vscode-languageserver/node';
import { lineOf } from '../../base/source';
import { counted } from '../../base/text/counted';
import { usedProvidersIn } from '../../features/navigation';
import { dataSetRunnables, dataSetsWrittenIn, type Runnable, runnablesIn } from '../../index/runnables';
import { totalMs } from '../../model/result';
import type { Test } from '../../model/test';
import { formatDuration, iconOf, summarise } from '../../report/text';
import { StatusReader, type StatusSummary } from '../extensions/statuses';
import { lensRangeOf, rangeOf, type Session } from '../session';
import { coverageLenses } from './coverage';

export const nouns = { file: 'file', class: 'class', describe: 'block', test: 'test', row: 'data set' };

export function runCommand(title: string, uri: string, { place }: Runnable): Command {
  return { title, command: 'phptest.run', arguments: [{ uri, line: lineOf(place) }] };
}

export function runTestsCommand(title: string, tests: Test[]): Command {
  return { title, command: 'phptest.run', arguments: [{ ids: tests.map(({ id }) => id) }] };
}

const activityTitles = { queued: '◌ queued', running: '● running' };

/** A single result is shown as its status, and several as counts. */
function verdictOf(session: Session, { kind, place }: Runnable, { results, worst }: StatusSummary): string {
  if (!worst) return `${results.length} passed, the rest not run`;
  const word = worst === 'passed' && results.some(({ flaky }) => flaky) ? 'flaky' : worst;
  const isOne = results.length === 1 && (kind === 'test' || kind === 'row');
  const { settings } = session.workspace.projects.of(place.source.path);
  return `${iconOf(word, settings)} ${isOne ? word : summarise({ results })}`;
}

function titleOf(session: Session, runnable: Runnable, summary: StatusSummary): string {
  const { results, status, isOutdated } = summary;
  const run = `▶ Run ${nouns[runnable.kind]}`;
  if (status === 'queued' || status === 'running') return activityTitles[status];
  if (results.length === 0) return run;
  if (status === 'outdated') return `○ outdated · ${run}`;
  const hasPrinted = runnable.kind === 'test' && results.some(({ output }) => output);
  return [
    verdictOf(session, runnable, summary),
    isOutdated ? 'outdated' : formatDuration(totalMs(results)),
    ...(hasPrinted ? ['printed'] : []),
    run,
  ].join(' · ');
}

export function lensesFor(
  session: Session,
  uri: string,
  cache = session.updatedCache(session.pathOf(uri)),
): CodeLens[] {
  return cache.get('lenses', uri, () => findLenses(session, uri));
}

function findLenses(session: Session, uri: string): CodeLens[] {
  const { workspace } = session;
  const path = session.pathOf(uri);
  const dataSets = workspace.projects.of(path).settings.rowLenses
    ? dataSetRunnables(dataSetsWrittenIn(workspace, path))
    : [];
  const statusReader = new StatusReader(session);
  const runnables = session.plugin?.results ? [] : [...runnablesIn(workspace, path), ...dataSets];
  const runs = runnables.map((runnable) => ({
    range: runnable.kind === 'row' ? rangeOf(runnable.place) : lensRangeOf(runnable.place),
    command: runCommand(titleOf(session, runnable, statusReader.at(runnable)), uri, runnable),
  }));
  const providers = usedProvidersIn(workspace, path).map(({ place, tests }) => ({
    range: lensRangeOf(place),
    command: runTestsCommand(`▶ used by ${counted(tests.length, 'test')}`, tests),
  }));
  return [...runs, ...providers, ...coverageLenses(session, uri)];
}
