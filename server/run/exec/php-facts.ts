// Asks a project's PHP about itself and some files, for `doctor`.

import type { Project } from '../../project/project';
import { askPhp } from './asking-php';

export interface FileFacts {
  exists: boolean;
  isReadable: boolean;
  /** SHA-1 of its content. */
  hash: string;
  syntaxError?: string;
}

/** Written by php/describe-php.php. */
export interface PhpFacts {
  version: string;
  /** In lower case. */
  extensions: string[];
  /** The coverage drivers whose files are in PHP's extension folder, loaded or not. */
  installedDrivers: string[];
  /** Why this PHP cannot do warm runs. Empty if it can. */
  warmObstacle: string;
  hasTemporaryFolder: boolean;
  /** In the order in which they were asked about. */
  files: FileFacts[];
}

/** `ddev exec` first starts a project that is stopped. */
export const doctorTimeoutSeconds = 60;

/** `paths` are local. Gives a message if PHP does not answer. */
export async function phpFactsOf(project: Project, paths: readonly string[]): Promise<PhpFacts | string> {
  const question = { paths: paths.map((path) => project.mapping.toRemote(path)) };
  const { answer, problem, code, lines } = await askPhp<PhpFacts>(
    project,
    ['WarmRunSupport.php', 'describe-php.php'],
    question,
    new AbortController().signal,
    doctorTimeoutSeconds,
  );
  const said = lines.filter(Boolean).slice(-3).join(' ');
  return (
    answer ??
    problem?.message ??
    `PHP did not start (exit code ${code}${said && `: ${said}`}). Correct the "php" setting.`
  );
}
