import { type InlayHint, InlayHintKind, type InlayHintParams } from 'vscode-languageserver/node';
import { lineOf } from '../base/source';
import { rowsIn } from '../index/runnables';
import { entriesOf } from '../php/evaluate/values';
import type { Session } from './session';

/** `#n` on unnamed rows, and parameter names on their values, wherever every use of the row agrees. */
export function inlayHintsFor(session: Session, { textDocument, range }: InlayHintParams): InlayHint[] {
  const path = session.pathOf(textDocument.uri);
  if (session.workspace.projects.of(path).settings.inlayHints === false) return [];
  return rowsIn(session.workspace, path).flatMap(({ place, uses }) => {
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
      const isInRow = at?.source === source && at.start >= place.start && at.end <= place.end;
      if (
        !isInRow ||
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
