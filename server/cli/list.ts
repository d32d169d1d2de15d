import { statOf } from '../base/disk';
import { lineOf } from '../base/source';
import { filesAt, projectsAt, runsByDefault } from '../index/listing';
import type { Workspace } from '../index/workspace';
import { fullName, refusalOf, type Test } from '../model/test';
import { configError, type Project } from '../project/project';
import { defaultSuitesOf } from '../project/suites';
import { existing, Refusal, shown, workingDirectory } from './paths';

function filesOf(workspace: Workspace, paths: string[]): [string, Project][] {
  if (paths.length > 0) {
    const files = new Set(paths.flatMap((path) => filesAt(workspace, existing(path))));
    return [...files].map((path) => [path, workspace.projects.of(path)]);
  }
  return projectsAt(workspace, workingDirectory).flatMap((project) => {
    const broken = configError(project);
    if (broken) throw new Refusal(broken);
    for (const { path } of defaultSuitesOf(project).flatMap(({ entries }) => entries))
      if (!path.includes('*') && !statOf(path))
        console.error(`phptest-ls: a suite names ${shown(path)}, which does not exist.`);
    return workspace.suiteFiles(project, defaultSuitesOf(project)).map((path): [string, Project] => [path, project]);
  });
}

function asText(tests: Test[]): string {
  const names = tests.flatMap(({ id, dataSets }) => {
    const rows = dataSets() ?? [];
    return rows.length > 0 ? rows.map(({ name }) => `${fullName(id, name)}\n`) : `${id}\n`;
  });
  return names.join('');
}

/** Without the brackets of a list. */
function asJson(tests: Test[]): string {
  const entries = tests.map(({ id, place, groups, dataSets }) => ({
    id,
    file: shown(place.source.path),
    line: lineOf(place) + 1,
    groups,
    dataSets: dataSets()?.map(({ name }) => name) ?? null,
  }));
  return JSON.stringify(entries).slice(1, -1);
}

const writeSize = 1 << 16;

export function list(workspace: Workspace, paths: string[], format: string): number {
  const isJson = format === 'json';
  let pending = isJson ? '{"tests":[' : '';
  let separator = '';
  for (const [path, project] of filesOf(workspace, paths)) {
    const text = workspace.visit(path, project, (file) => {
      const refusal = refusalOf(file);
      if (refusal) console.error(`phptest-ls: ${refusal}`);
      const known = file.tests.filter((test) => test.isNamed);
      if (known.length < file.tests.length)
        console.error(`phptest-ls: ${shown(path)} has tests whose titles only a run can tell.`);
      const byGroups = workspace.frameworksOf(project).some((framework) => framework.listsOnlyRunGroups?.(project));
      const tests = paths.length === 0 && byGroups ? known.filter(runsByDefault) : known;
      return isJson ? asJson(tests) : asText(tests);
    });
    if (text === '') continue;
    pending += separator + text;
    if (isJson) separator = ',';
    if (pending.length < writeSize) continue;
    // As bytes, since text that waits for a slow reader would keep its whole file alive.
    process.stdout.write(Buffer.from(pending));
    pending = '';
  }
  process.stdout.write(isJson ? `${pending}]}\n` : pending);
  return 0;
}
