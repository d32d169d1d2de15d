import { debugAddressOf } from '../../run/exec/debugging';
import type { Session } from '../session';

/** The answer to `phptest/debugConfiguration`: a launch configuration for vscode-php-debug, the usual DAP adapter. */
export function debugConfiguration(session: Session, uri: string | undefined): object {
  const { projects } = session.workspace;
  const project = uri === undefined ? projects.around(session.home) : projects.of(session.pathOf(uri));
  const pathMappings = Object.fromEntries(project.mapping.pairs.map(([local, remote]) => [remote, local]));
  const { port, host } = debugAddressOf(project);
  // With a wrapper, `debugHost` is a name that only the container or remote machine can resolve.
  const hostname = project.settings.command ? undefined : host;
  return { type: 'php', request: 'launch', name: 'phptest', hostname, port, pathMappings };
}
