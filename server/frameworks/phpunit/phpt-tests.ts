import { basename } from 'node:path';
import type { Source } from '../../base/source';
import type { Test } from '../../model/test';
import { idPath } from '../../project/id-path';
import type { Project } from '../../project/project';

/** A `.phpt` file is one test, named by its path. */
export function phptTest(source: Source, project: Project, groups: string[]): Test {
  const name = basename(source.path);
  return {
    kind: 'phpt',
    id: idPath(project, source.path),
    name,
    isNamed: true,
    isUncertain: false,
    isOnly: false,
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
