import { join } from 'node:path';
import { didYouMean } from '../../../base/text/suggest';
import { pathsIncludedBy } from '../../../index/class-finder';
import type { Finding } from '../../../model/finding';
import { suggesting } from '../../../model/suggestion';
import type { FileFacts } from '../../../php/syntax/facts';
import { inQuotesAt } from '../../../php/syntax/literals';
import { bareCodeOf } from '../../../php/syntax/scanning/bare-code';
import { pestFileOf } from '../discovery';
import { pestOf } from '../project';
import type { PestCheckContext } from './context';

const inclusion = /(?<![\w>$:])(?:require|include)(?:_once)?\b/gi;

/** The files that Pest.php and the test file require, directly or not. Undefined if a path is computed. */
function requiredFiles({ workspace, project, file }: PestCheckContext): FileFacts[] | undefined {
  const setUp = workspace.files.facts(join(pestOf(project)?.testsFolder ?? project.root, 'Pest.php'));
  const loaded = new Set(setUp ? [file, setUp] : [file]);
  // Iterating over a Set also visits the items that are added during the loop.
  for (const facts of loaded) {
    const paths = pathsIncludedBy(facts);
    // In a test file, the other uses of `require` load data inside a test or a dataset.
    if (facts !== file && paths.length < (bareCodeOf(facts).text.match(inclusion)?.length ?? 0)) return undefined;
    for (const path of paths) {
      const required = path.endsWith('autoload.php') ? undefined : workspace.files.facts(path);
      if (required) loaded.add(required);
    }
  }
  return [...loaded].filter((facts) => facts !== file && facts !== setUp);
}

/** Whether a dataset could be declared where we do not look: in a function, or in a file that is required. */
function mayBeDeclaredElsewhere(context: PestCheckContext): boolean {
  const { workspace, project, file, datasets } = context;
  const required = requiredFiles(context);
  if (!required) return true;
  const loaded = project.packages.slice(0, 1).flatMap((own) => own.listed('files'));
  const texts = [
    ...[file, ...required].map(({ source }) => source.text),
    ...loaded.map((path) => workspace.files.source(path)?.text ?? ''),
  ];
  const declaredHere = datasets.filter(({ place }) => place.source === file.source).length;
  const written = texts.join('\n').match(/(?<![\w>$:])dataset\(/g)?.length ?? 0;
  return written > declaredHere || !file.intact || datasets.some(({ name }) => name === undefined);
}

function namesInAllFiles({ workspace, project }: PestCheckContext): ReadonlySet<string | undefined> {
  return workspace.memo.getLasting(`pest dataset names ${project.root}`, () => {
    const datasets = workspace.suiteFiles(project).flatMap((path) => pestFileOf(workspace, { path, project }).datasets);
    return new Set(datasets.map(({ name }) => name));
  });
}

export function datasetNotFound(context: PestCheckContext): Finding[] {
  const { rules, tests, datasets } = context;
  const names = datasets.flatMap(({ name }) => name ?? []);
  const missing = tests.flatMap(({ datasetNames }) => datasetNames).filter(({ name }) => !names.includes(name));
  if (missing.length === 0 || mayBeDeclaredElsewhere(context)) return [];
  // In Pest 1, every test file that is loaded earlier adds to the datasets.
  const isGlobal = !rules.scopesDatasets;
  if (isGlobal && !context.searches) return [];
  const others = isGlobal ? namesInAllFiles(context) : undefined;
  return missing
    .filter(({ name }) => !others?.has(name))
    .map(({ name, place }) => {
      const meant = didYouMean(name, names);
      const message = `No dataset "${name}" is visible from this file.`;
      return {
        code: 'dataset-not-found',
        severity: 'error',
        ...suggesting(place, message, meant, meant && inQuotesAt(place, meant)),
      };
    });
}
