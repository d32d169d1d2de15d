// Turns a program and its arguments into what is started on this machine, through the project's wrapper if it has one.

import { basename, delimiter, dirname } from 'node:path';
import { isFile, readBytes } from '../../base/disk';
import type { Invocation } from '../../model/job';
import { Obstacle } from '../../model/obstacle';
import type { Project } from '../../project/project';
import { describeConfigError } from '../../project/project';
import type { Environment, JoinedEnvironment } from './environment';
import { joinedHere } from './environment';
import { Scratch } from './scratch';
import type { HostOrder } from './wrapper';
import { hostWords, shellWord, wrapped, wrapperWords } from './wrapper';

/** A program as PHP's side sees it. */
export interface ProgramLine {
  words: string[];
  env?: Environment;
  joinedEnv?: JoinedEnvironment;
  /** Whether it reads orders on descriptor 3. */
  takesOrders?: boolean;
}

export interface Command {
  argv: string[];
  cwd: string;
  env: Environment;
  /** Ends what the command started beyond a wrapper. */
  stop?: string[];
  /** The descriptor on which it takes orders, if it does. */
  ordersOn?: 0 | 3;
}

/** Throws an `Obstacle` if the project can't be run. */
export function checkRunnable(project: Project): void {
  const { runner, settings, root } = project;
  const broken = describeConfigError(project);
  if (broken) throw new Obstacle(broken);
  if (!runner) throw new Obstacle(`No PHPUnit runner was found for ${root}. Run "composer install", or set "phpunit".`);
  if (settings.command) wrapperWords(settings.command);
  else if (!isFile(runner.path))
    throw new Obstacle(`The PHPUnit runner ${runner.path} does not exist (${runner.reason}).`);
}

/** Why the project can't be run, if it can't. */
export function obstacleTo(project: Project): Obstacle | undefined {
  try {
    checkRunnable(project);
    return undefined;
  } catch (error) {
    if (error instanceof Obstacle) return error;
    throw error;
  }
}

export function phpOf({ settings }: Project): string[] {
  return [settings.php ?? 'php'].flat();
}

/** Whether a runner is started by itself and not by PHP: a shell script, a Windows shim, or a name on PATH. */
export function startsByItself(path: string): boolean {
  const isShellScript = /^#!.*\b(?:ba)?sh\b/.test(readBytes(path)?.toString('latin1', 0, 80) ?? '');
  return isShellScript || basename(path) === path || /\.(?:bat|cmd|exe)$/i.test(path);
}

/** PHP's `-d` and `-c` do not reach the processes that it starts, but the environment does. */
function withInheritedOptions(php: readonly string[], scratch: Scratch): Required<Omit<ProgramLine, 'takesOrders'>> {
  const words: string[] = [];
  const settings: string[] = [];
  const env: Environment = {};
  for (let index = 0; index < php.length; index++) {
    const [, option, attached] = (index > 0 && /^-([dc])(.*)$/s.exec(php[index] ?? '')) || [];
    const value = (option && (attached || php[++index])) ?? '';
    if (option === 'c') env.PHPRC = value;
    if (option === 'd') settings.push(value.includes('=') ? value.replace(/=([^\w"'].*)$/s, '="$1"') : `${value}=1`);
    // `-n` keeps this process from reading the file that its children get.
    if (!option) words.push(php[index] ?? '');
    else if (option === 'c' || php.includes('-n')) words.push(`-${option}`, value);
  }
  if (settings.length === 0) return { words, env, joinedEnv: {} };
  const folder = dirname(scratch.give('ini/phptest.ini', `${settings.join('\n')}\n`));
  return { words, env, joinedEnv: { PHP_INI_SCAN_DIR: [scratch.isRemote ? ':' : delimiter, folder] } };
}

/** The program that starts a runner, with the project's PHP and `phpOptions` for it. */
export function runnerProgram(
  project: Project,
  invocation: Invocation,
  phpOptions: readonly string[],
  scratch: Scratch,
): Required<Omit<ProgramLine, 'takesOrders'>> {
  const php = [...phpOf(project), ...phpOptions];
  const isOwnStarter = startsByItself(invocation.program);
  const starter =
    invocation.startsChildren || isOwnStarter
      ? withInheritedOptions(php, scratch)
      : { words: php, env: {}, joinedEnv: {} };
  return {
    words: [...(isOwnStarter ? [] : starter.words), project.mapping.toRemote(invocation.program), ...invocation.args],
    env: { ...starter.env, ...invocation.env },
    joinedEnv: starter.joinedEnv,
  };
}

export function environmentOf({ settings }: Project, { env }: ProgramLine): Environment {
  return {
    ...Object.fromEntries(Object.entries(settings.env ?? {}).map(([name, value]) => [name, String(value)])),
    ...env,
  };
}

/** Undefined where the wrapper itself must know the project's folder, since `paths` does not say. */
export function remoteCwdOf({ mapping, root, cwd, settings }: Project): string | undefined {
  return !settings.command || mapping.covers(cwd) || cwd !== root ? mapping.toRemote(cwd) : undefined;
}

export function commandFor(project: Project, program: ProgramLine, scratch = new Scratch(true)): Command {
  const { settings, root, cwd } = project;
  const { words, joinedEnv = {} } = program;
  const env = environmentOf(project, program);
  if (!settings.command)
    return {
      argv: words,
      cwd,
      env: { ...env, ...joinedHere(joinedEnv, env) },
      ordersOn: program.takesOrders ? 3 : undefined,
    };
  const stopping: HostOrder = { token: scratch.token, folder: scratch.folder, env: {}, joinedEnv: {}, files: {} };
  const starting: HostOrder = {
    ...stopping,
    cwd: remoteCwdOf(project),
    words,
    env,
    joinedEnv,
    files: scratch.files,
    spool: scratch.spoolPath,
    passesInput: program.takesOrders,
  };
  const { command } = settings;
  const through = (order: HostOrder): string[] => wrapped(command, hostWords(phpOf(project), order));
  return {
    argv: through(starting),
    cwd: root,
    env: {},
    stop: through(stopping),
    ordersOn: program.takesOrders ? 0 : undefined,
  };
}

/** For people to read: a command line that does the same, without the packing that a wrapper gets. */
export function describeProgram(project: Project, program: ProgramLine): string {
  const { command } = project.settings;
  const variables = Object.entries(environmentOf(project, program)).map(([name, value]) => `${name}=${value}`);
  const words =
    command && !obstacleTo(project) ? wrapped(command, ['env', ...variables, ...program.words]) : program.words;
  return words.map(shellWord).join(' ');
}
