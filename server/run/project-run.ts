// One project's part of a run: its processes, one after another or on workers, then its retries.

import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { isPestTest } from '../frameworks/pest/test';
import type { Rules } from '../frameworks/phpunit/versions';
import type { Workspace } from '../index/workspace';
import { type Result, resultKey } from '../model/result';
import type { Target } from '../model/test';
import type { Project } from '../project/project';
import { commandFor, describeCommand, type Environment } from './exec/command';
import type { Instrument } from './exec/instrument';
import { jobWords, selectsPestRows } from './exec/invocation';
import { runProcess } from './exec/process';
import { Scratch } from './exec/scratch';
import { runOnWorkers } from './exec/workers';
import type { Job } from './plan/jobs';
import { type Plan, planFor } from './plan/plan';
import type { Selection } from './plan/selection';
import type { Shard } from './plan/splitting';
import { type Ending, Reading } from './results/reading';
import { afterRetry, toRetry } from './results/retries';

export interface RunOptions {
  signal: AbortSignal;
  runnerArguments?: string[];
  /** These win over the project's settings. */
  parallel?: number | boolean;
  retries?: number;
  shard?: Shard;
  /** Before the processes start, with what they are expected to run. */
  onPlan?(targets: Target[]): void;
  /** Can come again for the same row, when the closing text corrects the stream or a retry passes. */
  onResult?(result: Result): void;
  onText?(text: string): void;
}

export class ProjectRun {
  readonly results = new Map<string, Result>();
  readonly ending: Ending = { problems: [], notices: [], failedAnyway: false };
  /** What was expected to run. */
  targets: Target[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly project: Project,
    private readonly rules: Rules,
    private readonly options: RunOptions,
    private readonly instrument: Instrument | undefined,
  ) {}

  get #workers(): number {
    const wanted = this.instrument?.isInteractive ? 1 : (this.options.parallel ?? this.project.settings.parallel ?? 1);
    return wanted === true ? availableParallelism() : Math.max(Number(wanted), 1);
  }

  #keep(result: Result): void {
    this.results.set(resultKey(result), result);
    this.options.onResult?.(result);
  }

  async #runJob(job: Job, env: Environment, onResult: (result: Result) => void): Promise<Ending> {
    const { project, instrument } = this;
    const { signal, runnerArguments = [], onText = () => {} } = this.options;
    const own = [...(project.settings.args ?? []), ...runnerArguments];
    const processes =
      project.runner?.name.startsWith('paratest') === true && this.#workers > 1 ? [`--processes=${this.#workers}`] : [];
    const scratch = new Scratch(project.settings.command !== undefined);
    try {
      const extras = {
        args: [...own, ...processes, ...(instrument?.args(scratch) ?? [])],
        phpOptions: instrument?.phpOptions ?? [],
      };
      const command = commandFor(
        project,
        jobWords(job, this.rules, extras, scratch),
        { ...instrument?.env, ...env },
        scratch,
      );
      const reading = new Reading(job, this.rules, onResult, onText);
      onText(`$ ${describeCommand(command)}\n`);
      const exit = await runProcess(command, {
        onLine: (line, stream) => (stream === 'stdout' && scratch.receives(line)) || reading.line(line, stream),
        signal,
        timeoutSeconds: instrument?.isInteractive ? undefined : project.settings.timeout,
      });
      const ending = reading.finish(exit, own.length > 0 || job.targets.length === 0, (name) => scratch.read(name));
      if (ending.problems.length === 0) instrument?.collect?.(scratch, job.targets);
      return ending;
    } finally {
      scratch.remove();
    }
  }

  #plan(selection: Selection, shard?: Shard): Plan {
    const split = { workers: this.#workers, insists: Boolean(this.options.parallel), shard };
    return planFor(this.workspace, this.project, this.rules, this.#selectable(selection), split);
  }

  async #runJobs({ jobs, workers }: Plan, run: (job: Job, env: Environment) => Promise<void>): Promise<void> {
    const { signal } = this.options;
    if (workers) this.ending.problems.push(...(await runOnWorkers(this.project, jobs, workers, signal, run)));
    else for (const job of jobs) if (!signal.aborted) await run(job, {});
  }

  /** A row that this runner can't select gives way to its whole test. */
  #selectable(selection: Selection): Selection {
    const isPestRow = ({ test, dataSet }: Target): boolean => isPestTest(test) && dataSet !== undefined;
    if (selection.kind === 'suites' || selectsPestRows(this.project) || !selection.targets.some(isPestRow))
      return selection;
    this.ending.notices.push('This runner cannot select one row of a Pest test, so the whole test was run.');
    return {
      ...selection,
      targets: selection.targets.map((target) => (isPestRow(target) ? { test: target.test } : target)),
    };
  }

  async run(selection: Selection): Promise<void> {
    const { workspace, ending, options } = this;
    const plan = this.#plan(selection, options.shard);
    this.targets = plan.jobs.flatMap(({ targets }) => targets);
    for (const path of workspace.files.buffers) {
      const isRun = this.targets.some(({ test }) => test.file === path || test.place.source.path === path);
      if (isRun && workspace.files.isUnsaved(path))
        ending.notices.push(`${basename(path)} has unsaved changes; the saved file was run.`);
    }
    options.onPlan?.(this.targets);
    await this.#runJobs(plan, async (job, env) => {
      const { problems, notices, failedAnyway } = await this.#runJob(job, env, (result) => this.#keep(result));
      ending.problems.push(...problems);
      for (const notice of notices) ending.notices.push(notice);
      ending.failedAnyway ||= failedAnyway;
    });
    const retries = this.instrument?.isInteractive ? 0 : (options.retries ?? this.project.settings.retries ?? 0);
    for (let round = 0; round < retries && ending.problems.length === 0; round++) {
      const targets = toRetry(this.targets, this.results.values());
      if (targets.length === 0) break;
      const { jobs } = this.#plan({ kind: 'targets', targets });
      await this.#runJobs({ jobs, workers: plan.workers }, (job, env) => this.#retry(job, env));
    }
  }

  /** Results count only once the process has ended, since until then a pass can still be corrected. */
  async #retry(job: Job, env: Environment): Promise<void> {
    const retried = new Map<string, Result>();
    const { problems, failedAnyway } = await this.#runJob(job, env, (result) => retried.set(resultKey(result), result));
    this.ending.notices.push(...problems.map((problem) => `In a retry: ${problem}`));
    this.ending.failedAnyway ||= failedAnyway;
    for (const [key, result] of retried) {
      const standing = afterRetry(this.results.get(key), result);
      if (standing) this.#keep(standing);
    }
  }
}
