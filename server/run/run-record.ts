// Makes and stores the record of what the tests of one project's run used.

import { resolve } from 'node:path';
import { canonical, isInside } from '../base/disk';
import { counted } from '../base/text/counted';
import { affectedTests } from '../changes/affected';
import { type Conditions, type TestKey, testKey } from '../changes/evidence';
import type { Observations } from '../changes/observations';
import { changesOf, type ProjectChanges } from '../changes/project-changes';
import type { EndedTest, Recorder } from '../changes/recorder';
import { conditionsOf } from '../changes/storage/conditions';
import type { Workspace } from '../index/workspace';
import { idPath } from '../project/id-path';
import type { Project } from '../project/project';
import type { Completeness } from './results/completeness';
import type { ResultTable, TestInRun } from './results/result-table';

/**
 * PHP's copy of the project may be synced with a delay. The run waits for files saved this recently, up to this many
 * files.
 */
const recentMs = 10_000;
const mostAwaited = 100;

/** Where the configuration, the runner's arguments and we ourselves write reports. */
function reportsOf(project: Project, userArguments: readonly string[], ownReports: readonly string[]): string[] {
  const { config, cwd, root, mapping } = project;
  const named = userArguments.flatMap((word, index) => {
    const [, option, value = userArguments[index + 1]] =
      /^(--(?:log-|coverage-(?!filter)|testdox-|cache-(?:directory|result-file))[\w-]*)(?:=(.*))?$/s.exec(word) ?? [];
    return option && value && (word.includes('=') || option !== '--coverage-text')
      ? resolve(cwd, mapping.toLocal(value))
      : [];
  });
  const configured = [...(config?.logs ?? []), ...(config?.coverageReports ?? [])].flatMap(({ path }) => path ?? []);
  return [...named, ...configured, ...(config?.cachePaths ?? []), ...ownReports]
    .map(canonical)
    .flatMap((path) => (isInside(path, root) ? [] : idPath(project, path)));
}

export class RunRecord {
  readonly #changes: ProjectChanges;
  readonly #recorder: Recorder;
  readonly #conditions: Conditions;
  readonly #scanned: Promise<void>;

  constructor(
    workspace: Workspace,
    private readonly project: Project,
    private readonly at: number,
    userArguments: readonly string[],
    ownReports: readonly string[] = [],
  ) {
    this.#changes = changesOf(workspace, project);
    this.#conditions = conditionsOf(project, userArguments);
    this.#recorder = this.#changes.recorder({
      at,
      conditions: this.#conditions,
      reports: reportsOf(project, userArguments, ownReports),
      isolatesTests: project.config?.isolatesTests === true || userArguments.includes('--process-isolation'),
    });
    this.#scanned = this.#changes.scan().then(() => this.#recorder.noteScan());
  }

  get observations(): Observations {
    return this.#recorder.observations;
  }

  started({ test }: TestInRun): void {
    if (test) this.#recorder.expect(test);
  }

  /** Behind a wrapper, the hashes of the files that were saved just now, by path. PHP's copy may not have them yet. */
  async recentSaves(): Promise<Record<string, string> | undefined> {
    if (!this.project.settings.command) return undefined;
    await this.#scanned;
    const { tracked } = this.#changes.files;
    const recent = tracked.changedSince(this.at - recentMs).slice(0, mostAwaited);
    return Object.fromEntries(
      recent.flatMap((name) => {
        const hash = tracked.update(name, true)?.hash;
        return hash ? [[resolve(this.project.root, name), hash]] : [];
      }),
    );
  }

  /** The tests whose coverage no longer holds. Call before `save`. */
  replacedTests(ended: readonly EndedTest[]): Set<TestKey> {
    const reached = [...affectedTests(this.#changes, this.#conditions).tests].filter(
      ([, { reachedBy }]) => reachedBy.length > 0,
    );
    const again = ended.flatMap(({ id, selector, isWhole }) =>
      isWhole ? testKey({ file: idPath(this.project, selector.path), id }) : [],
    );
    return new Set([...reached.map(([key]) => key), ...again]);
  }

  /** Waits until the project's files have been looked at, and gives the tests that have a result. */
  async endedTests(table: ResultTable, completeness: Completeness): Promise<EndedTest[]> {
    await this.#scanned;
    const ended = new Map<string, EndedTest>();
    for (const key of table.results.keys()) {
      const { id, selector } = table.testsInRun.get(key) ?? {};
      const identity = `${selector?.path}\n${selector?.className}\n${selector?.name}`;
      if (id === undefined || !selector || ended.has(identity)) continue;
      const { isWhole, hasPassed } = completeness.outcomeOf(selector);
      ended.set(identity, { id, selector, isWhole, hasPassed });
    }
    return [...ended.values()];
  }

  /** Returns notices. */
  save(ended: readonly EndedTest[]): string[] {
    if (ended.length === 0) return [];
    const [stale, ...others] = this.#recorder.staleCopies;
    const notices =
      stale === undefined
        ? []
        : [
            `PHP had another text of ${stale}${others.length > 0 ? ` and ${counted(others.length, 'other file')}` : ''} than the saved one, so these results are outdated. Its copy of the project may lag behind.`,
          ];
    try {
      this.#changes.add(this.#recorder.finish(ended));
      return notices;
    } catch (error) {
      if (!(error instanceof Error && 'code' in error)) throw error;
      return [...notices, `What the tests used could not be saved: ${error.message}`];
    }
  }
}
