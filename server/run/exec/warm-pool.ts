// Which runs can be warm, and the parents that serve them: one for each way to start PHP, so one for each worker.

import { log } from '../../base/log';
import type { Invocation } from '../../model/job';
import { Obstacle } from '../../model/obstacle';
import type { Project } from '../../project/project';
import type { ProgramLine } from './command';
import { remoteCwdOf, startsByItself } from './command';
import type { Environment } from './environment';
import type { Exit, Watcher } from './process';
import type { Scratch } from './scratch';
import { WarmParent } from './warm-parent';

/** A process as it would be started cold. */
export interface ColdStart {
  project: Project;
  invocation: Invocation;
  /** The binary with its options. */
  php: string[];
  program: ProgramLine;
  scratch: Scratch;
}

interface ProjectParents {
  settings: string;
  /** By how PHP is started. */
  parents: Map<string, WarmParent>;
}

const byRoot = new Map<string, ProjectParents>();

/** Why no run of a project can be warm, as far as its files tell. */
export function whyAlwaysCold({ settings }: Project, { program, startsChildren }: Invocation): string | undefined {
  if (settings.warm === false) return 'the "warm" setting is off';
  if (process.platform === 'win32' && !settings.command) return 'PHP cannot fork on Windows';
  if (startsChildren) return 'the launcher starts PHP processes of its own';
  return startsByItself(program) ? 'the runner is not a PHP file' : undefined;
}

/** Ends the parents that were started with other settings. */
function parentsOf({ root, settings }: Project): Map<string, WarmParent> {
  const known = byRoot.get(root);
  const now = JSON.stringify(settings);
  if (known?.settings === now) return known.parents;
  for (const parent of known?.parents.values() ?? []) void parent.end();
  const parents = new Map<string, WarmParent>();
  byRoot.set(root, { settings: now, parents });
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
    key: JSON.stringify([php, lasting, project.cwd]),
    lasting,
    passing: UNIQUE_TEST_TOKEN ? { UNIQUE_TEST_TOKEN } : {},
  };
}

/** Starts a parent for the next run like this one. `loaded` are the files that this one loaded, as PHP sees them. */
export function warmUp(start: ColdStart, loaded: string[]): void {
  const { key, lasting } = divided(start);
  const parents = parentsOf(start.project);
  const before = parents.get(key);
  // One that ended without ever answering was kept from it by something that will do so again.
  if (before && !(before.hasEnded && before.wasReady)) return;
  log('info', () => `Starting a warm parent for ${start.project.root}.`);
  try {
    parents.set(key, new WarmParent(start.project, start.php, lasting, loaded));
  } catch (error) {
    if (!(error instanceof Obstacle)) throw error;
  }
}

/** Gives undefined if the run must be cold. */
export async function runWarm(start: ColdStart, watcher: Watcher): Promise<Exit | undefined> {
  const { project, php, program, scratch } = start;
  const { key, passing } = divided(start);
  return parentsOf(project)
    .get(key)
    ?.run(
      {
        token: scratch.token,
        cwd: remoteCwdOf(project),
        words: program.words.slice(php.length),
        env: passing,
        ...(scratch.isRemote && { folder: scratch.folder, files: scratch.files }),
      },
      watcher,
    );
}

/** For a change of settings, and for the end of a command. */
export async function endWarmParents(
  isOutdated: (root: string, settings: string) => boolean = () => true,
): Promise<void> {
  const ending = [...byRoot].filter(([root, { settings }]) => isOutdated(root, settings));
  for (const [root] of ending) byRoot.delete(root);
  await Promise.all(ending.flatMap(([, { parents }]) => [...parents.values()].map((parent) => parent.end())));
}

/**
 * With this variable even a first run is forked, so that the test suite can hold warm runs to all that cold ones do.
 */
export const isWarmFromTheStart = process.env.PHPTEST_LS_WARM === 'always';
