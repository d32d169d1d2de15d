// Starts, watches and ends a process on this machine.

import { type ChildProcess, type SpawnOptions, spawn, spawnSync } from 'node:child_process';
import { closeSync, openSync, readSync } from 'node:fs';
import { Writable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { atExit, exitOnSignals } from '../../../base/at-exit';
import { isDirectory } from '../../../base/disk';
import { LineSplitter } from '../../../base/text/line-splitter';
import { killedBy, otherProblem, type Problem, runStopped, timedOut } from '../../../model/problem';
import type { Environment } from '../environment';
import { OutputQueue, type Stream } from './output-queue';
import { spawnArguments } from './windows';

export interface LocalCommand {
  argv: string[];
  cwd: string;
  env: Environment;
  /** For a wrapper: the command that stops the processes behind it. */
  stop?: { argv: string[]; isNeeded(): boolean };
  /** The descriptor on which it takes tasks, if it does. */
  tasksOn?: 0 | 3;
  /** What to say if the program is not there. */
  whenNotFound?(): string;
}

export interface Exit {
  code: number;
  /** Set when the process did not end by itself. */
  problem?: Problem;
}

/** `onLine` gets Latin-1 bytes, and returns true for a sign of progress, which restarts the timeout. */
export interface Watcher {
  onLine(bytes: string, stream: Stream): boolean;
  signal: AbortSignal;
  timeoutSeconds: number | undefined;
  /** A file whose lines count as standard output, as they are added. */
  spool?: string;
  /** Called with the stream from which the process reads its tasks. */
  onTaskStream?(tasks: Writable): void;
}

/** A longer delay makes a timer fire at once. */
const longestDelayMs = 2 ** 31 - 1;

/** With no number of seconds, or with 0, there is no limit. */
export function startTimeout(
  seconds: number | undefined,
  onTimeout: (problem: Problem) => void,
): NodeJS.Timeout | undefined {
  return seconds ? setTimeout(() => onTimeout(timedOut(seconds)), Math.min(seconds * 1000, longestDelayMs)) : undefined;
}

/** How long a wrapper has to end the other side by itself: once after its input has closed, and once after SIGTERM. */
const graceMs = 500;

/** Children that left the process group, as with `setsid`, are found through their parents. */
function descendantsOf(pid: number): number[] {
  const table = spawnSync('ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' }).stdout ?? '';
  const processes = table.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
  const found = [pid];
  for (const parent of found)
    for (const [child, of] of processes) if (child && of === parent && !found.includes(child)) found.push(child);
  return found;
}

function signalAll(targets: readonly number[], signal: NodeJS.Signals): void {
  for (const target of targets) {
    try {
      process.kill(target, signal);
    } catch {
      // It has ended already.
    }
  }
}

/** This is synchronous, since on Windows our children end when we do, and PHP may be behind a `.bat` file. */
function killTree(pid: number): void {
  if (process.platform === 'win32') spawnSync('taskkill', ['/pid', String(pid), '/T', '/F'], { windowsHide: true });
  else signalAll([-pid, ...descendantsOf(pid)], 'SIGKILL');
}

/**
 * `docker run` forwards the end of its input and SIGTERM to its container. After SIGKILL, the container keeps running.
 */
async function endWrapper(child: ChildProcess, pid: number): Promise<void> {
  const hasExited = (): boolean => child.exitCode !== null || child.signalCode !== null;
  const exited = new Promise((resolve) => child.once('exit', resolve));
  const inTime = (): Promise<unknown> => (hasExited() ? Promise.resolve() : Promise.race([exited, delay(graceMs)]));
  const tree = process.platform === 'win32' ? [] : [-pid, ...descendantsOf(pid)];
  if (child.stdin?.end()) await inTime();
  if (!hasExited() && tree.length > 0) {
    signalAll([-pid], 'SIGTERM');
    await inTime();
  }
  if (!hasExited()) killTree(pid);
  signalAll(tree, 'SIGKILL');
}

/**
 * Starts a shell that kills the process group, and then runs `stop`, if this process dies before it can clean up. The
 * shell notices that because its `read` returns when the pipe closes.
 */
function guard(pid: number, cwd: string, stop: string[] = []): ChildProcess | undefined {
  if (process.platform === 'win32') return undefined;
  const script = 'read -r _; [ $# = 0 ] || { kill -TERM -"$0" && sleep 1; }; kill -9 -"$0"; [ $# = 0 ] || exec "$@"';
  try {
    const options: SpawnOptions = { cwd, stdio: ['pipe', 'ignore', 'ignore'], detached: true };
    return spawn('sh', ['-c', script, String(pid), ...stop], options).on('error', () => {});
  } catch {
    // PHP has started already, so the run goes on without a guard.
    return undefined;
  }
}

/** Returns a function that reads the rest, and stops. */
function followFile(path: string, onLine: (line: string) => void): () => void {
  const file = openSync(path, 'r');
  const buffer = Buffer.allocUnsafe(1 << 16);
  const lines = new LineSplitter(onLine);
  const read = (): void => {
    for (let length = readSync(file, buffer); length > 0; length = readSync(file, buffer))
      lines.add(buffer.toString('latin1', 0, length));
  };
  const timer = setInterval(read, 20);
  return () => {
    clearInterval(timer);
    read();
    closeSync(file);
  };
}

/** Like `spawn`, but it also starts the shims that Windows has in place of programs. */
function start(argv: readonly string[], options: SpawnOptions): ChildProcess {
  const { program, args, isVerbatim } = spawnArguments(argv, options.env ?? process.env);
  return spawn(program, args, { ...options, windowsVerbatimArguments: isVerbatim, windowsHide: true });
}

function failedStart({ argv: [program], cwd, whenNotFound }: LocalCommand, error: NodeJS.ErrnoException): Exit {
  if (error.code !== 'ENOENT')
    return { code: 255, problem: otherProblem(`"${program}" could not be started: ${error.message}`) };
  if (!isDirectory(cwd)) return { code: 255, problem: otherProblem(`The folder ${cwd} does not exist.`) };
  return {
    code: 255,
    problem: { kind: 'programNotFound', message: whenNotFound?.() ?? `"${program}" was not found.` },
  };
}

/** A process that could not start has a `problem`. */
export function runLocally(command: LocalCommand, watcher: Watcher): Promise<Exit> {
  // Node throws some errors and emits others. A command line that is too long for Windows is thrown.
  return runToItsEnd(command, watcher).catch((error) => failedStart(command, error));
}

function runToItsEnd(
  command: LocalCommand,
  { onLine, signal, timeoutSeconds, spool, onTaskStream }: Watcher,
): Promise<Exit> {
  const { argv, cwd, env, stop: remoteStop, tasksOn } = command;
  return new Promise((resolve) => {
    // Do this first, so that no signal can arrive between starting the process and starting its guard.
    exitOnSignals();
    const child = start(argv, {
      cwd,
      // A shell would set PWD, and this process's own names another folder.
      env: { ...process.env, ...(process.platform !== 'win32' && { PWD: cwd }), ...env },
      stdio: [tasksOn === 0 ? 'pipe' : 'ignore', 'pipe', 'pipe', ...(tasksOn === 3 ? (['pipe'] as const) : [])],
      detached: process.platform !== 'win32',
    });
    const { pid } = child;
    const tasks = tasksOn === undefined ? undefined : child.stdio[tasksOn];
    // Write errors are ignored, because the exit event already reports that the process has ended.
    if (tasks instanceof Writable) onTaskStream?.(tasks.on('error', () => {}));
    const guardian = pid === undefined ? undefined : guard(pid, cwd, remoteStop?.argv);
    let problem: Problem | undefined;
    let stopped: Promise<unknown> = Promise.resolve();
    const end = (why: Problem): void => {
      if (problem) return;
      problem = why;
      if (pid && remoteStop) stopped = endWrapper(child, pid);
      else if (pid) killTree(pid);
    };
    const stopOtherSide = (): Promise<unknown> | undefined =>
      remoteStop?.isNeeded()
        ? new Promise((done) =>
            start(remoteStop.argv, { cwd, timeout: 10_000, stdio: 'ignore' }).on('error', done).on('exit', done),
          )
        : undefined;
    // The guard ends a wrapper more gently.
    const cancelAtExit = atExit(() => void (pid && !(guardian && remoteStop) && killTree(pid)));
    const stop = (): void => end(runStopped);
    const timer = startTimeout(timeoutSeconds, end);
    signal.addEventListener('abort', stop);
    if (signal.aborted) stop();
    const handle = (line: string, stream: Stream): void => void (onLine(line, stream) && timer?.refresh());
    const queue = new OutputQueue(handle);
    for (const name of ['stdout', 'stderr'] as const)
      child[name]?.setEncoding('latin1').on('data', (chunk: string) => queue.add(chunk, name));
    const stopFollowing = spool ? followFile(spool, (line) => handle(line, 'stdout')) : undefined;
    let failure: Exit | undefined;
    child.on('error', (error) => {
      failure = failedStart(command, error);
    });
    child.on('exit', (_, fatalSignal) => {
      if (pid && fatalSignal) killTree(pid);
      // A process that a test left behind can hold the pipes open for ever.
      setTimeout(() => setImmediate(() => [child.stdout, child.stderr].map((pipe) => pipe?.destroy())), 2000).unref();
    });
    child.on('close', (code, fatalSignal) => {
      clearTimeout(timer);
      signal.removeEventListener('abort', stop);
      cancelAtExit();
      const exit = { code: code ?? 255, problem: problem ?? (fatalSignal ? killedBy(fatalSignal) : undefined) };
      queue.end(() => {
        stopFollowing?.();
        void stopped.then(exit.problem ? stopOtherSide : undefined).finally(() => {
          guardian?.kill('SIGKILL');
          resolve(failure ?? exit);
        });
      });
    });
  });
}
