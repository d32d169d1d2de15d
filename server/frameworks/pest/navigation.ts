// Definitions, references and completion for dataset names, and for the titles in `depends`.

import { contains, type Place } from '../../base/source';
import type { Workspace } from '../../index/workspace';
import type { Completions } from '../../model/completions';
import type { References } from '../../model/navigation';
import type { TestFile } from '../../model/test';
import { inQuotesAt } from '../../php/syntax/literals';
import type { PestFile } from './discovery';
import { pestFileOf } from './discovery';

/** Each name that a file's tests use, with the place that declares it. */
function linksIn({ tests, datasets }: PestFile): { use: Place; declaration: Place | undefined }[] {
  return tests.flatMap(({ datasetNames, dependsOn, prefix }) => [
    ...datasetNames.map(({ name, place }) => ({
      use: place,
      declaration: datasets.find((dataset) => dataset.name === name)?.place,
    })),
    ...dependsOn.map(({ name, place }) => ({
      use: place,
      declaration: tests.find(({ title }) => title === prefix + name)?.titlePlace,
    })),
  ]);
}

export function pestDefinitionsAt(workspace: Workspace, file: TestFile, offset: number): Place[] | undefined {
  const declaration = linksIn(pestFileOf(workspace, file)).find(({ use }) => contains(use, offset))?.declaration;
  return declaration && [declaration];
}

export function pestReferencesAt(workspace: Workspace, file: TestFile, offset: number): References | undefined {
  const { tests, datasets } = pestFileOf(workspace, file);
  const own = [...datasets.map(({ place }) => place), ...tests.map(({ titlePlace }) => titlePlace)];
  const declared =
    pestDefinitionsAt(workspace, file, offset)?.[0] ??
    own.find((place) => place.source.path === file.path && contains(place, offset));
  if (!declared) return undefined;
  const paths = new Set([file.path, ...workspace.suiteFiles(file.project)]);
  const uses = [...paths]
    .flatMap((path) => linksIn(pestFileOf(workspace, { path, project: file.project })))
    .filter(
      ({ declaration }) => declaration?.source.path === declared.source.path && declaration.start === declared.start,
    );
  // A name that is passed to `describe` counts once, although each test in the block inherits it.
  const distinct = new Map(uses.map(({ use }) => [`${use.source.path} ${use.start}`, use]));
  return { declarations: [declared], uses: [...distinct.values()] };
}

/** The code is usually incomplete while the user types, so this reads the line as text and not the syntax tree. */
export function pestCompletionsAt(workspace: Workspace, file: TestFile, offset: number): Completions | undefined {
  const source = file.facts?.source;
  if (!source) return undefined;
  const line = source.lineSpan(source.lineAt(offset));
  const before = source.text.slice(Math.max(line.start, offset - 500), offset);
  const [, link, quote = '', typed = ''] =
    /->(with|depends)\((?:'[^']*', *|"[^"]*", *)*(['"])([^'"]*)$/.exec(before) ?? [];
  if (!link) return undefined;
  const { tests, datasets } = pestFileOf(workspace, file);
  const own = tests.findLast(({ extent }) => contains(extent, offset));
  const prefix = own?.prefix ?? '';
  const names =
    link === 'with'
      ? datasets.flatMap(({ name }) => name ?? [])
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
