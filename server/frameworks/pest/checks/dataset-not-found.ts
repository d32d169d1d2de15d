import { didYouMean } from '../../../base/text/suggest';
import type { Finding } from '../../../model/finding';
import { suggesting } from '../../../model/suggestion';
import { inQuotesAt } from '../../../php/syntax/literals';
import { pestFileOf } from '../discovery';
import type { PestCheckContext } from './context';

/** Whether a dataset could be declared where we do not look: in a function, or in a file that Pest.php requires. */
function mayBeDeclaredElsewhere({ workspace, project, file, datasets }: PestCheckContext): boolean {
  const loaded = project.packages.slice(0, 1).flatMap((own) => own.listed('files'));
  const texts = [file.source.text, ...loaded.map((path) => workspace.files.source(path)?.text ?? '')];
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
