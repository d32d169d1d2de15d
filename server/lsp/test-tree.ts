// The tests as a tree, with how each node stands.

import type { Place } from '../base/source';
import { isFailure } from '../model/result';
import type { Block, Target, Test, TestFile } from '../model/test';
import { namespaceOf } from '../php/names';
import type { Suite } from '../project/configuration';
import { idPath } from '../project/id-path';
import type { Project } from '../project/project';
import { suitesOf } from '../project/suites';
import { headlineOf } from '../report/failure/explanation';
import { historyOf } from '../run/results/history';
import { referenceTo, type TreeNode } from './protocol';
import { rangeOf, type Session } from './session';
import { Standings } from './statuses';

type NodeHead = Pick<TreeNode, 'kind' | 'id' | 'name'> & { place?: Place; extent?: Place };

const whole = (test: Test): Target => ({ test });

class TreeBuilder {
  readonly #standings: Standings;
  /** By path. A file's URI is slow to make, and most of its nodes have the same. */
  readonly #uris = new Map<string, string>();

  constructor(private readonly session: Session) {
    this.#standings = new Standings(session);
  }

  #uriOf(path: string): string {
    const uri = this.#uris.get(path) ?? this.session.uriOf(path);
    this.#uris.set(path, uri);
    return uri;
  }

  #node({ kind, id, name, place, extent }: NodeHead, targets: Target[], children: TreeNode[]): TreeNode {
    const { status, isOutdated, results } = this.#standings.of(targets);
    const isLeaf = children.every((child) => child.kind === 'row' && !child.headline);
    const failure = isLeaf ? results.find((result) => isFailure(result.status)) : undefined;
    const location = place && { uri: this.#uriOf(place.source.path), range: rangeOf(place) };
    const range = extent && rangeOf(extent);
    return { kind, id, name, location, range, status, isOutdated, headline: failure && headlineOf(failure), children };
  }

  /** Data sets that only a run can tell are taken from the last one. */
  #testNode(test: Test): TreeNode {
    const dataSets =
      test.dataSets() ??
      historyOf(test.project.root)
        .dataSetsOf(test)
        .map((name) => ({ name, place: undefined }));
    const children = dataSets.map(({ name, place }) => {
      const id = referenceTo({ id: test.id, dataSet: name, testFile: test.file }).nodeId;
      return this.#node({ kind: 'row', id, name, place, extent: place }, [{ test, dataSet: name }], []);
    });
    const { id, name, place, extent } = test;
    return this.#node({ kind: 'test', id, name, place, extent }, [whole(test)], children);
  }

  /** `blocks` are those among the tests, each before the blocks inside it. */
  #nodesOf(tests: Test[], blocks: Block[]): TreeNode[] {
    const holds = (block: Block, other: Block): boolean =>
      block.extent.start < other.extent.start && other.extent.end <= block.extent.end;
    const outer = blocks.filter((block) => !blocks.some((other) => holds(other, block)));
    const inBlocks = new Set(outer.flatMap((block) => block.tests));
    const nested = outer.map((block) => {
      const inner = blocks.filter((other) => holds(block, other));
      return this.#node(block, block.tests.map(whole), this.#nodesOf(block.tests, inner));
    });
    return [...tests.filter((test) => !inBlocks.has(test)).map((test) => this.#testNode(test)), ...nested];
  }

  fileNode({ path, project, tests, blocks }: TestFile): TreeNode {
    const source = this.session.workspace.files.source(path);
    const id = idPath(project, path);
    const [place, extent] = [source?.codeSpan(0), source && { start: 0, end: source.text.length }].map(
      (span) => span && source?.place(span),
    );
    return this.#node({ kind: 'file', id, name: id, place, extent }, tests.map(whole), this.#nodesOf(tests, blocks));
  }

  /** Classes are grouped by namespace, and the tests that are calls by file. */
  suiteNode(project: Project, suite: Suite): TreeNode {
    const { workspace } = this.session;
    const files = workspace.suiteFiles(project, [suite]).map((path) => workspace.testsIn(path, project));
    const namespaces = new Map<string, Block[]>();
    for (const block of files.flatMap(({ blocks }) => blocks).filter(({ kind }) => kind === 'class')) {
      const classes = namespaces.get(namespaceOf(block.id)) ?? [];
      classes.push(block);
      namespaces.set(namespaceOf(block.id), classes);
    }
    const grouped = [...namespaces].map(([id, classes]) =>
      this.#node(
        { kind: 'namespace', id, name: id },
        classes.flatMap(({ tests }) => tests.map(whole)),
        classes.flatMap((block) => this.#nodesOf(block.tests, [block])),
      ),
    );
    const loose = files.flatMap((file) => {
      const calls = file.tests.filter(({ kind }) => kind === 'call');
      const blocks = file.blocks.filter(({ kind }) => kind === 'describe');
      const phpt = file.tests.filter(({ kind }) => kind === 'phpt').map((test) => this.#testNode(test));
      return calls.length > 0 ? [this.fileNode({ ...file, tests: calls, blocks })] : phpt;
    });
    const targets = files.flatMap(({ tests }) => tests.map(whole));
    return this.#node({ kind: 'suite', id: suite.name, name: suite.name }, targets, [...grouped, ...loose]);
  }
}

/** The answer to `phptest/tests`. */
export function testTree(session: Session): TreeNode[] {
  const builder = new TreeBuilder(session);
  return session.workspace.allProjects().flatMap((project) => {
    historyOf(project.root).sync();
    return suitesOf(project).map((suite) => builder.suiteNode(project, suite));
  });
}

/** The answer to `phptest/fileTests`. */
export function fileTree(session: Session, uri: string): TreeNode | null {
  const file = session.workspace.testsIn(session.pathOf(uri));
  if (file.tests.length === 0) return null;
  if (file.tests.some((test) => test.dataSets() === null)) historyOf(file.project.root).sync();
  return new TreeBuilder(session).fileNode(file);
}

/** The answer to `phptest/names`, for a plugin's completion. */
export function suitesAndGroups({ workspace }: Session): { suites: string[]; groups: string[] } {
  const suites = workspace.allProjects().flatMap(({ config }) => config?.suites.map(({ name }) => name) ?? []);
  const groups = workspace.allTests().flatMap((test) => test.groups);
  return { suites: [...new Set(suites)].sort(), groups: [...new Set(groups)].sort() };
}
