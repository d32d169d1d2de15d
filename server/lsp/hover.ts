import { type Hover, MarkupKind } from 'vscode-languageserver/node';
import { counted } from '../base/counted';
import { contains, type Place } from '../base/source';
import { methodMentionAt, namedMethods } from '../features/mentions';
import { type UsedProvider, usedProvidersIn } from '../features/provider-users';
import { runnablesIn } from '../index/runnables';
import { totalMs, worst } from '../model/result';
import { fullName, type Test } from '../model/test';
import { entriesOf } from '../php/evaluate/values';
import { shortName } from '../php/names';
import { diffOf, formatDuration, iconOf, messageOf } from '../report/text';
import { rangeOf, type Session } from './session';

/** Text from the user's code goes only in `lines`, which are shown as code, so that it is never read as Markdown. */
interface Section {
  heading: string;
  language: string;
  lines: string[];
}

function firstOf(lines: string[], most: number): string[] {
  return lines.length > most ? [...lines.slice(0, most), `… and ${lines.length - most} more`] : lines;
}

function providerSections({ facts, tests }: UsedProvider): Section[] {
  const rows = entriesOf(
    tests[0]
      ?.providers()
      .find(({ method }) => method?.facts === facts)
      ?.value(),
  );
  const lines = (rows ?? []).map(({ key, place, valueStart }) => {
    const code = place?.source.text.slice(valueStart ?? place.start, place.end).replace(/\s+/g, ' ') ?? '';
    return `${typeof key === 'string' ? JSON.stringify(key) : key} => ${code.length > 100 ? `${code.slice(0, 100)}…` : code || '…'}`;
  });
  return [
    {
      heading: rows ? counted(rows.length, 'data set') : 'Only a run can tell its data sets',
      language: 'php',
      lines: firstOf(lines, 20),
    },
    {
      heading: `Used by ${counted(tests.length, 'test')}`,
      language: 'text',
      lines: firstOf(
        tests.map(({ id }) => shortName(id)),
        20,
      ),
    },
  ];
}

function resultSections({ results, workspace }: Session, tests: Test[]): Section[] {
  const all = tests.flatMap((test) => results.of({ test }));
  if (all.length === 0) return [];
  const status = worst(all.map((result) => result.status));
  const duration = formatDuration(totalMs(all));
  const marked = (mark: string, text: string): string[] =>
    firstOf(
      text.split('\n').map((line) => mark + line),
      40,
    );
  const details = all
    .filter((result) => result.status !== 'passed')
    .map((result) => {
      const { id, dataSet } = result;
      const name = all.length > 1 || dataSet !== undefined ? [fullName(shortName(id), dataSet)] : [];
      return [...name, ...marked('', messageOf(result)), ...firstOf(diffOf(result), 60)].join('\n');
    });
  return [
    {
      heading: `${iconOf(status, workspace.projects.editorSettings)} ${status} · ${duration}`,
      language: 'diff',
      lines: firstOf(details, 5),
    },
  ];
}

function render(sections: Section[], asMarkdown: boolean): string {
  return sections
    .flatMap(({ heading, language, lines }) => {
      const code = lines.join('\n');
      if (!asMarkdown) return code ? `${heading}\n${code}` : heading;
      const fence = '`'.repeat((code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), 3));
      return [`**${heading}**`, ...(code ? [`${fence}${language}\n${code}\n${fence}`] : [])];
    })
    .join('\n\n');
}

/** On a provider or a test, where it is declared or where metadata names it. */
export function hoverAt(session: Session, path: string, offset: number): Hover | null {
  const { workspace } = session;
  const { facts: file, project } = workspace.testsIn(path);
  if (!file) return null;
  const mention = methodMentionAt(workspace, project, file, offset);
  const declared = mention
    ? namedMethods(workspace, project, mention, workspace.isIndexed).map((method) =>
        method.file.source.place(method.facts.nameSpan),
      )
    : [file.source.place({ start: offset, end: offset })];
  const found = declared.slice(0, 5).flatMap(({ source, start }): { place: Place; sections: Section[] }[] => {
    const isThere = ({ place }: { place: Place }): boolean => contains(place, start);
    const test = runnablesIn(workspace, source.path).find((one) => one.kind === 'test' && isThere(one));
    if (test) {
      const tests = test.searches && !workspace.isIndexed ? [] : test.targets().map((target) => target.test);
      return [{ place: test.place, sections: resultSections(session, tests) }];
    }
    const provider = usedProvidersIn(workspace, source.path, path).find(isThere);
    return provider ? [{ place: provider.place, sections: providerSections(provider) }] : [];
  });
  const sections = found.flatMap((one) => one.sections);
  const place = mention?.reference.place ?? found[0]?.place;
  if (!place || sections.length === 0) return null;
  const asMarkdown = session.capabilities.textDocument?.hover?.contentFormat?.includes(MarkupKind.Markdown) ?? true;
  const kind = asMarkdown ? MarkupKind.Markdown : MarkupKind.PlainText;
  return { range: rangeOf(place), contents: { kind, value: render(sections, asMarkdown) } };
}
