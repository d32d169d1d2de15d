// Runs a program through a wrapper. Wrappers split and quote in different ways, Windows limits their command line, and
// some repeat it in their output. So the line holds only php/receive.php, base64-encoded, and php/host.php with the
// task follows by the first of these ways that works:
//
// - input: on standard input, once the other side has asked for it.
// - file: in a file in the project, which is removed as soon as it has been read.
// - parts: in pieces, each with a call of its own, which the other side collects in its temporary folder.
// - line: on the command line after all, for a new container that gets no input and shares no folder.

import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Writable } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import { deflateRawSync } from 'node:zlib';
import { temporaryAmongUserFiles } from '../../../base/files/temporary-files';
import { log } from '../../../base/log';
import { codeOf } from '../../../base/php-library';
import { decodeBytes } from '../../../base/source';
import { wrapped } from '../../../environments/wrapper';
import { otherProblem } from '../../../model/problem';
import type { Project } from '../../../project/project';
import { causeIn } from '../../results/cause';
import type { Environment, JoinedEnvironment } from '../environment';
import { missingRemotePathMessage, wrapperDidNotStart } from '../start-advice';
import { UnwritableTempFolder } from '../temp-folder';
import type { Exit, Watcher } from './local-process';
import { runLocally } from './local-process';

/** Read by php/host.php. Paths are as PHP sees them. */
export interface HostTask {
  token: string;
  /** Made for `files`, and removed after the process. The host moves it to its own temporary folder. */
  folder: string;
  cwd?: string;
  /** What to start. Without them, the processes that a task with this token started are ended. */
  words?: string[];
  env: Environment;
  joinedEnv: JoinedEnvironment;
  files: Record<string, string>;
  /** A file whose lines are passed on to standard output as they come. */
  spool?: string;
  /** A file without which nothing is started. */
  script?: string;
  /** Whether the process gets the wrapper's standard input, as its descriptor 3. */
  passesInput?: boolean;
}

export interface WrappedCommand {
  project: Project;
  /** The binary with its options. */
  php: string[];
  task: HostTask;
}

const ways = ['input', 'file', 'parts', 'line'] as const;
type Way = (typeof ways)[number];

/** cmd.exe takes 8,191 characters, of which some go to its own quoting. */
const longestLine = 7500;
/** Linux takes 128 KiB in one argument. */
const longestWord = 100_000;
/**
 * host.php is not the project's code, so a debugger must not stop in it and the project's PHP restrictions must not
 * apply.
 */
const hostSettings = [
  'xdebug.start_with_request=no',
  'xdebug.remote_autostart=0',
  'disable_functions=',
  'open_basedir=',
];

/** The messages of receive.php and host.php, each of which follows the token. They send `started` on both streams. */
const hostWord = /^(?:waiting|missed|no \w+|started|exit \d+)$/;

/** By wrapper and project, the way that worked last. */
const knownWays = new Map<string, Way>();

function pack(text: string): string {
  return deflateRawSync(text).toString('base64');
}

function piecesOf(text: string, length: number): string[] {
  return Array.from({ length: Math.ceil(text.length / length) }, (_, index) =>
    text.slice(index * length, (index + 1) * length),
  );
}

class WrappedRun {
  readonly #receiver = pack(codeOf('receive.php'));
  readonly #packed: string;
  readonly #stop: string[];
  /** What the wrapper printed before the program began. */
  #said: string[] = [];

  constructor(
    private readonly command: WrappedCommand,
    private readonly watcher: Watcher,
  ) {
    const { token, folder } = command.task;
    const packTask = (task: HostTask): string => pack(JSON.stringify([codeOf('folder.php', 'host.php'), task]));
    const stopping = packTask({ token, folder, env: {}, joinedEnv: {}, files: {} });
    this.#packed = packTask(command.task);
    this.#stop = this.#argv(stopping, 'words', [stopping]);
  }

  #argv(packed: string, way: string, words: string[]): string[] {
    const { project, php, task } = this.command;
    return wrapped(project.settings.command ?? [], [
      ...php,
      ...hostSettings.flatMap((setting) => ['-d', setting]),
      ...['-r', codeOf('unpack.php'), this.#receiver],
      ...[task.token, createHash('sha1').update(packed).digest('hex'), way, ...words],
    ]);
  }

  get #cwd(): string {
    const { project } = this.command;
    return project.environment.detected?.folder ?? project.root;
  }

  /** `ddev exec` and `wp-env run` repeat their command line, and wp-env the exit code. */
  #isEcho(line: string): boolean {
    return line.includes(this.#receiver) || /^(?:\S+ )?Command failed with exit code \d+\r?$/.test(line);
  }

  #note(line: string): void {
    if (!this.#isEcho(line)) this.#said.push(stripVTControlCharacters(decodeBytes(Buffer.from(line, 'latin1'))));
  }

  /** Gives undefined if the task did not arrive. */
  async #start(way: 'input' | 'file' | 'words', words: string[], onBegun?: () => void): Promise<Exit | undefined> {
    const { project, task } = this.command;
    const { watcher } = this;
    const begun = new Set<string>();
    let input: Writable | undefined;
    let last: string | undefined;
    this.#said = [];
    const begin = (): void => {
      onBegun?.();
      if (input && task.passesInput) watcher.onTaskStream?.(input);
    };
    const onLine = (line: string, stream: 'stdout' | 'stderr'): boolean => {
      const [text = '', said = ''] = line.split(`${task.token}!`);
      // A warm parent uses the same token for its own messages, which must be passed on.
      const word = (task.passesInput && begun.has(stream) ? /^started$/ : hostWord).exec(said.trimEnd())?.[0];
      if (!word && begun.has(stream)) return !this.#isEcho(line) && watcher.onLine(line, stream);
      if (!word) this.#note(line);
      else if (word === 'waiting') input?.write(`${this.#packed}\n`);
      else if (word !== 'started') {
        last = word;
        input?.end();
        if (text !== '' && begun.has(stream)) watcher.onLine(text, stream);
      } else if (!begun.has(stream)) {
        begun.add(stream);
        if (stream === 'stdout') begin();
      }
      return word === 'started';
    };
    const exit = await runLocally(
      {
        argv: this.#argv(this.#packed, way, words),
        cwd: this.#cwd,
        env: {},
        tasksOn: way === 'input' ? 0 : undefined,
        stop: { argv: this.#stop, isNeeded: () => begun.size > 0 && !last?.startsWith('exit') },
      },
      {
        ...watcher,
        onLine,
        onTaskStream: (stream) => {
          input = stream;
        },
      },
    );
    if (last === 'no folder')
      throw new UnwritableTempFolder('No temporary folder can be written where PHP runs. Set TMPDIR there.');
    if (last === 'no cwd' || last === 'no script')
      return {
        code: 125,
        problem: otherProblem(missingRemotePathMessage(project, (last === 'no cwd' ? task.cwd : task.script) ?? '')),
      };
    if (begun.size === 0) return last === 'missed' && !exit.problem ? undefined : this.#failure(exit);
    if (this.#said.length > 0) log('debug', () => `The wrapper said: ${this.#said.join('\n')}`);
    return last?.startsWith('exit') ? { ...exit, code: Number(last.slice('exit '.length)) } : exit;
  }

  #failure(exit: Exit): Exit {
    if (exit.problem && exit.problem.kind !== 'programNotFound') return exit;
    return {
      code: exit.code || 255,
      problem: otherProblem(wrapperDidNotStart(this.command.project, exit, causeIn(this.#said.join('\n')))),
    };
  }

  async #byFile(): Promise<Exit | undefined> {
    const { project, task } = this.command;
    // File watchers and version control usually ignore a name that ends in `~`.
    const name = `.${task.token}~`;
    const path = join(project.root, name);
    const remove = temporaryAmongUserFiles([path]);
    try {
      writeFileSync(path, this.#packed);
    } catch {
      remove();
      return undefined;
    }
    const places = [project.mapping.toRemote(path), name].map((place) => Buffer.from(place).toString('base64'));
    return this.#start('file', places, remove).finally(remove);
  }

  async #byParts(): Promise<Exit | undefined> {
    const room = longestLine - this.#argv(this.#packed, 'words', []).join(' ').length;
    const pieces = piecesOf(this.#packed, Math.max(room, 1000));
    const onLine = (): boolean => false;
    for (const piece of pieces.slice(0, -1)) {
      const argv = this.#argv(this.#packed, 'part', [piece]);
      const exit = await runLocally({ argv, cwd: this.#cwd, env: {} }, { ...this.watcher, onLine });
      if (exit.problem) return exit;
      if (exit.code !== 0) return undefined;
    }
    return this.#start('words', pieces.slice(-1));
  }

  by(way: Way): Promise<Exit | undefined> {
    if (way === 'input') return this.#start('input', []);
    if (way === 'line') return this.#start('words', piecesOf(this.#packed, longestWord));
    return way === 'file' ? this.#byFile() : this.#byParts();
  }
}

/** Throws `UnwritableTempFolder` if the task has files, and they cannot be written there. */
export async function runThroughWrapper(command: WrappedCommand, watcher: Watcher): Promise<Exit> {
  const { project, task } = command;
  const key = JSON.stringify([project.root, project.settings.command]);
  const run = new WrappedRun(command, watcher);
  const known = knownWays.get(key) ?? 'input';
  for (const way of task.passesInput ? (['input'] as const) : new Set([known, ...ways])) {
    const exit = await run.by(way);
    if (exit && !exit.problem && !task.passesInput) knownWays.set(key, way);
    if (exit) return exit;
    log('debug', () => `The task could not be sent to PHP by this method: ${way}.`);
  }
  return {
    code: 255,
    problem: otherProblem('The wrapper started PHP, but changed its arguments. Check the "command" setting.'),
  };
}
