import type { Location } from 'vscode-languageserver/node';
import type { Block } from '../index/model';
import { namespaceOf } from '../php/names';
import { suitesOf } from '../project/suites';
import type { Session } from './session';

interface TreeNode {
  kind: 'suite' | 'namespace' | 'class' | 'describe' | 'test' | 'row';
  id: string;
  name: string;
  location?: Location;
  children: TreeNode[];
}

/** The answer to `phptest/tests`. Rows that only a run can tell are taken from the last one. */
export function testTree(session: Session): TreeNode[] {
  const { workspace, results } = session;
  const testNodes = (tests: Block['tests']): TreeNode[] =>
    tests.map((test) => {
      const rows =
        test.dataSets() ??
        results.of({ test }).flatMap(({ dataSet }) => (dataSet ? [{ name: dataSet, place: undefined }] : []));
      const children = rows.map(
        ({ name, place }): TreeNode => ({
          kind: 'row',
          id: `${test.id} with data set ${name}`,
          name,
          location: place && session.locationOf(place),
          children: [],
        }),
      );
      return { kind: 'test', id: test.id, name: test.name, location: session.locationOf(test.place), children };
    });
  return workspace.allProjects().flatMap((project) =>
    suitesOf(project).map((suite): TreeNode => {
      const namespaces = new Map<string, TreeNode>();
      const loose: TreeNode[] = [];
      for (const path of workspace.suiteFiles(project, [suite])) {
        const { blocks, tests } = workspace.testsIn(path, project);
        if (blocks.length === 0) loose.push(...testNodes(tests));
        for (const { kind, id, name, place, tests: held } of blocks) {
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
