// Controls the warm parent: a PHP process that stays alive between runs and forks once for each run. Its PHP code is in
// php/warm-parent.php.

import { constants } from 'node:os';
import type { Writable } from 'node:stream';
import { log } from '../../../base/log';
import { phpFileNames, phpLibrary, phpSource, withoutComments } from '../../../base/php-library';
import { killedBy, otherProblem, type Problem, runStopped } from '../../../model/problem';
import type { Project } from '../../../project/project';
import { sourceFoldersOf, vendorFoldersOf } from '../../../project/project';
import type { ProgramLine } from '../command';
import { commandFor } from '../command';
import type { Environment } from '../environment';
import { startTimeout } from '../processes/local-process';
import type { Exit, Watcher } from '../processes/process';
import { runProcess } from '../processes/process';
import { TempFolder } from '../temp-folder';
import type { ColdReason } from './staying-cold';

/** Read by php/warm-start.php. Paths are as PHP sees them. */
interface WarmStart {
  /** The binary with its options, and what follows those. */
  php: readonly string[];
  arguments: string[];
  /** The folders whose compiled code is kept from run to run, and the file to write OPcache's blacklist to. */
  cached: string[];
  blacklist: string;
}

/** The first line that the parent reads. */
interface WarmSetup {
  token: string;
  cached: string[];
  /** The files of a cold run, which are checked and compiled before the first task. */
  loaded: string[];
  /** A change to one of these ends the parent. */
  watched: string[];
  idleSeconds: number;
}

/** One run. */
export interface WarmTask {
  token: string;
  cwd: string | undefined;
  /** The script and its arguments. */
  words: string[];
  /** What it gets beside the parent's own environment. */
  env: Environment;
  /** Through a wrapper, the folder to make and its files. */
  folder?: string;
  files?: Record<string, string>;
}

const idleSeconds = 600;
/**
 * How long a run waits for a parent that is starting. If a wrapper buffers output, the parent's answer never arrives.
 */
const readyMs = 2000;

/** Without the optimiser, and with warnings kept, compiled code behaves as it does without OPcache. */
const opcacheSettings = [
  'enable=1',
  'enable_cli=1',
  'optimization_level=0',
  'jit=disable',
  'save_comments=1',
  'record_warnings=1',
  'enable_file_override=0',
  'validate_timestamps=1',
  'revalidate_freq=0',
  'file_update_protection=2',
  'max_accelerated_files=30000',
  'memory_consumption=256',
  'interned_strings_buffer=32',
  'preload=',
  'file_cache=',
  'file_cache_only=0',
];

/** The folder with php/warm*.php and the files that they require. */
function codeFolder(tempFolder: TempFolder): string {
  if (!tempFolder.isRemote) return phpLibrary;
  for (const name of phpFileNames().filter((file) => /^(?:warm|folder)/i.test(file)))
    tempFolder.give(name, withoutComments(phpSource(name)));
  return tempFolder.folder;
}

/** What a parent is started from. */
export interface ParentOptions {
  /** The binary with its options. */
  php: readonly string[];
  /** The runner, as PHP sees it. */
  script: string;
  program: Omit<ProgramLine, 'words'>;
  /** The files that a cold run loaded. */
  loaded: string[];
  /** Called when it or a fork has met code that may behave differently in a fork. */
  onColdReason(found: ColdReason): void;
}

export interface WarmWatcher extends Watcher {
  /** Called when a fork has begun the run. */
  onFork?(): void;
}

interface Turn {
  watcher: WarmWatcher;
  hasBegun: boolean;
  endings: number;
  /** Undefined says that the run did not begin. */
  finish(exit: Exit | undefined): void;
  progress(): void;
}

export class WarmParent {
  readonly #tempFolder: TempFolder;
  readonly #controller = new AbortController();
  readonly #ready: Promise<boolean>;
  readonly #exit: Promise<Exit>;
  readonly #onColdReason: ParentOptions['onColdReason'];
  #tasks: Writable | undefined;
  #turn: Turn | undefined;
  #onReady: () => void = () => {};
  /** Whether it has ever answered. */
  wasReady = false;
  hasEnded = false;

  constructor(project: Project, { php, script, program, loaded, onColdReason }: ParentOptions) {
    const tempFolder = new TempFolder(project.settings.command !== undefined);
    this.#tempFolder = tempFolder;
    this.#onColdReason = onColdReason;
    const vendors = vendorFoldersOf(project).map((vendor) => project.mapping.toRemote(vendor));
    // Behind a wrapper, a synced copy of the source can still change after the parent has looked for changes.
    const cached = [...vendors, ...(tempFolder.isRemote ? [] : [phpLibrary, ...sourceFoldersOf(project)])];
    const setup: WarmSetup = {
      token: tempFolder.token,
      cached,
      loaded,
      watched: vendors.map((vendor) => `${vendor}/composer/installed.php`),
      idleSeconds,
    };
    const blacklist = tempFolder.give('uncached.txt', '');
    const code = codeFolder(tempFolder);
    const settings = [
      ...[...opcacheSettings, `blacklist_filename=${blacklist}`].map((setting) => `opcache.${setting}`),
      `auto_prepend_file=${code}/warm.php`,
    ];
    const start: WarmStart = {
      php,
      arguments: [...settings.flatMap((setting) => ['-d', setting]), script, '--phptest-warm-parent'],
      cached,
      blacklist,
    };
    const words = [...php, `${code}/warm-start.php`, tempFolder.give('start.json', JSON.stringify(start))];
    const answered = new Promise<boolean>((resolve) => {
      this.#onReady = () => resolve(true);
      setTimeout(() => resolve(false), readyMs).unref();
    });
    this.#exit = runProcess(commandFor(project, { ...program, words, takesTasks: true }, tempFolder), {
      onLine: (line, stream) => this.#line(line, stream),
      signal: this.#controller.signal,
      timeoutSeconds: undefined,
      onTaskStream: (tasks) => {
        this.#tasks = tasks;
        tasks.write(`${JSON.stringify(setup)}\n`);
      },
    }).catch((error: unknown) => ({ code: 255, problem: otherProblem(String(error)) }));
    const ended = this.#exit.then((exit) => {
      this.hasEnded = true;
      tempFolder.remove();
      if (!this.#controller.signal.aborted)
        this.#turn?.finish(
          this.#turn.hasBegun
            ? { ...exit, problem: exit.problem ?? otherProblem('The process that PHP was forked from ended.') }
            : undefined,
        );
      return false;
    });
    this.#ready = Promise.race([answered, ended]);
  }

  #line(line: string, stream: 'stdout' | 'stderr'): boolean {
    const turn = this.#turn;
    const [text = '', said] = line.split(`${this.#tempFolder.token}!`);
    if ((said === undefined || text !== '') && turn?.watcher.onLine(text, stream)) turn.progress();
    if (said === 'ready') {
      this.wasReady = true;
      log('info', () => 'The warm parent is ready.');
      this.#tempFolder.remove();
      this.#onReady();
    } else if (said?.startsWith('cold ')) this.#onColdReason(JSON.parse(said.slice('cold '.length)));
    else if (turn && said === 'begun') {
      turn.hasBegun = true;
      turn.watcher.onFork?.();
    } else if (turn && said !== undefined && ++turn.endings === 2) {
      const [how, number] = said.split(' ');
      const signal =
        how === 'signal' && Object.entries(constants.signals).find(([, value]) => value === Number(number))?.[0];
      turn.finish(signal ? { code: 255, problem: killedBy(signal) } : { code: Number(number) });
      // Ending the parent also ends any processes that the killed run started.
      if (signal) void this.end();
    }
    return false;
  }

  /** Ends it, with the run that it serves. */
  async end(): Promise<void> {
    this.hasEnded = true;
    this.#controller.abort();
    await this.#exit;
  }

  /** Gives undefined if the run did not begin, so that it can be made cold. */
  async run(task: WarmTask, watcher: WarmWatcher): Promise<Exit | undefined> {
    if (!(this.wasReady || (await this.#ready)) || this.hasEnded || this.#turn || watcher.signal.aborted)
      return undefined;
    const { signal, timeoutSeconds } = watcher;
    return new Promise((resolve) => {
      const interrupt = (problem: Problem): void => void this.end().then(() => finish({ code: 255, problem }));
      const stop = (): void => interrupt(runStopped);
      const timer = startTimeout(timeoutSeconds, interrupt);
      const finish = (exit: Exit | undefined): void => {
        clearTimeout(timer);
        signal.removeEventListener('abort', stop);
        this.#turn = undefined;
        resolve(exit);
      };
      signal.addEventListener('abort', stop);
      this.#turn = { watcher, hasBegun: false, endings: 0, finish, progress: () => timer?.refresh() };
      this.#tasks?.write(`${JSON.stringify(task)}\n`);
    });
  }
}
