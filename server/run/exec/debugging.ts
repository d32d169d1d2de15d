import type { Project } from '../../project/project';
import type { Instrument } from './instrument';
import { loadedDrivers } from './probes';

/** With PHP on this machine, neither side need be open to the network. */
export function debugAddressOf({ settings }: Project): { port: number; host: string | undefined } {
  return { port: settings.debugPort ?? 9003, host: settings.debugHost ?? (settings.command ? undefined : '127.0.0.1') };
}

/** Set through the environment, which also reaches the PHP that artisan or process isolation starts. Text is a problem. */
export async function debugging(project: Project, signal: AbortSignal): Promise<Instrument | string> {
  const drivers = await loadedDrivers(project, signal);
  if (typeof drivers === 'string') return drivers;
  if (!drivers.xdebug)
    return 'Debugging needs Xdebug in this PHP. On Debian: apt install php-xdebug. Elsewhere: pecl install xdebug.';
  const { port, host } = debugAddressOf(project);
  const config = `client_port=${port}${host ? ` client_host=${host}` : ''}`;
  return {
    env: { XDEBUG_MODE: 'debug', XDEBUG_SESSION: 'phptest', XDEBUG_CONFIG: config },
    phpOptions: [],
    args: () => [],
    isInteractive: true,
  };
}
