// The server's tree as test items. A node's children are loaded when it is expanded, its file is opened, or it runs.

import { createHash } from 'node:crypto';
import { type TestController, type TestItem, type TestRunRequest, TestTag, Uri, workspace } from 'vscode';
import type { Selection, TestReference, TreeNode, TreeRequest } from '../../../server/lsp/protocol';
import type { Server } from './server';

/** The kinds of node that hold several files. */
const containers: TreeNode['kind'][] = ['project', 'suite', 'namespace'];

interface Known {
  key: string;
  isContainer: boolean;
  /** Whether it has all its children. */
  isLoaded: boolean;
}

/** VS Code draws `$(name)` in a label as an icon. */
function labelOf({ name }: TreeNode): string {
  return name.replaceAll('$(', '$\u200b(');
}

const normalised = (uri: string): string => Uri.parse(uri).toString();

export class TestTree {
  readonly #items = new Map<string, TestItem>();
  readonly #known = new WeakMap<TestItem, Known>();

  constructor(
    private readonly controller: TestController,
    private readonly server: Server,
  ) {}

  /** The items that show a test: one for each suite that holds it. Empty until its file is loaded. */
  itemsOf({ keys = [] }: TestReference): TestItem[] {
    return keys.flatMap((key) => this.#items.get(key) ?? []);
  }

  keysOf(items: readonly TestItem[]): string[] {
    return items.flatMap((item) => this.#known.get(item)?.key ?? []);
  }

  selectionOf({ include, exclude }: Pick<TestRunRequest, 'include' | 'exclude'>): Selection {
    return { keys: include && this.keysOf(include), exclude: exclude?.length ? this.keysOf(exclude) : undefined };
  }

  get projects(): TestItem[] {
    return this.#childrenOf(undefined);
  }

  /** Loads the children of an item, or the projects. */
  async expand(item: TestItem | undefined): Promise<void> {
    const known = item && this.#known.get(item);
    const depth = !known || known.isContainer ? 1 : undefined;
    const nodes = await this.#ask({ key: known?.key, depth });
    if (!known || this.#items.get(known.key) === item) this.#merge(item, nodes, true);
  }

  /** Loads all that is in some files, and removes what is no longer there. */
  async loadFiles(uris: readonly string[]): Promise<void> {
    if (uris.length === 0) return;
    const nodes = await this.#ask({ uris: [...uris] });
    const present = new Set<TestItem>();
    this.#merge(undefined, nodes, false, present);
    const files = new Set(uris.map(normalised));
    for (const item of this.#outermostInFiles())
      if (files.has(String(item.uri)) && !present.has(item)) this.#removeWithEmptyParents(item);
  }

  async loadFilesOf(tests: readonly TestReference[]): Promise<void> {
    const missing = tests.filter(({ keys = [] }) => keys.some((key) => !this.#items.has(key)));
    await this.loadFiles([...new Set(missing.flatMap(({ uri }) => uri ?? []))]);
  }

  /** VS Code's filter sees only the items that are loaded, and so a tag would find nothing without this. */
  async loadGroups(): Promise<void> {
    this.#merge(undefined, await this.#ask({ hasGroups: true }), false);
  }

  async loadAll(): Promise<void> {
    this.#merge(undefined, await this.#ask({}), true);
  }

  /** Updates the loaded items. With `changed`, only those files are checked. */
  async update(changed?: readonly string[]): Promise<void> {
    const loaded = this.#outermostInFiles().flatMap((item) =>
      this.#known.get(item)?.isLoaded ? String(item.uri) : [],
    );
    const open = workspace.textDocuments.flatMap(({ uri, languageId }) =>
      uri.scheme === 'file' && languageId === 'php' ? String(uri) : [],
    );
    const shown = new Set([...loaded, ...open]);
    const expanded = this.#containersBelow(undefined).filter((item) => this.#known.get(item)?.isLoaded);
    await Promise.all([
      ...[undefined, ...expanded].map((item) => this.expand(item)),
      this.loadFiles(changed?.filter((uri) => shown.has(normalised(uri))) ?? [...shown]),
    ]);
  }

  #ask(request: TreeRequest): Promise<TreeNode[]> {
    return this.server.request('phptest/tests', { ...request, projects: true, withoutStatuses: true });
  }

  #childrenOf(parent: TestItem | undefined): TestItem[] {
    return [...(parent?.children ?? this.controller.items)].map(([, item]) => item);
  }

  #containersBelow(parent: TestItem | undefined): TestItem[] {
    const own = this.#childrenOf(parent).filter((item) => this.#known.get(item)?.isContainer);
    return [...own, ...own.flatMap((item) => this.#containersBelow(item))];
  }

  /** Classes, Pest's files and `.phpt` tests. */
  #outermostInFiles(): TestItem[] {
    return this.#containersBelow(undefined)
      .flatMap((container) => this.#childrenOf(container))
      .filter((item) => !this.#known.get(item)?.isContainer);
  }

  /** `isAll` says that the parent has no other children. `merged` collects the items of the nodes. */
  #merge(parent: TestItem | undefined, nodes: TreeNode[], isAll: boolean, merged?: Set<TestItem>): void {
    const items = new Set(nodes.map((node) => this.#itemFor(parent, node, merged)));
    if (!isAll) return;
    for (const item of this.#childrenOf(parent)) if (!items.has(item)) this.#remove(item);
    const known = parent && this.#known.get(parent);
    if (known) known.isLoaded = true;
  }

  #itemFor(parent: TestItem | undefined, node: TreeNode, merged?: Set<TestItem>): TestItem {
    const { protocol2CodeConverter: convert } = this.server.client;
    const uri = node.location && Uri.parse(node.location.uri);
    const before = this.#items.get(node.key);
    // An item's URI and parent cannot be changed.
    const isSame = before && String(before.uri) === String(uri) && before.parent === parent;
    if (before && !isSame) this.#remove(before);
    const item = isSame ? before : this.#create(node, uri);
    item.label = labelOf(node);
    // The gutter's icon goes on the range's first line, which is to be that of the name and not of a doc comment.
    item.range =
      node.location &&
      convert.asRange({ start: node.location.range.start, end: (node.range ?? node.location.range).end });
    item.tags = (node.groups ?? []).map((group) => new TestTag(group));
    item.canResolveChildren ||= node.hasMore === true;
    this.#merge(item, node.children, !node.hasMore, merged);
    if (!isSame) (parent?.children ?? this.controller.items).add(item);
    merged?.add(item);
    return item;
  }

  #create(node: TreeNode, uri: Uri | undefined): TestItem {
    const { key, kind } = node;
    // VS Code names an item by the ids of all its ancestors in each message, so long ones make a large tree slow.
    const id = createHash('sha1').update(key).digest('base64url').slice(0, 12);
    const item = this.controller.createTestItem(id, labelOf(node), uri);
    this.#items.set(key, item);
    this.#known.set(item, { key, isContainer: containers.includes(kind), isLoaded: false });
    return item;
  }

  #forget(item: TestItem): void {
    for (const key of this.keysOf([item])) this.#items.delete(key);
    for (const child of this.#childrenOf(item)) this.#forget(child);
  }

  #remove(item: TestItem): void {
    this.#forget(item);
    (item.parent?.children ?? this.controller.items).delete(item.id);
  }

  /** A namespace exists only through its classes. One that is partly loaded comes back when its suite is listed. */
  #removeWithEmptyParents(item: TestItem): void {
    const { parent } = item;
    this.#remove(item);
    const holder = parent?.parent && this.#known.get(parent.parent);
    if (parent?.children.size === 0 && holder && !holder.isLoaded) this.#removeWithEmptyParents(parent);
  }
}
