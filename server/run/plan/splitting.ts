// Decides whether a run is split between workers.

import { isDirectory } from '../../base/disk';
import type { ProjectSelection, RunnerTraits } from '../../model/job';
import { isPartial } from '../../model/job';

export interface SplitOptions {
  workers: number;
  /** Asked for on the command line, so that even one file runs on a worker. */
  forceWorkers: boolean;
  /** Whether PHP has a driver with which it would really write coverage reports. */
  hasCoverageDriver(): Promise<boolean>;
}

/** `workers` is undefined for a plain run, whose process gets no worker's environment. */
export async function splitFor(
  selection: ProjectSelection,
  traits: RunnerTraits,
  options: SplitOptions,
): Promise<{ workers?: number; notice?: string }> {
  if (traits.startsOwnWorkers || (options.workers <= 1 && !options.forceWorkers)) return {};
  const files = new Set(selection.targets().map(({ test }) => test.file)).size;
  const isOneFile = selection.selectors?.every(
    ({ path }) => path === selection.selectors?.[0]?.path && !isDirectory(path),
  );
  // The setting is meant for suites. A single test from a lens should not have to wait for the `before` command.
  if (isOneFile && !options.forceWorkers) return {};
  if (!traits.takesReporter) return { notice: 'This runner cannot be split over workers, so it ran in one process.' };
  if (traits.limitsDeprecations)
    return {
      notice: 'The run was not split, since each worker would be allowed as many deprecations as the whole run.',
    };
  const writesReports = !isPartial(selection) || !traits.skipsConfiguredReports;
  if (writesReports && (traits.writesOtherLogs || (traits.writesCoverage && (await options.hasCoverageDriver()))))
    return {
      notice:
        'The run was not split, since its logs or coverage reports cannot be joined from parts. Pass --no-logging or --no-coverage to split it.',
    };
  return { workers: Math.min(options.workers, isOneFile ? 1 : files > 0 ? Math.max(files, 2) : options.workers) };
}
