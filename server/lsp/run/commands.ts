// The commands that start, stop and show runs.

import { resolve } from 'node:path';
import { MessageType, ResponseError } from 'vscode-languageserver/node';
import { changesOf } from '../../changes/project-changes';
import { clearCoverage } from '../../coverage/map';
import { runningFramework } from '../../frameworks/all';
import type { KnownRequest } from '../../model/request';
import { historyOf } from '../../run/history/history';
import { lastRequest, selectionsFor } from '../../run/plan/request';
import { fieldsOf, invalidParams, stringsIn, wholeNumberIn } from '../arguments';
import { isFileUri } from '../connection';
import type { CommandHandlers, Commands, RunReference } from '../protocol';
import type { Session } from '../session';
import { showDocument, testOutputOf, writeDocument } from './documents';
import { runRequestFor } from './related';
import type { RunKind, Runs } from './runs';
import { requestFor } from './selection';
import type { RunView } from './view/view';

function plain<Answer>(handle: () => Answer): (argument: unknown) => Answer {
  return (argument) => {
    fieldsOf(argument);
    return handle();
  };
}

function updateSnapshots(session: Session, runs: Runs, argument: unknown): RunReference {
  const request = requestFor(session, argument);
  const selections = selectionsFor(session.workspace, request, () => session.projects());
  const supports = selections.map(({ project }) =>
    runningFramework(session.workspace, project).snapshotSupportOf?.(project),
  );
  const [first] = supports;
  if (!first || supports.includes(undefined)) throw invalidParams('Snapshots can be updated with Pest 2 or later.');
  const protectedFolders = [...new Set(supports.flatMap((support) => support?.folder ?? []))];
  // A second process, for a worker or a retry, would remove the snapshots that the first has written.
  return runs.run(request, { runnerArguments: first.runnerArguments, protectedFolders, parallel: 1, retries: 0 });
}

function logPaths(session: Session, argument: unknown): string[] {
  const given = typeof argument === 'string' || Array.isArray(argument) ? argument : fieldsOf(argument, 'paths').paths;
  return stringsIn('paths', given).map((path) =>
    isFileUri(path) ? session.pathOf(path) : resolve(session.home, `${path}`),
  );
}

/** The selection keeps working if some of its tests are renamed or removed later. */
function watchedSelection(session: Session, argument: unknown): (() => KnownRequest) | undefined {
  let request = requestFor(session, argument);
  if (Object.keys(argument ?? {}).length === 0) return undefined;
  return () => {
    try {
      request = requestFor(session, argument);
    } catch (error) {
      if (!(error instanceof ResponseError)) throw error;
    }
    return request;
  };
}

export function runCommands(
  session: Session,
  runs: Runs,
  onCleared: () => void,
): CommandHandlers<Exclude<keyof Commands, 'phptest.goTo' | 'phptest.applyEdit'>> {
  const nothingYet = (): null => {
    session.tell(MessageType.Info, 'nothing has been run yet.');
    return null;
  };
  const show = (what: string, write: (view: RunView) => string): ((argument: unknown) => { uri: string } | null) =>
    plain(() => (runs.view ? showDocument(session, what, write(runs.view)) : nothingYet()));
  const start =
    (mode?: RunKind['mode']) =>
    (argument: unknown): RunReference => {
      const { request, description } = runRequestFor(session, argument);
      return runs.run(request, { mode, description });
    };
  return {
    'phptest.run': start(),
    'phptest.runCoverage': start('coverage'),
    'phptest.debug': start('debug'),
    'phptest.updateSnapshots': (argument) => updateSnapshots(session, runs, argument),
    'phptest.runFailed': plain(() => runs.run({ kind: 'failed' })),
    'phptest.runAffected': plain(() => runs.run({ kind: 'affected' })),
    'phptest.runLast': plain(() => {
      const request = lastRequest(session.projects());
      return request ? runs.run(request) : nothingYet();
    }),
    'phptest.importResults': (argument) => runs.import(logPaths(session, argument)),
    'phptest.stop': (argument) => {
      const { runId } = fieldsOf(argument, 'runId');
      runs.stop(runId === undefined ? undefined : wholeNumberIn('runId', runId));
      return null;
    },
    'phptest.toggleWatch': plain(() => {
      runs.refuseIfUntrusted();
      runs.watchMode.toggle();
      return null;
    }),
    'phptest.watch': (argument) => {
      runs.refuseIfUntrusted();
      runs.watchMode.set(true, watchedSelection(session, argument));
      return null;
    },
    'phptest.stopWatching': plain(() => {
      runs.watchMode.set(false);
      return null;
    }),
    'phptest.clearResults': plain(() => {
      session.results.clear();
      session.marks.clear();
      for (const project of session.projects()) {
        historyOf(project.root).clear();
        clearCoverage(project);
        changesOf(session.workspace, project).store.clear();
      }
      onCleared();
      return null;
    }),
    'phptest.showOutput': show('output', ({ transcript }) => writeDocument(session, 'output.log', transcript.text)),
    'phptest.showRunnerOutput': show("runner's output", ({ transcript }) =>
      writeDocument(session, 'runner-output.log', transcript.runnerText),
    ),
    'phptest.showReport': show('report', (view) => {
      view.keepsPage = true;
      return view.writePage();
    }),
    'phptest.showTestOutput': (argument) =>
      showDocument(session, 'output', writeDocument(session, 'test-output.log', testOutputOf(session, argument))),
  };
}
