import type { Project } from '../project/project';
import type { Instrument } from './instrument';
import { loadedDrivers } from './probes';

export function debugPortOf({ settings }: Project): number {
  return settings.debugPort ?? 9003;
}

/** Set through the environment, which also reaches the PHP that artisan or process isolation starts. Text is a problem. */
export async function debugging(project: Project, signal: AbortSignal): Promise<Instrument | string> {
  const drivers = await loadedDrivers(project, signal);
  if (typeof drivers === 'string') return drivers;
  if (!drivers.xdebug)
    return 'Debugging needs Xdebug in this PHP. On Debian: apt install php-xdebug. Elsewhere: pecl install xdebug.';
  const { debugHost } = project.settings;
  const config = `client_port=${debugPortOf(project)}${debugHost ? ` client_host=${debugHost}` : ''}`;
  return {
    env: { XDEBUG_MODE: 'debug', XDEBUG_SESSION: 'phptest', XDEBUG_CONFIG: config },
    phpOptions: [],
    args: () => [],
    isInteractive: true,
  };
}
