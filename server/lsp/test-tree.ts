import type { Location } from 'vscode-languageserver/node';
import { type Block, fullName } from '../model/test';
import { namespaceOf } from '../php/names';
import { idPath } from '../project/id-path';
import { suitesOf } from '../project/suites';
import { historyOf } from '../run/results/history';
import type { Session } from './session';

interface TreeNode {
  kind: 'suite' | 'namespace' | 'file' | 'class' | 'describe' | 'test' | 'row';
  id: string;
  name: string;
  location?: Location;
  children: TreeNode[];
}

/** The answer to `phptest/tests`. Rows that only a run can tell are taken from the last one. */
export function testTree(session: Session): TreeNode[] {
  const { workspace } = session;
  const testNodes = (tests: Block['tests']): TreeNode[] =>
    tests.map((test) => {
      const rows =
        test.dataSets() ??
        historyOf(test.project.root)
          .dataSetsOf(test)
          .map((name) => ({ name, place: undefined }));
      const children = rows.map(
        ({ name, place }): TreeNode => ({
          kind: 'row',
          id: fullName(test.id, name),
          name,
          location: place && session.locationOf(place),
          children: [],
        }),
      );
      return { kind: 'test', id: test.id, name: test.name, location: session.locationOf(test.place), children };
    });
  /** `blocks` are those among the tests, each before the blocks inside it. */
  const blockNodes = (tests: Block['tests'], blocks: Block[]): TreeNode[] => {
    const holds = (block: Block, other: Block): boolean =>
      block.extent.start < other.extent.start && other.tests.every((test) => block.tests.includes(test));
    const outer = blocks.filter((block) => !blocks.some((other) => holds(other, block)));
    const nested = outer.map((block): TreeNode => {
      const { kind, id, name, place, tests: held } = block;
      const inner = blocks.filter((other) => holds(block, other));
      return { kind, id, name, location: session.locationOf(place), children: blockNodes(held, inner) };
    });
    return [...testNodes(tests.filter((test) => !outer.some((block) => block.tests.includes(test)))), ...nested];
  };
  for (const { root } of workspace.allProjects()) historyOf(root).sync();
  return workspace.allProjects().flatMap((project) =>
    suitesOf(project).map((suite): TreeNode => {
      const namespaces = new Map<string, TreeNode>();
      const loose: TreeNode[] = [];
      for (const path of workspace.suiteFiles(project, [suite])) {
        const { blocks, tests } = workspace.testsIn(path, project);
        loose.push(...testNodes(tests.filter(({ kind }) => kind === 'phpt')));
        const calls = tests.filter(({ kind }) => kind === 'call');
        const file = idPath(project, path);
        const described = blocks.filter(({ kind }) => kind === 'describe');
        if (calls.length > 0)
          loose.push({ kind: 'file', id: file, name: file, children: blockNodes(calls, described) });
        for (const { kind, id, name, place, tests: held } of blocks.filter((block) => block.kind === 'class')) {
          const namespace = namespaceOf(id);
          const parent = namespaces.get(namespace) ?? {
            kind: 'namespace',
            id: namespace,
            name: namespace,
            children: [],
          };
          namespaces.set(namespace, parent);
          parent.children.push({ kind, id, name, location: session.locationOf(place), children: testNodes(held) });
        }
      }
      return { kind: 'suite', id: suite.name, name: suite.name, children: [...namespaces.values(), ...loose] };
    }),
  );
}

/** The answer to `phptest/names`, for a plugin's completion. */
export function suitesAndGroups({ workspace }: Session): { suites: string[]; groups: string[] } {
  const suites = workspace.allProjects().flatMap(({ config }) => config?.suites.map(({ name }) => name) ?? []);
  const groups = workspace.allTests().flatMap((test) => test.groups);
  return { suites: [...new Set(suites)].sort(), groups: [...new Set(groups)].sort() };
}
