// The tests as a tree, with the status of each node.

import { memoize } from '../../base/memoize';
import { isFailure } from '../../model/result';
import { headlineOf } from '../../report/failure/explanation';
import { historyOf } from '../../run/history/history';
import { invalidParams, stringsIn, wholeNumberIn } from '../arguments';
import { isFileUri } from '../connection';
import { StatusReader } from '../extensions/statuses';
import type { TreeNode, TreeRequest } from '../protocol';
import { rangeOf, type Session } from '../session';
import { type Branch, Branches, FileBranches } from './branches';
import { addressOf, keyOf, treeLocationsOf } from './keys';

/**
 * The groups that all tests of a branch share. Not worked out for a suite or namespace, since that would read all its
 * files.
 */
function groupsOf({ address, targets }: Branch): string[] | undefined {
  const [first, ...others] = address.file === undefined ? [] : targets();
  const shared = first?.test.groups.filter((group) => others.every(({ test }) => test.groups.includes(group)));
  return shared?.length ? [...new Set(shared)] : undefined;
}

/** The runner's name for a test repeats the blocks around it, which a tree shows above it. */
function withShortNames(node: TreeNode, parent?: Pick<TreeNode, 'kind' | 'id'>): TreeNode {
  const prefix = `${parent?.id} → `;
  if (parent?.kind === 'describe' && node.kind === 'test' && node.id.startsWith(prefix))
    node.name = node.id.slice(prefix.length);
  for (const child of node.children) withShortNames(child, node);
  return node;
}

class NodeBuilder {
  readonly #statusReader: StatusReader | undefined;
  /** A file's URI is slow to make, and most of its nodes have the same. */
  readonly #uriOf = memoize((path: string) => this.session.uriOf(path));

  /** `isPruned` says that the branches above files may lack some of theirs. */
  constructor(
    private readonly session: Session,
    hasStatuses: boolean,
    private readonly isPruned = false,
  ) {
    this.#statusReader = hasStatuses ? new StatusReader(session) : undefined;
  }

  /** `depth` counts this node's level too. */
  nodeOf(branch: Branch, depth = Infinity): TreeNode {
    const { address, id, name, place, extent } = branch;
    const { kind } = address;
    const isContainer = address.file === undefined;
    const isCut = depth <= 1 && (isContainer || kind === 'class' || branch.children().length > 0);
    const isPartial = this.isPruned && isContainer;
    const children = isCut ? [] : branch.children().map((child) => this.nodeOf(child, depth - 1));
    const {
      status,
      isOutdated,
      results = [],
    } = (isPartial ? undefined : this.#statusReader?.of(branch.targets())) ?? {};
    const isLeaf = !isCut && children.every((child) => child.kind === 'row' && !child.headline);
    const failure = isLeaf ? results.find((result) => isFailure(result.status)) : undefined;
    return {
      kind,
      id,
      key: keyOf(address),
      name,
      location: place && { uri: this.#uriOf(place.source.path), range: rangeOf(place) },
      range: extent && rangeOf(extent),
      groups: groupsOf(branch),
      status,
      isOutdated,
      headline: failure && headlineOf(failure),
      hasMore: isCut || isPartial || undefined,
      children,
    };
  }
}

/** The file, and the files that inherit tests from it. */
function filesAt({ workspace }: Session, path: string): string[] {
  const { templates, project } = workspace.testsIn(path);
  const takers = templates.length > 0 ? workspace.testsDependingOn(path, project) : [];
  return [path, ...takers.flatMap(({ place, file }) => (place.source.path === path ? file : []))];
}

function filesAskedFor(session: Session, { uris, hasGroups }: TreeRequest): Set<string> | undefined {
  const paths =
    uris && stringsIn('uris', uris).flatMap((uri) => (isFileUri(uri) ? filesAt(session, session.pathOf(uri)) : []));
  if (!hasGroups) return paths ? new Set(paths) : undefined;
  const tests = paths?.flatMap((path) => session.workspace.testsIn(path).tests) ?? session.workspace.allTests();
  return new Set(tests.flatMap(({ groups, file }) => (groups.length > 0 ? file : [])));
}

/** The answer to `phptest/tests`. */
export function testTree(session: Session, request: TreeRequest): TreeNode[] {
  const { key, projects, withoutStatuses } = request;
  const depth = request.depth == null ? Infinity : wholeNumberIn('depth', request.depth);
  const address = key == null ? undefined : addressOf(key);
  if (key != null && !address) throw invalidParams(`"${key}" is not the key of a node.`);
  for (const { root } of session.workspace.allProjects()) historyOf(root).sync();
  const files = filesAskedFor(session, request);
  const branches = new Branches(session, { hasProjects: Boolean(projects), files });
  const parent = key && address ? branches.find(key, address) : undefined;
  const top = address ? (parent?.children() ?? []) : branches.top();
  const builder = new NodeBuilder(session, !withoutStatuses, files !== undefined);
  const nodes = top.map((branch) => builder.nodeOf(branch, depth));
  return projects
    ? nodes.map((node) => withShortNames(node, parent && { kind: parent.address.kind, id: parent.id }))
    : nodes;
}

/** The answer to `phptest/fileTests`. */
export function fileTree(session: Session, uri: string): TreeNode | null {
  const { workspace } = session;
  const path = session.pathOf(uri);
  if (workspace.testsIn(path).tests.length === 0) return null;
  const [{ project, suite }] = treeLocationsOf(workspace, path);
  const file = workspace.testsIn(path, project);
  if (file.tests.some((test) => test.dataSets() === null)) historyOf(project.root).sync();
  return new NodeBuilder(session, true).nodeOf(new FileBranches(session, file, suite).whole());
}

/** The answer to `phptest/names`, for a plugin's completion. */
export function suitesAndGroups({ workspace }: Session): { suites: string[]; groups: string[] } {
  const suites = workspace.allProjects().flatMap(({ config }) => config?.suites.map(({ name }) => name) ?? []);
  const groups = workspace.allTests().flatMap((test) => test.groups);
  return { suites: [...new Set(suites)].sort(), groups: [...new Set(groups)].sort() };
}
