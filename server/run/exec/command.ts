// Turns a program and its arguments into what is started on this machine, through the project's wrapper if it has one.

import { basename, delimiter, dirname } from 'node:path';
import { isFile } from '../../base/disk';
import { hidden, shownWrapper, withoutSecrets } from '../../environments/secrets';
import { hasShellOperator, shellWord, wrapped } from '../../environments/wrapper';
import { CannotRunError } from '../../model/cannot-run-error';
import type { Invocation } from '../../model/job';
import { isStandaloneExecutable } from '../../project/detection/runner';
import type { Project } from '../../project/project';
import { describeConfigError } from '../../project/project';
import type { Environment, JoinedEnvironment } from './environment';
import { joinedValues } from './environment';
import { withinLineLimit } from './processes/long-arguments';
import type { Command } from './processes/process';
import { phpNotFound, undecidedContainer } from './start-advice';
import { TempFolder } from './temp-folder';

/** A program and its arguments, with paths as PHP sees them. */
export interface ProgramLine {
  words: string[];
  /** For a runner that PHP starts, its index in `words`. */
  scriptAt?: number;
  env?: Environment;
  joinedEnv?: JoinedEnvironment;
  /** Whether it reads tasks on descriptor 3. */
  takesTasks?: boolean;
}

/** Throws a `CannotRunError` if the project can't be run. */
export function checkRunnable(project: Project): void {
  const { runner, settings, root } = project;
  const broken = describeConfigError(project);
  if (broken) throw new CannotRunError(broken);
  const undecided = undecidedContainer(project);
  if (undecided) throw new CannotRunError(undecided, 'undecidedContainer');
  if (!runner)
    throw new CannotRunError(`No PHPUnit runner was found for ${root}. Run "composer install", or set "phpunit".`);
  if (settings.command && hasShellOperator(settings.command))
    throw new CannotRunError(
      'The "command" setting is not given to a shell, so it cannot hold operators. Use ["sh", "-c", "…"].',
    );
  if (!settings.command && !isFile(runner.path))
    throw new CannotRunError(`The PHPUnit runner ${runner.path} does not exist (${runner.reason}).`);
}

/** Why the project can't be run, if it can't. */
export function whyCannotRun(project: Project): CannotRunError | undefined {
  try {
    checkRunnable(project);
    return undefined;
  } catch (error) {
    if (error instanceof CannotRunError) return error;
    throw error;
  }
}

export function phpOf({ settings }: Project): string[] {
  return [settings.php ?? 'php'].flat();
}

/** PHP's `-d` and `-c` do not reach the processes that it starts, but the environment does. */
function withInheritedOptions(
  php: readonly string[],
  tempFolder: TempFolder,
): Required<Pick<ProgramLine, 'words' | 'env' | 'joinedEnv'>> {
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
  const folder = dirname(tempFolder.give('ini/phptest.ini', `${settings.join('\n')}\n`));
  return { words, env, joinedEnv: { PHP_INI_SCAN_DIR: [tempFolder.isRemote ? ':' : delimiter, folder] } };
}

/** The program that starts a runner, with the project's PHP and `phpOptions` for it. */
export function runnerProgram(
  project: Project,
  invocation: Invocation,
  phpOptions: readonly string[],
  tempFolder: TempFolder,
): Required<Omit<ProgramLine, 'takesTasks'>> {
  const php = [...phpOf(project), ...phpOptions];
  const isOwnStarter = isStandaloneExecutable(invocation.program);
  const starter =
    invocation.startsChildren || isOwnStarter
      ? withInheritedOptions(php, tempFolder)
      : { words: php, env: {}, joinedEnv: {} };
  return {
    words: [...(isOwnStarter ? [] : starter.words), project.mapping.toRemote(invocation.program), ...invocation.args],
    scriptAt: isOwnStarter ? 0 : starter.words.length,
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

export function commandFor(project: Project, program: ProgramLine, tempFolder = new TempFolder(true)): Command {
  const { settings, cwd, runner, mapping } = project;
  const { joinedEnv = {}, scriptAt } = program;
  const words = scriptAt ? withinLineLimit(program.words, scriptAt, tempFolder) : program.words;
  const env = environmentOf(project, program);
  if (!settings.command)
    return {
      argv: words,
      cwd,
      env: { ...env, ...joinedValues(joinedEnv, env) },
      tasksOn: program.takesTasks ? 3 : undefined,
      whenNotFound: () => phpNotFound(project, words[0] ?? ''),
    };
  const script = mapping.toRemote(runner?.path ?? '');
  const task = {
    token: tempFolder.token,
    folder: tempFolder.folder,
    cwd: remoteCwdOf(project),
    words,
    env,
    joinedEnv,
    files: tempFolder.files,
    spool: tempFolder.spoolPath,
    script: basename(script) !== script && words.includes(script) ? script : undefined,
    passesInput: program.takesTasks,
  };
  return { project, php: phpOf(project), task };
}

/** An equivalent command line to show to the user, with secrets hidden. */
export function describeProgram(project: Project, program: ProgramLine): string {
  const { command } = project.settings;
  const variables = Object.keys(environmentOf(project, program)).map(
    (name) => `${name}=${program.env?.[name] ?? hidden}`,
  );
  const words = withoutSecrets(program.words);
  const all = command ? wrapped(shownWrapper(command), ['env', ...variables, ...words]) : words;
  return all.map(shellWord).join(' ');
}
