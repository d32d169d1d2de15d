import { diagnose } from '../checks/diagnose';
import { filesAt, projectsAt } from '../index/listing';
import type { Workspace } from '../index/workspace';
import { existing, shown, workingDirectory } from './paths';

function githubText(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}

export function check(workspace: Workspace, paths: string[], format: string): number {
  const projects = paths.length > 0 ? [] : projectsAt(workspace, workingDirectory);
  const files = [
    ...projects.flatMap((project) => workspace.suiteFiles(project)),
    ...paths.flatMap((path) => filesAt(workspace, existing(path))),
  ];
  // Inherited tests are written in files that no suite names.
  const inherited =
    paths.length > 0
      ? []
      : files.flatMap((path) => workspace.testsIn(path).tests.map(({ place }) => place.source.path));
  const configs = [...projects, ...files.map((path) => workspace.projects.of(path))].flatMap(({ problems }) =>
    problems.map(({ path }) => path),
  );
  const diagnostics = [...new Set([...configs, ...files, ...inherited])]
    .flatMap((path) => diagnose(workspace, path))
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
  return diagnostics.some(({ severity }) => severity === 'error') ? 1 : 0;
}
