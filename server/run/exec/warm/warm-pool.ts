// Decides which runs can be warm, and keeps their parent processes. A warm run is forked from a PHP process that is
// already running, the warm parent. A cold run starts a new PHP process. There is one parent for each way of starting
// PHP, so each worker has its own.

import { log } from '../../../base/log';
import { CannotRunError } from '../../../model/cannot-run-error';
import type { Invocation } from '../../../model/job';
import { isStandaloneExecutable } from '../../../project/detection/runner';
import type { Project } from '../../../project/project';
import type { ProgramLine } from '../command';
import { remoteCwdOf } from '../command';
import type { Environment } from '../environment';
import type { Exit } from '../processes/process';
import type { TempFolder } from '../temp-folder';
import type { ColdReason } from './staying-cold';
import { rememberedColdReason, stayCold } from './staying-cold';
import type { WarmWatcher } from './warm-parent';
import { WarmParent } from './warm-parent';
import { startsNewContainer, wrapperFileStamps } from './wrapper-lifetime';

/** A process as it would be started cold. */
export interface ColdStart {
  project: Project;
  invocation: Invocation;
  /** The binary with its options. */
  php: string[];
  program: ProgramLine;
  tempFolder: TempFolder;
}

interface ProjectParents {
  settings: string;
  wrapperFiles: string;
  /** By how PHP is started. */
  parents: Map<string, WarmParent>;
}

const byRoot = new Map<string, ProjectParents>();

/** Why the runs of a project are cold, as far as its files and its earlier runs tell. */
export function whyAlwaysCold(project: Project, { program, args, startsChildren }: Invocation): string | undefined {
  const { warm, command } = project.settings;
  if (warm === false) return 'the "warm" setting is off';
  if (process.platform === 'win32' && !command) return 'PHP cannot fork on Windows';
  if (process.platform === 'darwin' && !command && warm !== true)
    return 'libraries such as libpq and gettext can crash in a fork on macOS; "warm": true forks all the same';
  if (startsChildren) return 'the launcher starts PHP processes of its own';
  if (isStandaloneExecutable(program)) return 'the runner is not a PHP file';
  if (args.some((word) => /^--prepend(?:=|$)/.test(word))) return 'the runner reads --prepend with getopt()';
  if (startsNewContainer(project)) return 'the wrapper starts a new container for each run';
  return rememberedColdReason(project);
}

/** Ends the parents that were started with other settings, or before a file that the wrapper reads was changed. */
function parentsOf(project: Project): Map<string, WarmParent> {
  const { root, settings } = project;
  const known = byRoot.get(root);
  const now = JSON.stringify(settings);
  const wrapperFiles = wrapperFileStamps(project);
  if (known?.settings === now && known.wrapperFiles === wrapperFiles) return known.parents;
  for (const parent of known?.parents.values() ?? []) void parent.end();
  const parents = new Map<string, WarmParent>();
  byRoot.set(root, { settings: now, wrapperFiles, parents });
  return parents;
}

/** A worker's unique token is new in each run, so it is given to the fork. */
function divided({ project, php, program }: ColdStart): {
  key: string;
  lasting: Omit<ProgramLine, 'words'>;
  passing: Environment;
} {
  const { UNIQUE_TEST_TOKEN, ...env } = program.env ?? {};
  const lasting = { env, joinedEnv: program.joinedEnv };
  return {
    key: JSON.stringify([php, program.words[php.length], lasting, project.cwd]),
    lasting,
    passing: UNIQUE_TEST_TOKEN ? { UNIQUE_TEST_TOKEN } : {},
  };
}

/** Starts a parent for the next run like this one. `loaded` are the files that this one loaded, as PHP sees them. */
export function warmUp(start: ColdStart, loaded: string[]): void {
  const { key, lasting } = divided(start);
  const { project, php, program } = start;
  const parents = parentsOf(project);
  const before = parents.get(key);
  // If the last parent ended before it was ready, a new one would fail in the same way.
  if (before && !(before.hasEnded && before.wasReady)) return;
  log('info', () => `Starting a warm parent for ${project.root}.`);
  try {
    const script = program.words[php.length] ?? '';
    const onColdReason = (found: ColdReason): void => stayCold(project, found);
    parents.set(key, new WarmParent(project, { php, script, program: lasting, loaded, onColdReason }));
  } catch (error) {
    if (!(error instanceof CannotRunError)) throw error;
  }
}

/** Gives undefined if the run must be cold. */
export async function runWarm(start: ColdStart, watcher: WarmWatcher): Promise<Exit | undefined> {
  const { project, php, program, tempFolder } = start;
  const { key, passing } = divided(start);
  return parentsOf(project)
    .get(key)
    ?.run(
      {
        token: tempFolder.token,
        cwd: remoteCwdOf(project),
        words: program.words.slice(php.length),
        env: passing,
        ...(tempFolder.isRemote && { folder: tempFolder.folder, files: tempFolder.files }),
      },
      watcher,
    );
}

/** Call when a project must stay cold, when settings change, and at the end of a command. */
export async function endWarmParents(
  isOutdated: (root: string, settings: string) => boolean = () => true,
): Promise<void> {
  const ending = [...byRoot].filter(([root, { settings }]) => isOutdated(root, settings));
  for (const [root] of ending) byRoot.delete(root);
  await Promise.all(ending.flatMap(([, { parents }]) => [...parents.values()].map((parent) => parent.end())));
}

/**
 * With this variable even the first run is forked. The test suite uses it to check that warm runs behave like cold
 * ones.
 */
export const isWarmFromTheStart = process.env.PHPTEST_LS_WARM === 'always';
