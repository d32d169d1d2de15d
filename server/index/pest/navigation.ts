// Dataset names and the titles in `depends`: where they are declared and used, and what fits where one is typed.
import { inQuotesAt } from '../../php/literals';
import { contains, type Place } from '../../php/source';
import type { Completions } from '../completion';
import type { PestTest, TestFile } from '../model';
import type { Workspace } from '../workspace';

function pestTestsOf({ tests }: TestFile): PestTest[] {
  return tests.filter((test) => test.kind === 'pest');
}

/** Each name that a file's tests use, with the place that declares it. */
function linksIn(file: TestFile): { use: Place; declaration: Place | undefined }[] {
  const tests = pestTestsOf(file);
  return tests.flatMap(({ datasetNames, dependsOn, prefix }) => [
    ...datasetNames.map(({ name, place }) => ({
      use: place,
      declaration: file.datasets.find((dataset) => dataset.name === name)?.place,
    })),
    ...dependsOn.map(({ name, place }) => ({
      use: place,
      declaration: tests.find(({ title }) => title === prefix + name)?.titlePlace,
    })),
  ]);
}

export function pestDefinitionAt(file: TestFile, offset: number): Place | undefined {
  return linksIn(file).find(({ use }) => contains(use, offset))?.declaration;
}

export function pestReferencesAt(
  workspace: Workspace,
  file: TestFile,
  offset: number,
): { declarations: Place[]; uses: Place[] } | undefined {
  const own = [...file.datasets.map(({ place }) => place), ...pestTestsOf(file).map(({ titlePlace }) => titlePlace)];
  const declared =
    pestDefinitionAt(file, offset) ?? own.find((place) => place.source.path === file.path && contains(place, offset));
  if (!declared) return undefined;
  const paths = new Set([file.path, ...workspace.suiteFiles(file.project)]);
  const uses = [...paths]
    .flatMap((path) => linksIn(workspace.testsIn(path, file.project)))
    .filter(
      ({ declaration }) => declaration?.source.path === declared.source.path && declaration.start === declared.start,
    );
  // What a `describe` is given counts once, though each of its tests has it.
  const distinct = new Map(uses.map(({ use }) => [`${use.source.path} ${use.start}`, use]));
  return { declarations: [declared], uses: [...distinct.values()] };
}

/** The text is half-typed, so the line is read, not the syntax. */
export function pestCompletionsAt(file: TestFile, offset: number): Completions | undefined {
  const source = file.project.pest && file.facts?.source;
  if (!source) return undefined;
  const line = source.lineSpan(source.lineAt(offset));
  const before = source.text.slice(Math.max(line.start, offset - 500), offset);
  const [, link, quote = '', typed = ''] =
    /->(with|depends)\((?:'[^']*', *|"[^"]*", *)*(['"])([^'"]*)$/.exec(before) ?? [];
  if (!link) return undefined;
  const tests = pestTestsOf(file);
  const own = tests.findLast(({ extent }) => contains(extent, offset));
  const prefix = own?.prefix ?? '';
  const names =
    link === 'with'
      ? file.datasets.flatMap(({ name }) => name ?? [])
      : tests.flatMap((test) =>
          test !== own && test.prefix === prefix && test.title ? test.title.slice(prefix.length) : [],
        );
  const closer = source.text.slice(offset, line.end).indexOf(quote);
  const place = source.place({ start: offset - typed.length, end: offset + Math.max(closer, 0) });
  return {
    place,
    kind: 'text',
    items: [...new Set(names)].map((label) => ({ label, text: inQuotesAt(place, label) })),
  };
}
