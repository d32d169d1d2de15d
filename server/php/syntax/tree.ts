// The only file that touches tree-sitter. Its trees live in WASM memory, which is not collected, so a tree
// exists only during `withSyntax`.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Language, type Node, Parser } from 'web-tree-sitter';
import type { Source, Span } from '../../base/source';
import { limits } from '../limits';
import type { Skeleton } from './scanning/skeleton';

/** Node has this global, and its type declarations leave it out. */
declare const WebAssembly: { Module: new (bytes: Buffer) => object };

let grammarPath: string | undefined;
let loadedParser: Parser | undefined;

/**
 * Must finish before any file is read. The build puts both files beside the bundles. The quick parser reads most files
 * alone, so the grammar is compiled only when a file needs it.
 */
export async function loadGrammar(
  wasm = { runtime: join(__dirname, 'web-tree-sitter.wasm'), grammar: join(__dirname, 'tree-sitter-php_only.wasm') },
): Promise<void> {
  if (grammarPath) return;
  await Parser.init({ wasmBinary: readFileSync(wasm.runtime) });
  grammarPath = wasm.grammar;
}

function phpParser(): Parser {
  if (!grammarPath) throw new Error('The PHP grammar is not loaded');
  loadedParser ??= new Parser().setLanguage(Language.loadSync(new WebAssembly.Module(readFileSync(grammarPath))));
  return loadedParser;
}

/** A syntax node, with offsets in the source and not in the skeleton that was parsed. */
export class Syntax implements Span {
  readonly type: string;
  #children: Syntax[] | undefined;
  #end = -1;

  constructor(
    private readonly node: Node,
    readonly source: Source,
    private readonly skeleton: Skeleton,
  ) {
    this.type = node.type;
  }

  get start(): number {
    return this.skeleton.sourceOffset(this.node.startIndex);
  }

  get end(): number {
    if (this.#end < 0) this.#end = this.skeleton.sourceOffset(this.node.endIndex - 1) + 1;
    return this.#end;
  }

  get span(): Span {
    return { start: this.start, end: this.end };
  }

  get text(): string {
    return this.source.text.slice(this.start, this.end);
  }

  get hasError(): boolean {
    return this.node.hasError;
  }

  /** Whether this is an array whose items the skeleton left out. */
  get isCutArray(): boolean {
    return this.skeleton.text[this.node.startIndex + 1] === ']' && this.end - this.start > 2;
  }

  /** The named children, without comments. */
  get children(): Syntax[] {
    this.#children ??= this.node.namedChildren
      .map((child) => new Syntax(child, this.source, this.skeleton))
      .filter((child) => child.type !== 'comment');
    return this.#children;
  }

  child(type: string): Syntax | undefined {
    return this.children.find((child) => child.type === type);
  }

  field(name: string): Syntax | undefined {
    const child = this.node.childForFieldName(name);
    return child ? new Syntax(child, this.source, this.skeleton) : undefined;
  }
}

const tooSlow = new Error('Parsing takes too long');
/** The clock is first read once parsing has gone on for a while, which it seldom does. */
let allowance: { ms: number; reports: number; from?: number } = { ms: Infinity, reports: 0 };

function isOutOfTime(): boolean {
  if (++allowance.reports % 64 !== 0) return false;
  const now = process.cpuUsage().user / 1000;
  allowance.from ??= now;
  return now - allowance.from > allowance.ms;
}

/**
 * Undefined when the parsing in `work` passes its limit. Recovering from errors is slow, and can be worse than linear.
 */
export function withinParsingTime<T>({ start, end }: Span, work: () => T): T | undefined {
  allowance = { ms: limits.parsingMs * (1 + (end - start) / 250_000), reports: 0 };
  try {
    return work();
  } catch (error) {
    if (error === tooSlow) return undefined;
    throw error;
  } finally {
    allowance = { ms: Infinity, reports: 0 };
  }
}

function withTree<T>(code: string, read: (root: Node) => T): T {
  const parser = phpParser();
  const tree = parser.parse(code, null, { progressCallback: isOutOfTime });
  if (!tree) {
    parser.reset();
    throw tooSlow;
  }
  try {
    return read(tree.rootNode);
  } finally {
    tree.delete();
  }
}

/** `read` must return plain data: no `Syntax` may outlive the call. */
export function withSyntax<T>(source: Source, skeleton: Skeleton, read: (root: Syntax) => T): T {
  return withTree(skeleton.text, (root) => read(new Syntax(root, source, skeleton)));
}

export function parses(code: string): boolean {
  return withTree(code, (root) => !root.hasError);
}
