import { defaultSuiteTests, filesAt, projectsAt, runsByDefault } from '../index/listing';
import { refusalOf, type Test } from '../index/model';
import type { Workspace } from '../index/workspace';
import { lineOf } from '../php/source';
import { defaultSuitesOf } from '../project/suites';
import { existing, Refusal, shown, workingDirectory } from './paths';

function wholeProject(workspace: Workspace): Test[] {
  return projectsAt(workspace, workingDirectory).flatMap((project) => {
    const broken = project.problems.find(({ severity }) => severity === 'error');
    if (broken) throw new Refusal(`${shown(broken.path)}, line ${broken.line}: ${broken.message}`);
    return defaultSuiteTests(workspace, project).filter(
      (test) => !project.rules.listsOnlyRunGroups || runsByDefault(test),
    );
  });
}

export function list(workspace: Workspace, paths: string[], format: string): number {
  const files = new Set(paths.flatMap((path) => filesAt(workspace, existing(path))));
  const found =
    paths.length > 0 ? [...files].flatMap((path) => workspace.testsIn(path).tests) : wholeProject(workspace);
  const read =
    paths.length > 0
      ? [...files].map((path) => workspace.testsIn(path))
      : projectsAt(workspace, workingDirectory).flatMap((project) =>
          workspace.suiteFiles(project, defaultSuitesOf(project)).map((path) => workspace.testsIn(path, project)),
        );
  for (const refusal of read.flatMap((file) => refusalOf(file) ?? [])) console.error(`phptest-ls: ${refusal}`);
  const names = new Map<string, string>();
  const tests = found.map(({ id, place, groups, dataSets }) => {
    const file = names.get(place.source.path) ?? shown(place.source.path);
    names.set(place.source.path, file);
    return { id, file, line: lineOf(place) + 1, groups, dataSets: dataSets()?.map(({ name }) => name) ?? null };
  });
  const lines = (): string[] =>
    tests.flatMap(({ id, dataSets }) =>
      dataSets?.length ? dataSets.map((name) => `${id} with data set ${name}\n`) : `${id}\n`,
    );
  process.stdout.write(format === 'json' ? `${JSON.stringify({ tests })}\n` : lines().join(''));
  return 0;
}
