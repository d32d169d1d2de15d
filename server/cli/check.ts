import { diagnose } from '../checks/diagnose';
import { isInVendor } from '../features/project-code';
import { filesAt, projectsAt } from '../index/listing';
import type { Workspace } from '../index/workspace';
import { refusalOf } from '../model/test';
import type { Project } from '../project/project';
import { existing, shown, workingDirectory } from './paths';

function githubText(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}

/** Each file with the project that it is read under: for a whole project, the one whose suite holds it. */
function filesToCheck(workspace: Workspace, paths: string[]): Map<string, Project> {
  const projects = paths.length > 0 ? [] : projectsAt(workspace, workingDirectory);
  const files = new Map([
    ...projects.flatMap((project) => workspace.suiteFiles(project).map((path) => [path, project] as const)),
    ...paths
      .flatMap((path) => filesAt(workspace, existing(path)))
      .map((path) => [path, workspace.projects.of(path)] as const),
  ]);
  // Inherited tests are written in files that no suite names.
  for (const [path, project] of paths.length > 0 ? [] : [...files]) {
    for (const { place } of workspace.testsIn(path, project).tests) {
      const written = place.source.path;
      if (!files.has(written) && !isInVendor(project, written)) files.set(written, project);
    }
  }
  const configs = [...new Set([...projects, ...files.values()])].flatMap((project) =>
    project.problems.map(({ path }) => [path, project] as const),
  );
  return new Map([...configs, ...files]);
}

export function check(workspace: Workspace, paths: string[], format: string): number {
  const files = [...filesToCheck(workspace, paths)];
  const refusals = files.flatMap(
    ([path, project]) => (path.endsWith('.php') && refusalOf(workspace.testsIn(path, project))) || [],
  );
  for (const refusal of refusals) console.error(`phptest-ls: ${refusal}`);
  const diagnostics = files
    .flatMap(([path, project]) => diagnose(workspace, path, project, true))
    .map(({ place, severity, code, message }) => {
      const { line, character } = place.source.positionAt(place.start);
      return { file: shown(place.source.path), line: line + 1, column: character + 1, severity, code, message };
    });
  const lines = diagnostics.map(({ file, line, column, severity, code, message }) => {
    if (format === 'text') return `${file}:${line}:${column}: ${severity}: ${message} [${code}]\n`;
    const level = severity === 'error' || severity === 'warning' ? severity : 'notice';
    return `::${level} file=${githubText(file, /[%\r\n:,]/g)},line=${line},col=${column},title=${code}::${githubText(message, /[%\r\n]/g)}\n`;
  });
  process.stdout.write(format === 'json' ? `${JSON.stringify({ diagnostics })}\n` : lines.join(''));
  return diagnostics.some(({ severity }) => severity === 'error') ? 1 : refusals.length > 0 ? 2 : 0;
}
