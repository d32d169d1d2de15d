// The notices about where PHP runs, and about settings that were not read as they were meant.

import { type Project, uninstalledPackageOf } from '../project/project';
import { alternativesTo } from './exec/start-advice';
import type { ProjectRun } from './project-run';

/** Errors that suggest the tests ran on this machine but need a service or an extension that only the container has. */
const lacksContainer =
  /getaddrinfo|could not translate host name|could not find driver|Connection refused|Class "Redis" not found|Error establishing a database connection/i;

export function settingsNotices({ problems }: Project): string[] {
  return problems.flatMap(({ kind, path, message }) =>
    kind === 'legacyEncoding' ? message : kind ? `${path}: ${message}` : [],
  );
}

export function environmentNotices(project: Project, { ended, table }: ProjectRun): string[] {
  const didNotStart = ended.some(
    ({ facts, processState }) => facts.problem && processState.statuses.size === 0 && !processState.fatal,
  );
  const missesContainer = [...table.results.values()].some(
    ({ status, message }) => status === 'errored' && lacksContainer.test(message),
  );
  const uninstalled = didNotStart ? uninstalledPackageOf(project) : undefined;
  return [
    ...(uninstalled
      ? [`The project's packages are not installed. Run "composer install" in ${uninstalled.root}.`]
      : []),
    ...(didNotStart || missesContainer ? alternativesTo(project) : []),
  ];
}
