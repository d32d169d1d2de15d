import { type InlayHint, InlayHintKind, type InlayHintParams, type Range } from 'vscode-languageserver/node';
import { lineOf } from '../../base/source';
import { dataSetsWrittenIn } from '../../index/runnables';
import { entriesOf } from '../../php/evaluate/values';
import type { Session } from '../session';

/** Shows `#n` on unnamed data sets, and parameter names on their values, if all the tests that use a data set agree. */
function dataSetHints(session: Session, path: string, range: Range): InlayHint[] {
  if (session.workspace.projects.of(path).settings.inlayHints === false) return [];
  return dataSetsWrittenIn(session.workspace, path).flatMap(({ place, uses }) => {
    const { source } = place;
    const [first] = uses;
    if (!first || lineOf(place) > range.end.line || source.lineAt(place.end) < range.start.line) return [];
    const { key, name, value, valueStart } = first.dataSet;
    const hints: InlayHint[] = [];
    if (typeof key === 'number' && uses.every(({ dataSet }) => dataSet.name === name)) {
      hints.push({ position: source.positionAt(valueStart ?? place.start), label: name, paddingRight: true });
    }
    entriesOf(value)?.forEach((entry, position) => {
      const parameter = first.test.parameters[position]?.name;
      const at = entry.place;
      const isInDataSet = at?.source === source && at.start >= place.start && at.end <= place.end;
      if (
        !isInDataSet ||
        !parameter ||
        typeof entry.key !== 'number' ||
        uses.some(({ test }) => test.parameters[position]?.name !== parameter)
      )
        return;
      hints.push({
        position: source.positionAt(at.start),
        label: `${parameter}:`,
        kind: InlayHintKind.Parameter,
        paddingRight: true,
      });
    });
    return hints;
  });
}

/** At the end of each line that printed, unless a plugin draws that itself. */
function printHints(session: Session, path: string, range: Range): InlayHint[] {
  const source = session.workspace.files.source(path);
  if (!source || session.plugin?.prints) return [];
  return session.marks
    .printsIn(path)
    .filter(({ line }) => range.start.line <= line && line <= range.end.line)
    .map(({ line, label, text }) => ({
      position: source.positionAt(source.codeSpan(line).end),
      label,
      tooltip: text,
      paddingLeft: true,
    }));
}

export function inlayHintsFor(session: Session, { textDocument, range }: InlayHintParams): InlayHint[] {
  const path = session.pathOf(textDocument.uri);
  return [...dataSetHints(session, path, range), ...printHints(session, path, range)];
}
