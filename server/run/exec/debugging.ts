import { CannotRunError } from '../../model/cannot-run-error';
import type { Project } from '../../project/project';
import type { Instrumentation } from './instrumentation';
import { loadedDrivers } from './probes';

/** With PHP on this machine, neither side need be open to the network. */
export function debugAddressOf({ settings }: Project): { port: number; host: string | undefined } {
  return { port: settings.debugPort ?? 9003, host: settings.debugHost ?? (settings.command ? undefined : '127.0.0.1') };
}

/** Set through the environment, which also reaches the PHP that artisan or process isolation starts. */
export async function debugging(project: Project, signal: AbortSignal): Promise<Instrumentation> {
  if (!(await loadedDrivers(project, signal)).xdebug)
    throw new CannotRunError(
      'Debugging needs Xdebug in this PHP. On Debian: apt install php-xdebug. Elsewhere: pecl install xdebug.',
    );
  const { port, host } = debugAddressOf(project);
  const { command, debugPort } = project.settings;
  // A container has its own settings, such as Sail's client_host. Override only those that the user has set.
  const settings = [
    ...(command && debugPort === undefined ? [] : [`client_port=${port}`]),
    ...(host ? [`client_host=${host}`] : []),
  ];
  return {
    env: { XDEBUG_MODE: 'debug', XDEBUG_SESSION: 'phptest' },
    joinedEnv: settings.length > 0 ? { XDEBUG_CONFIG: [' ', settings.join(' ')] } : {},
    phpOptions: [],
    args: () => [],
    isInteractive: true,
  };
}
