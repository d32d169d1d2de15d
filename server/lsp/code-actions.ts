import { type CodeAction, CodeActionKind, type CodeActionParams, type Command } from 'vscode-languageserver/node';
import { diagnose } from '../checks/diagnose';
import { runnablesAt } from '../index/runnables';
import { coversLine } from '../php/source';
import { diagnosticOf } from './diagnostics';
import { nouns, runCommand } from './lenses';
import { rangeOf, type Session } from './session';

export function codeActionsFor(
  session: Session,
  { textDocument: { uri }, range, context }: CodeActionParams,
  running: boolean,
): CodeAction[] {
  const path = session.pathOf(uri);
  const { line } = range.start;
  const fixes = diagnose(session.workspace, path)
    .filter(({ place }) => coversLine(place, line))
    .flatMap((finding) =>
      (finding.fixes?.() ?? []).map(({ title, edits }): CodeAction => {
        const changes = {
          [uri]: edits.map((edit) => ({ range: rangeOf(finding.place.source.place(edit)), newText: edit.text })),
        };
        return {
          title,
          kind: CodeActionKind.QuickFix,
          diagnostics: [diagnosticOf(session, finding)],
          edit: { changes },
        };
      }),
    );
  if (context.only) return context.only.includes(CodeActionKind.QuickFix) ? fixes : [];
  const runs = runnablesAt(session.workspace, path, line).map((runnable) =>
    runCommand(`Run ${nouns[runnable.kind]} ${runnable.name}`, uri, runnable),
  );
  const stop: Command[] = running ? [{ title: 'Stop the test run', command: 'phptest.stop' }] : [];
  return [...fixes, ...[...runs, ...stop].map((command) => ({ title: command.title, command }))];
}
