import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  type Command,
  WorkspaceEdit,
} from 'vscode-languageserver/node';
import { coversLine, lineOf } from '../../base/source';
import { counted } from '../../base/text/counted';
import { oneLine } from '../../base/text/plain-text';
import { diagnose } from '../../checks/diagnose';
import { generateTest } from '../../features/generate-test';
import { allAnswers, usedProvidersIn } from '../../features/navigation';
import { takeActual } from '../../features/take-actual';
import { classesIn } from '../../index/project-code';
import { runnablesAt } from '../../index/runnables';
import type { Finding, Fix } from '../../model/finding';
import type { Test } from '../../model/test';
import { idPath } from '../../project/id-path';
import { findingsInTest } from '../../report/marks/findings';
import { fieldsOf, invalidParams } from '../arguments';
import { newFileEdit, workspaceEditOf } from '../edits';
import { actionsAtThrow, runActions } from '../run/actions';
import { projectActions } from '../run/related';
import type { Session } from '../session';
import { coverageLenses } from './coverage';
import { diagnosticOf } from './diagnostics';
import { jumpsAt } from './go-to';
import { runTestsCommand } from './lenses';
import { rememberedDataSetCommands } from './remembered-data-sets';

const runningCommands = /^phptest\.(?:run|debug|stop|showTestOutput)/;

/**
 * The failures that can be fixed by using the actual value. That excludes a test with data sets, or one that several
 * classes inherit, since it compares its literal with several values.
 */
function failuresWithFixes({ workspace, results }: Session, path: string, line: number): Finding[] {
  const tests = workspace
    .testsIn(path)
    .tests.filter(({ extent }) => extent.source.path === path && coversLine(extent, line));
  return tests.flatMap((test) => {
    const result = results.of({ test }).find(({ status, dataSet }) => status === 'failed' && dataSet === undefined);
    const isAtSamePlace = ({ place }: Test): boolean =>
      place.source === test.place.source && place.start === test.place.start;
    if (!result || (workspace.isIndexed ? workspace.testsOf(test.project) : tests).filter(isAtSamePlace).length > 1)
      return [];
    return findingsInTest(test, result).map((finding) => ({
      ...finding,
      fixes: () => takeActual(test, lineOf(finding.place), result),
    }));
  });
}

function editActions(session: Session, path: string, lines: [first: number, last: number]): CodeAction[] {
  const { workspace } = session;
  const [line, last] = lines;
  const actionOf = ({ title, edits }: Fix, kind: CodeActionKind): CodeAction => ({
    title,
    kind,
    edit: workspaceEditOf(session, edits),
  });
  const fixes = [...diagnose(workspace, path), ...failuresWithFixes(session, path, line)]
    .filter(({ place }) => coversLine(place, line) || (line <= lineOf(place) && lineOf(place) <= last))
    .flatMap((finding) =>
      (finding.fixes?.() ?? []).map((fix) => ({
        ...actionOf(fix, CodeActionKind.QuickFix),
        diagnostics: [diagnosticOf(session, finding)],
      })),
    );
  const { project, facts: file } = workspace.testsIn(path);
  if (!file) return fixes;
  const offered = allAnswers(workspace, path, (framework, held) => {
    const { fixes: more = [], rewrites = [] } = framework.editsAt?.(workspace, held, line) ?? {};
    return [
      ...more.map((fix) => actionOf(fix, CodeActionKind.QuickFix)),
      ...rewrites.map((fix) => actionOf(fix, CodeActionKind.RefactorRewrite)),
    ];
  });
  const hasTestClasses = (): boolean =>
    workspace.frameworksOf(project).some((framework) => framework.hasTestClasses?.(workspace, workspace.testsIn(path)));
  const generated = classesIn(workspace, project, file)
    .filter(
      ({ isTestCase, facts }) =>
        isTestCase !== 'yes' && coversLine(file.source.place(facts.nameSpan), line) && !hasTestClasses(),
    )
    .flatMap((tested) => generateTest(workspace, project, tested) ?? [])
    .map((test) => ({
      title: `Generate ${idPath(project, test.path)}`,
      kind: CodeActionKind.Refactor,
      edit: newFileEdit(session, test.path, test.text),
    }));
  const all: CodeAction[] = [...fixes, ...offered, ...generated];
  return all.filter(({ title }, at) => all.findIndex((other) => other.title === title) === at);
}

/** For a client that takes only commands as code actions. */
export function applyEdit(session: Session, argument: unknown): null {
  const { edit } = fieldsOf(argument, 'edit');
  if (!WorkspaceEdit.is(edit)) throw invalidParams('"edit" must be a workspace edit.');
  if (!session.capabilities.workspace?.applyEdit) throw invalidParams('This editor cannot be told to apply an edit.');
  session.send(session.connection.workspace.applyEdit(edit));
  return null;
}

function withPlainTitle<Action extends { title: string }>(action: Action): Action {
  return { ...action, title: oneLine(action.title) };
}

/** A client that has not declared that it takes code action literals is given commands. */
function inClientsForm({ capabilities }: Session, edits: CodeAction[], commands: Command[]): (CodeAction | Command)[] {
  if (capabilities.textDocument?.codeAction?.codeActionLiteralSupport)
    return [...edits, ...commands.map((command) => ({ title: command.title, command }))];
  const asCommand = (action: CodeAction): Command => ({
    ...action,
    command: 'phptest.applyEdit',
    arguments: [{ edit: action.edit }],
  });
  return [...edits.map(asCommand), ...commands];
}

export function codeActionsFor(
  session: Session,
  { textDocument: { uri }, range, context: { only } }: CodeActionParams,
  running: boolean,
): (CodeAction | Command)[] {
  const { workspace } = session;
  const path = session.pathOf(uri);
  const { line } = range.start;
  const edits = editActions(session, path, [line, range.end.line]).map(withPlainTitle);
  const isOfKind = ({ kind }: CodeAction): boolean =>
    only?.some((wanted) => `${kind}.`.startsWith(`${wanted}.`)) ?? true;
  if (only && !only.includes(CodeActionKind.Empty)) return inClientsForm(session, edits.filter(isOfKind), []);
  const runnables = runnablesAt(workspace, path, line);
  const runs = [...runActions(session, uri, runnables), ...actionsAtThrow(session, path, line)];
  const providers = usedProvidersIn(workspace, path).filter(({ place }) => coversLine(place, line));
  const users = providers.map(({ name, tests }) =>
    runTestsCommand(`Run the ${counted(tests.length, 'test')} of ${name}`, tests),
  );
  const dataSets = rememberedDataSetCommands(session, [
    ...runnables
      .filter(({ kind, searches }) => kind === 'test' && (!searches || workspace.isIndexed))
      .flatMap(({ targets }) => targets().map(({ test }) => test)),
    ...providers.flatMap(({ tests }) => tests),
  ]);
  const stop: Command[] = running ? [{ title: 'Stop the test run', command: 'phptest.stop' }] : [];
  const covering = coverageLenses(session, uri).flatMap(
    (lens) => (lens.range.start.line === line && lens.command) || [],
  );
  const commands = [
    ...users,
    ...runs,
    ...covering,
    ...jumpsAt(session, path, line),
    ...projectActions(session, uri, line, runnables.length > 0),
    ...stop,
    ...dataSets,
  ];
  // A client with a test view has its own run buttons. These commands would only make it show a light bulb on every
  // line.
  const offered = commands.filter(({ command }) => !session.plugin?.results || !runningCommands.test(command));
  return inClientsForm(session, edits, offered.map(withPlainTitle));
}
