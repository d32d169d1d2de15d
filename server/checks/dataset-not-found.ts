import { inQuotesAt } from '../php/literals';
import { didYouMean } from '../project/suggest';
import type { Finding } from './finding';
import type { Subject } from './subject';
import { suggesting } from './suggestion';

/** A function, or a file that one of Pest's own requires, can declare a dataset too. */
function mayBeDeclaredElsewhere({ workspace, project, file }: Subject): boolean {
  const loaded = project.packages.slice(0, 1).flatMap((own) => own.listed('files'));
  const texts = [file.source.text, ...loaded.map((path) => workspace.files.source(path)?.text ?? '')];
  const { datasets } = workspace.testsIn(file.source.path, project);
  const declaredHere = datasets.filter(({ place }) => place.source === file.source).length;
  const written = texts.join('\n').match(/(?<![\w>$:])dataset\(/g)?.length ?? 0;
  return written > declaredHere || !file.intact || datasets.some(({ name }) => name === undefined);
}

export function datasetNotFound(subject: Subject): Finding[] {
  const { workspace, project, file, pestTests } = subject;
  const names = workspace.testsIn(file.source.path, project).datasets.flatMap(({ name }) => name ?? []);
  const missing = pestTests.flatMap(({ datasetNames }) => datasetNames).filter(({ name }) => !names.includes(name));
  if (missing.length === 0 || mayBeDeclaredElsewhere(subject)) return [];
  // In Pest 1, every test file that is loaded earlier adds to the datasets.
  const isGlobal = !project.pest?.rules.scopesDatasets;
  if (isGlobal && !subject.searches) return [];
  const others = isGlobal
    ? workspace.suiteFiles(project).flatMap((path) => workspace.testsIn(path, project).datasets)
    : [];
  return missing
    .filter(({ name }) => !others.some((other) => other.name === name))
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
