// The logs and coverage reports that a run writes, by its configuration and the user's arguments.

import { resolve } from 'node:path';
import type { RunnerTraits } from '../../model/job';
import type { ConfiguredReport } from '../../project/configuration';
import type { Project } from '../../project/project';
import type { UserArguments } from './user-arguments';
import type { Rules } from './versions';

export interface Reports {
  /** A local path. */
  junitLog: string | undefined;
  writesOtherLogs: boolean;
  writesCoverage: boolean;
  /** The options that keep those of the configuration from being written. */
  switchesOff: string[];
}

/** The local path that the user's option names, or else the one that the configuration has for a format. */
function destinationOf(
  { cwd, mapping }: Project,
  given: string | undefined,
  configured: readonly ConfiguredReport[],
  format: string,
): string | undefined {
  return given ? resolve(cwd, mapping.toLocal(given)) : configured.find((report) => report.format === format)?.path;
}

function coverageReportsOf({ config }: Project, user: UserArguments): ConfiguredReport[] {
  return user.has('--no-coverage') ? [] : (config?.coverageReports ?? []);
}

export function reportsOf(project: Project, user: UserArguments): Reports {
  const logs = user.has('--no-logging') ? [] : (project.config?.logs ?? []);
  const coverage = coverageReportsOf(project, user);
  const junit = logs.find(({ format }) => format === 'junit');
  return {
    junitLog: destinationOf(project, user.valueOf('--log-junit'), logs, 'junit'),
    writesOtherLogs:
      logs.some((log) => log !== junit) ||
      user.matches(/^--(?:log-(?!junit)|testdox-(?:html|text|xml)|generate-baseline)/),
    writesCoverage: coverage.length > 0 || user.matches(/^--coverage(?!-filter|-cache)/),
    switchesOff: [...(logs.length > 0 ? ['--no-logging'] : []), ...(coverage.length > 0 ? ['--no-coverage'] : [])],
  };
}

/** Where the arguments, or for a whole run the configuration, send a coverage report. It is a local path. */
export function coverageDestinationOf(
  project: Project,
  user: UserArguments,
  format: 'clover' | 'xml',
  isWholeRun: boolean,
): string | undefined {
  const configured = isWholeRun ? coverageReportsOf(project, user) : [];
  return destinationOf(project, user.valueOf(`--coverage-${format}`), configured, format);
}

export function coverageSettingsOf(
  { config }: Project,
  rules: Rules,
): Pick<RunnerTraits, 'needsPathCoverage' | 'namesSourceFolders'> {
  const read = rules.readsSourceElement ? ['source'] : ['coverage', 'filter'];
  return {
    needsPathCoverage: config?.needsPathCoverage ?? false,
    namesSourceFolders: config?.sourceElements.some((name) => read.includes(name)) ?? false,
  };
}
