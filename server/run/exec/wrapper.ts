// The command line of a wrapper. Wrappers split and quote in different ways, so the other side gets one PHP program
// with its order packed into words that none of them changes.

import { deflateRawSync } from 'node:zlib';
import { parse } from 'shell-quote';
import { codeOf } from '../../base/php-library';
import { Obstacle } from '../../model/obstacle';
import type { Environment, JoinedEnvironment } from './environment';

/** Read by php/host.php. Paths are as PHP sees them. */
export interface HostOrder {
  token: string;
  /** Made for the process, and removed after it. */
  folder: string;
  cwd?: string;
  /** What to start. Without them, the processes that an order with this token started are ended. */
  words?: string[];
  env: Environment;
  joinedEnv: JoinedEnvironment;
  files: Record<string, string>;
  /** A file whose lines are passed on to standard output as they come. */
  spool?: string;
  /** Whether the process gets the wrapper's standard input, as its descriptor 3. */
  passesInput?: boolean;
}

/** Linux takes 128 KiB in one argument, and ssh makes one argument of the whole line. */
const longestWord = 100_000;

/** Not shell-quote's: that escapes `!` inside double quotes, where a shell without history keeps the backslash. */
export function shellWord(word: string): string {
  return /^[\w/:.,=@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The words of the `command` setting. Throws an `Obstacle` for shell syntax. */
export function wrapperWords(command: string | string[], platform = process.platform): string[] {
  if (Array.isArray(command)) return command;
  // On Windows a backslash separates folders, so another character is made the escape, one that no path holds.
  return parse(command, process.env, platform === 'win32' ? { escape: '\x01' } : {}).flatMap((word) => {
    if (typeof word === 'string') return word;
    if ('pattern' in word) return word.pattern;
    if ('op' in word)
      throw new Obstacle(
        'The "command" setting is not given to a shell, so it cannot hold operators. Use ["sh", "-c", "…"].',
      );
    return [];
  });
}

export function wrapped(command: string | string[], words: string[]): string[] {
  const wrapper = wrapperWords(command);
  const line = words.map(shellWord).join(' ');
  if (wrapper.some((word) => word.includes('{command}')))
    return wrapper.map((word) => word.replaceAll('{command}', () => line));
  const takesOneString =
    /^(?:-[a-z]*c|--command)$/.test(wrapper.at(-1) ?? '') || /(?:^|[\\/])ssh(?:\.exe)?$/i.test(wrapper[0] ?? '');
  return [...wrapper, ...(takesOneString ? [line] : words)];
}

function packed(text: string): string {
  return deflateRawSync(text).toString('base64');
}

/** The arguments that make PHP run one of our programs, which takes `order` from its own arguments. */
export function packedProgram(name: string, order: object): string[] {
  const parts = packed(JSON.stringify(order)).match(new RegExp(`.{1,${longestWord}}`, 'g')) ?? [];
  return ['-r', codeOf('unpack.php'), packed(codeOf('folder.php', name)), ...parts];
}

export function hostWords(php: readonly string[], order: HostOrder): string[] {
  // The host is no part of the project: no debugger should stop in it, and no limit of the project's should.
  const settings = ['xdebug.start_with_request=no', 'xdebug.remote_autostart=0', 'disable_functions=', 'open_basedir='];
  return [...php, ...settings.flatMap((setting) => ['-d', setting]), ...packedProgram('host.php', order)];
}
