// Caches what is shown in a document, until something that it depends on changes.

import { type CoverageMap, coverageOf } from '../coverage/map';
import { WatchedValues } from '../index/watched-values';
import type { Workspace } from '../index/workspace';
import type { Project } from '../project/project';

const coverageInput = 'coverage';

export class DocumentCache {
  readonly #coverage = new WeakMap<Project, CoverageMap | undefined>();

  constructor(private readonly workspace: Workspace) {}

  /** Checks for changes that the memo does not track by itself. Call once before a series of `get` calls. */
  update(projects: Iterable<Project>): this {
    const { workspace } = this;
    workspace.updateDependents();
    for (const project of projects) {
      const map = coverageOf(project);
      if (map !== this.#coverage.get(project)) workspace.memo.invalidateOnly([coverageInput]);
      this.#coverage.set(project, map);
    }
    return this;
  }

  /** Returns the same object until it is invalidated. */
  get<Value>(what: string, uri: string, compute: () => Value): Value {
    return this.workspace.memo.get(`${what} of ${uri}`, () => this.#computeFor(uri, compute));
  }

  /** For a value that is kept up to date for every open document. The keys are paths. */
  watched<Value>(
    what: string,
    uriOf: (path: string) => string,
    compute: (path: string) => Value,
  ): WatchedValues<Value> {
    return new WatchedValues(this.workspace.memo, what, (path) => this.#computeFor(uriOf(path), () => compute(path)));
  }

  #computeFor<Value>(uri: string, compute: () => Value): Value {
    this.workspace.memo.read(coverageInput);
    this.workspace.memo.read(`document ${uri}`);
    return compute();
  }

  /** Call when a document is closed, or its file is opened under another URI. */
  forget(uri: string): void {
    this.workspace.memo.invalidateOnly([`document ${uri}`]);
  }
}
