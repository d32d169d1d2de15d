// Handles requests to run tests from a file that has none.

import { type Command, MessageType } from 'vscode-languageserver/node';
import { isInVendor } from '../../index/project-code';
import { runnablesAt } from '../../index/runnables';
import type { RunRequest } from '../../model/request';
import { shortened } from '../../report/failure/shorten';
import { historyOf } from '../../run/history/history';
import { isSourceFile, noRelatedTests, relatedTests, subjectAt } from '../../run/plan/related';
import { lastRequest } from '../../run/plan/request';
import { invalidParams } from '../arguments';
import type { Session } from '../session';
import { placeIn, requestFor } from './selection';

/** Neovim stops at "Press ENTER" for a message as wide as its screen. */
const longestDescription = 60;

/** Like `requestFor`, but a source file selects its related tests. `description` then says which those are. */
export function runRequestFor(session: Session, argument: unknown): { request: RunRequest; description?: string } {
  const { workspace } = session;
  const request = requestFor(session, argument);
  const { path, line } = placeIn(session, argument) ?? {};
  if (path === undefined || !isSourceFile(workspace, path)) return { request };
  if (line !== undefined && runnablesAt(workspace, path, line, true).length > 0) return { request };
  const related = relatedTests(workspace, path, line);
  if (!related) throw invalidParams(noRelatedTests(path));
  session.tell(MessageType.Info, `running ${shortened(related.description, longestDescription)}.`);
  return related;
}

/** The code actions that do not depend on a test being at the cursor. */
export function projectActions(session: Session, uri: string, line: number, isInTest: boolean): Command[] {
  const { workspace } = session;
  const path = session.pathOf(uri);
  const file = workspace.testsIn(path);
  const { project } = file;
  if (!(project.config ?? project.runner) || isInVendor(project, path)) return [];
  const actions: Command[] = [];
  if (!isInTest && isSourceFile(workspace, path)) {
    const title = `Run the tests related to ${subjectAt(file, line).label}`;
    actions.push({ title, command: 'phptest.run', arguments: [{ uri, line }] });
  }
  if (lastRequest([project])) actions.push({ title: 'Run the last tests again', command: 'phptest.runLast' });
  if (historyOf(project.root).failures.length > 0)
    actions.push({ title: 'Run the failed tests', command: 'phptest.runFailed' });
  return actions;
}
