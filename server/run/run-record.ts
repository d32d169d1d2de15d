// Builds and stores the record of what the tests of one run used.

import { resolve } from 'node:path';
import { canonical, isInside } from '../base/disk';
import { counted } from '../base/text/counted';
import { affectedTests } from '../changes/affected';
import { type Conditions, type TestKey, testKey } from '../changes/evidence';
import type { ObservedProcess } from '../changes/observations';
import { changesOf, hasChangesOf, type ProjectChanges } from '../changes/project-changes';
import type { EndedTest, Recorder } from '../changes/recorder';
import { conditionsOf } from '../changes/storage/conditions';
import type { Workspace } from '../index/workspace';
import { testKeyOfSelector } from '../model/job';
import type { Test } from '../model/test';
import { idPath } from '../project/id-path';
import type { Project } from '../project/project';
import type { RunOrigin } from './history/run-origin';
import type { TestSummaries } from './history/test-summaries';
import type { Completeness } from './results/completeness';
import type { ResultTable } from './results/result-table';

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

interface Started {
  changes: ProjectChanges;
  recorder: Recorder;
  scanned: Promise<void>;
}

export class RunRecord {
  readonly #conditions: Conditions;
  #started: Started | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly project: Project,
    private readonly origin: RunOrigin,
    private readonly summaries: TestSummaries | undefined,
    private readonly userArguments: readonly string[],
    private readonly ownReports: readonly string[] = [],
  ) {
    this.#conditions = conditionsOf(project, userArguments);
    // Reading the stored runs can wait until PHP has started. Where they are read already, a watcher may report a save
    // at any moment, so the files are noted as they are now.
    if (hasChangesOf(workspace, project)) this.start();
  }

  #filesOf({ file, id }: Pick<Test, 'file' | 'id'>): readonly string[] | undefined {
    const summary = this.summaries?.in(file)?.get(id);
    if (summary) return summary.files;
    const test = this.workspace.testWithId(file, id, this.project);
    return test && this.origin.summaryOf(test).files;
  }

  /** Reads the stored runs and starts to scan the project's files, unless that has been done. */
  start(): Started {
    if (this.#started) return this.#started;
    const { project, userArguments } = this;
    const changes = changesOf(this.workspace, project);
    const recorder = changes.recorder({
      at: this.origin.at,
      conditions: this.#conditions,
      reports: reportsOf(project, userArguments, this.ownReports),
      isolatesTests: project.config?.isolatesTests === true || userArguments.includes('--process-isolation'),
      filesOf: (test) => this.#filesOf(test),
    });
    this.#started = { changes, recorder, scanned: changes.scan().then(() => recorder.noteScan()) };
    return this.#started;
  }

  observeProcess(): ObservedProcess {
    return this.start().recorder.observations.addProcess();
  }

  /** Reads and hashes a test that is going to run. */
  expect(test: Pick<Test, 'file' | 'id'>): void {
    this.start().recorder.expect(test);
  }

  /** Behind a wrapper, the hashes of the files that were saved just now, by path. PHP's copy may not have them yet. */
  async recentSaves(): Promise<Record<string, string> | undefined> {
    if (!this.project.settings.command) return undefined;
    const { changes, scanned } = this.start();
    await scanned;
    const { tracked } = changes.files;
    const recent = tracked.changedSince(this.origin.at - recentMs).slice(0, mostAwaited);
    return Object.fromEntries(
      recent.flatMap((name) => {
        const hash = tracked.update(name, true)?.hash;
        return hash ? [[resolve(this.project.root, name), hash]] : [];
      }),
    );
  }

  /** The tests whose coverage no longer holds. Call before `save`. */
  replacedTests(ended: readonly EndedTest[]): Set<TestKey> {
    const reached = [...affectedTests(this.start().changes, this.#conditions).tests].filter(
      ([, { reachedBy }]) => reachedBy.length > 0,
    );
    const again = ended.flatMap(({ id, selector, isWhole }) =>
      isWhole ? testKey({ file: idPath(this.project, selector.path), id }) : [],
    );
    return new Set([...reached.map(([key]) => key), ...again]);
  }

  /** Waits until the project's files have been scanned and read, and returns the tests that have a result. */
  async endedTests(table: ResultTable, completeness: Completeness): Promise<EndedTest[]> {
    const { scanned, recorder } = this.start();
    await Promise.all([scanned, recorder.catchUp()]);
    const ended = new Map<string, EndedTest>();
    for (const key of table.results.keys()) {
      const { id, selector } = table.testsInRun.get(key) ?? {};
      if (id === undefined || !selector) continue;
      const identity = testKeyOfSelector(selector);
      if (ended.has(identity)) continue;
      const { isWhole, hasPassed } = completeness.outcomeOf(selector);
      ended.set(identity, { id, selector, isWhole, hasPassed });
    }
    return [...ended.values()];
  }

  /** Stores the record. Returns any notices for the user. */
  save(ended: readonly EndedTest[]): string[] {
    if (ended.length === 0) return [];
    const { changes, recorder } = this.start();
    const [stale, ...others] = recorder.staleCopies;
    const notices =
      stale === undefined
        ? []
        : [
            `PHP read a different version of ${stale}${others.length > 0 ? ` and ${counted(others.length, 'other file')}` : ''} than the saved one, so these results are outdated. Its copy of the project may lag behind.`,
          ];
    try {
      changes.add(recorder.finish(ended));
      return notices;
    } catch (error) {
      if (!(error instanceof Error && 'code' in error)) throw error;
      return [...notices, `What the tests used could not be saved: ${error.message}`];
    }
  }
}
