// The documents that a user can open after a run: its output, the runner's output, the HTML report and a test's full
// output.

import { join } from 'node:path';
import { MessageType } from 'vscode-languageserver/node';
import { cacheFolderFor, writeAtomically } from '../../base/files/cache';
import { TerminalReport } from '../../report/terminal';
import { statusLabelOf } from '../../report/text';
import { selectionsFor } from '../../run/plan/request';
import { invalidParams } from '../arguments';
import type { Session } from '../session';
import { requestFor } from './selection';

const mostResultsShown = 200;

/** Its paths are absolute, since an editor's working directory may be anywhere. */
export function editorReport({ workspace, home }: Session): TerminalReport {
  return new TerminalReport(workspace, workspace.projects.around(home).settings, (path) => path, false);
}

/** Returns its path. */
export function writeDocument({ home }: Session, name: string, content: string): string {
  const path = join(cacheFolderFor(home), name);
  writeAtomically(path, content);
  return path;
}

/** Asks the client to open a file. If it cannot, shows the file's path. */
export function showDocument(session: Session, what: string, path: string): { uri: string } {
  const uri = session.uriOf(path);
  const say = (): void => session.tell(MessageType.Info, `the ${what} is in ${path}`);
  if (!session.capabilities.window?.showDocument?.support) say();
  else
    session.send(
      session.connection.window
        .showDocument({ uri, takeFocus: true, external: path.endsWith('.html') })
        .then((shown) => shown?.success || say(), say),
    );
  return { uri };
}

/**
 * The last results of a selection, with nothing shortened. Passes without output are listed only if there are no other
 * results.
 */
export function testOutputOf(session: Session, selection: unknown): string {
  const choices = selectionsFor(session.workspace, requestFor(session, selection), () => session.projects());
  const all = choices.flatMap(({ targets }) => targets()).flatMap((target) => session.results.of(target));
  if (all.length === 0) throw invalidParams('No test here has a result: run it first.');
  const telling = all.filter((result) => statusLabelOf(result) !== 'passed' || result.output);
  const results = telling.length > 0 ? telling : all;
  const report = editorReport(session);
  const more = results.length - mostResultsShown;
  return [
    ...(results.some(({ isOutdated }) => isOutdated) ? ['The code has changed since this ran.\n'] : []),
    ...results.slice(0, mostResultsShown).map((result) => report.detail(result, true)),
    ...(more > 0 ? [`${more} more are not shown.\n`] : []),
  ].join('\n');
}
