import { basename } from 'node:path';
import { parse } from 'shell-quote';
import { isFile, readBytes } from '../project/disk';
import { configError, type Project } from '../project/project';
import type { Rules } from '../project/versions';

export interface Command {
  argv: string[];
  cwd: string;
  env: Record<string, string>;
}

/** Why the project can't be run, if it can't. */
export function obstacleTo(project: Project): string | undefined {
  const { runner, settings, root } = project;
  const broken = configError(project);
  if (broken) return broken;
  if (!runner) return `No PHPUnit runner was found for ${root}. Run "composer install", or set "phpunit".`;
  if (runner.kind !== 'phpunit')
    return `The runner ${runner.path} is ${runner.kind}, which phptest-ls can't run yet. Set "phpunit" to PHPUnit itself.`;
  return settings.command || isFile(runner.path)
    ? undefined
    : `The PHPUnit runner ${runner.path} does not exist (${runner.reason}).`;
}

/** The log goes to standard output beside the usual text, whose closing lists say what the log leaves out. */
export function reportingArguments({ config, mapping }: Project, rules: Rules): string[] {
  const shown = ['incomplete', 'skipped', 'deprecations', 'errors', 'notices', 'warnings'].map(
    (kind) => `--display-${kind}`,
  );
  return [
    ...(config ? ['--configuration', mapping.toRemote(config.path)] : []),
    ...['--log-teamcity', 'php://stdout', '--colors=never'],
    ...(rules.eventSystem ? ['--no-progress', ...shown] : ['--verbose']),
    ...(rules.cachesResults ? ['--do-not-cache-result'] : []),
  ];
}

/** Not shell-quote's: that escapes `!` inside double quotes, where a shell without history keeps the backslash. */
function shellWord(word: string): string {
  if (/^[\w/:.,=@+-]+$/.test(word)) return word;
  return `'${word.replaceAll("'", "'\\''")}'`;
}

export function commandFor({ settings, runner, mapping, root }: Project, args: readonly string[]): Command {
  const env = Object.fromEntries(Object.entries(settings.env ?? {}).map(([name, value]) => [name, String(value)]));
  const path = runner?.path ?? 'phpunit';
  const isShellScript = /^#!.*\b(?:ba)?sh\b/.test(readBytes(path)?.toString('latin1', 0, 80) ?? '');
  const php = isShellScript || basename(path) === path ? [] : [settings.php ?? 'php'].flat();
  const inner = [...php, mapping.toRemote(path), ...args];
  if (!settings.command) return { argv: inner, cwd: root, env };

  const wrapper =
    typeof settings.command === 'string'
      ? parse(settings.command, process.env).filter((word) => typeof word === 'string')
      : settings.command;
  const enter = mapping.covers(root) ? ['sh', '-c', 'cd "$0" && exec "$@"', mapping.toRemote(root)] : [];
  const remote = [...enter, 'env', ...Object.entries(env).map(([name, value]) => `${name}=${value}`), ...inner];
  const takesOneString = wrapper.at(-1) === '-c' || /^ssh(?:\.exe)?$/.test(basename(wrapper[0] ?? ''));
  return { argv: [...wrapper, ...(takesOneString ? [remote.map(shellWord).join(' ')] : remote)], cwd: root, env: {} };
}

/** For people to read. */
export function describeCommand({ argv }: Command): string {
  return argv.map(shellWord).join(' ');
}
