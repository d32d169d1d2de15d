// Caches what is shown in a document, until something that it depends on changes.

import { type CoverageMap, coverageOf } from '../coverage/map';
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
    const { memo } = this.workspace;
    return memo.get(`${what} of ${uri}`, () => {
      memo.read(coverageInput);
      memo.read(`document ${uri}`);
      return compute();
    });
  }

  /** Call when a document is closed. */
  forget(uri: string): void {
    this.workspace.memo.invalidateOnly([`document ${uri}`]);
  }
}
