// Turns a program and its arguments into what is started on this machine, through the project's wrapper if it has one.
import { basename } from 'node:path';
import { parse } from 'shell-quote';
import { isFile, readBytes } from '../../base/disk';
import { configError, type Project } from '../../project/project';
import type { Scratch } from './scratch';

export type Environment = Record<string, string>;

export interface Command {
  argv: string[];
  cwd: string;
  env: Environment;
  /** Ends what the command started beyond a wrapper. */
  stop?: string[];
}

/** Why the project can't be run, if it can't. */
export function obstacleTo(project: Project): string | undefined {
  const { runner, settings, root } = project;
  const broken = configError(project);
  if (broken) return broken;
  if (!runner) return `No PHPUnit runner was found for ${root}. Run "composer install", or set "phpunit".`;
  if (
    typeof settings.command === 'string' &&
    parse(settings.command).some((word) => typeof word === 'object' && 'op' in word && word.op !== 'glob')
  )
    return 'The "command" setting is not given to a shell, so it cannot hold operators. Use ["sh", "-c", "…"].';
  return settings.command || isFile(runner.path)
    ? undefined
    : `The PHPUnit runner ${runner.path} does not exist (${runner.reason}).`;
}

export function phpOf({ settings }: Project): string[] {
  return [settings.php ?? 'php'].flat();
}

/** The words that start the runner. `phpOptions` are left out for a runner that is started by itself. */
export function runnerWords(project: Project, phpOptions: readonly string[] = []): string[] {
  const { path = 'phpunit', args = [] } = project.runner ?? {};
  const isShellScript = /^#!.*\b(?:ba)?sh\b/.test(readBytes(path)?.toString('latin1', 0, 80) ?? '');
  const php = isShellScript || basename(path) === path ? [] : [...phpOf(project), ...phpOptions];
  return [...php, project.mapping.toRemote(path), ...args];
}

/** Not shell-quote's: that escapes `!` inside double quotes, where a shell without history keeps the backslash. */
function shellWord(word: string): string {
  if (/^[\w/:.,=@+-]+$/.test(word)) return word;
  return `'${word.replaceAll("'", "'\\''")}'`;
}

function wrapped(command: string | string[], words: string[]): string[] {
  const wrapper = Array.isArray(command)
    ? command
    : parse(command, process.env).flatMap((word) =>
        typeof word === 'string' ? word : 'pattern' in word ? word.pattern : [],
      );
  const line = words.map(shellWord).join(' ');
  if (wrapper.some((word) => word.includes('{command}')))
    return wrapper.map((word) => word.replaceAll('{command}', () => line));
  const takesOneString = /^-[a-z]*c$/.test(wrapper.at(-1) ?? '') || /^ssh(?:\.exe)?$/.test(basename(wrapper[0] ?? ''));
  return [...wrapper, ...(takesOneString ? [line] : words)];
}

/** Makes the scratch folder around `"$@"`, and prints the files left in it, each after a line that names it. */
function withScratch({ folder, inputs, token }: Scratch): string {
  const writes = [...inputs].map(([path, content]) => `printf %s ${shellWord(content)} > ${path}`);
  const prints = `find . -type f | while read -r name; do printf '\\n%s %s\\n' ${token} "$name"; cat "$name"; done`;
  return [
    `mkdir -m 700 ${folder} || exit 125`,
    ...writes,
    '"$@"',
    'code=$?',
    `(cd ${folder} && ${prints})`,
    `rm -rf ${folder}`,
    'exit $code',
  ].join('; ');
}

/** Finds the run's processes by the mark in their environment, which needs Linux's /proc on that side. */
function stopScript({ token, folder }: Scratch): string {
  const isOurs = `tr '\\0' '\\n' < "$process/environ" | grep -qx PHPTEST_RUN=${token}`;
  return `for process in /proc/[0-9]*; do ${isOurs} && kill -9 "\${process#/proc/}"; done 2>/dev/null; rm -rf ${folder}`;
}

export function commandFor(
  { settings, mapping, root }: Project,
  words: string[],
  more: Environment = {},
  scratch?: Scratch,
): Command {
  const own = Object.entries(settings.env ?? {}).map(([name, value]) => [name, String(value)]);
  const env: Environment = { ...Object.fromEntries(own), ...more };
  if (!settings.command) return { argv: words, cwd: root, env };

  if (scratch) env.PHPTEST_RUN = scratch.token;
  const enter = mapping.covers(root) ? ['cd "$0" || exit 125'] : [];
  const script = scratch?.used ? [...enter, withScratch(scratch)] : enter.length > 0 ? [...enter, 'exec "$@"'] : [];
  const shell = script.length > 0 ? ['sh', '-c', script.join('; '), mapping.toRemote(root)] : [];
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  return {
    argv: wrapped(settings.command, [...shell, 'env', ...variables, ...words]),
    cwd: root,
    env: {},
    stop: scratch && wrapped(settings.command, ['sh', '-c', stopScript(scratch)]),
  };
}

/** For people to read. */
export function describeCommand({ argv }: Command): string {
  return argv.map(shellWord).join(' ');
}
