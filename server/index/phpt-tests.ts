import { basename, relative } from 'node:path';
import type { Source } from '../php/source';
import type { Project } from '../project/project';
import type { PhptTest } from './model';

/** A file's path from the project's root, with forward slashes, as it stands in ids. */
export function idPath(project: Project, path: string): string {
  return relative(project.root, path).replaceAll('\\', '/');
}

/** A `.phpt` file is one test, named by its path. */
export function phptTest(source: Source, project: Project, groups: string[]): PhptTest {
  const name = basename(source.path);
  return {
    kind: 'phpt',
    id: idPath(project, source.path),
    name,
    sentence: () => /^--TEST--\r?\n(.+)/m.exec(source.text)?.[1] ?? name,
    file: source.path,
    project,
    place: source.place(source.codeSpan(0)),
    extent: source.place({ start: 0, end: source.text.length }),
    parameters: [],
    groups,
    dataSets: () => [],
    dependencies: () => [],
  };
}
