// The code actions that run the test at the cursor, or show its result.

import type { Command } from 'vscode-languageserver/node';
import { coversLine } from '../../base/source';
import { runningFramework } from '../../frameworks/all';
import type { Runnable } from '../../index/runnables';
import type { Result } from '../../model/result';
import { dataSetLabel } from '../../model/test';
import { shortNameOf, statusLabelOf } from '../../report/text';
import { StatusReader } from '../extensions/statuses';
import { nouns, runCommand } from '../language/lenses';
import { referenceTo } from '../protocol';
import type { Session } from '../session';

const mostThrowingTests = 5;

function hasOutput(result: Result): boolean {
  return statusLabelOf(result) !== 'passed' || result.output !== undefined;
}

/** Whether a test uses snapshots. A helper may take the snapshot, so a failure that mentions one also counts. */
function usesSnapshots({ workspace }: Session, { extent }: Runnable, results: Result[]): boolean {
  const texts = [extent.source.slice(extent), ...results.map(({ message }) => message.slice(0, 200))];
  const project = workspace.projects.of(extent.source.path);
  const support = runningFramework(workspace, project).snapshotSupportOf?.(project);
  return support !== undefined && texts.some((text) => /snapshot/i.test(text));
}

/**
 * `runnables` are the tests at the cursor, innermost first. Each gets a run action, and the innermost gets all the
 * others too.
 */
export function runActions(session: Session, uri: string, runnables: readonly Runnable[]): Command[] {
  const [innermost] = runnables;
  if (!innermost) return [];
  const named = ({ kind, name }: Runnable): string => (kind === 'row' ? dataSetLabel(name) : `${nouns[kind]} ${name}`);
  const on = (runnable: Runnable, title: string, command: string): Command => ({
    ...runCommand(title, uri, runnable),
    command,
  });
  const { results } = new StatusReader(session).at(innermost);
  const name = named(innermost);
  // The data sets of a test share its snapshots' code, so those are updated for the whole test.
  const whole = runnables.find(({ kind }) => kind !== 'row');
  return [
    ...runnables.map((runnable) => on(runnable, `Run ${named(runnable)}`, 'phptest.run')),
    ...(results.some(hasOutput) ? [on(innermost, `Show the output of ${name}`, 'phptest.showTestOutput')] : []),
    on(innermost, `Debug ${name}`, 'phptest.debug'),
    on(innermost, `Record the coverage of ${name}`, 'phptest.runCoverage'),
    ...(whole && usesSnapshots(session, whole, results)
      ? [on(whole, `Update snapshots of ${named(whole)}`, 'phptest.updateSnapshots')]
      : []),
  ];
}

/** For a line that threw an exception, the actions of the tests that failed there. */
export function actionsAtThrow(session: Session, path: string, line: number): Command[] {
  const findings = session.marks.findingsByFile().get(path) ?? [];
  const results = findings.flatMap(({ place, thrownIn }) => (coversLine(place, line) && thrownIn) || []);
  const selectionOf = (result: Result): object => ({
    uri: session.uriOf(result.testFile),
    id: referenceTo(result).nodeId,
  });
  return results.slice(0, mostThrowingTests).flatMap((result) => [
    { title: `Run ${shortNameOf(result)}`, command: 'phptest.run', arguments: [selectionOf(result)] },
    {
      title: `Show the output of ${shortNameOf(result)}`,
      command: 'phptest.showTestOutput',
      arguments: [selectionOf(result)],
    },
  ]);
}
