// Windows can start a `.bat` or `.cmd` file only through cmd.exe, which reads the command line by rules of its own.
// Herd's PHP is such a file.

import { win32 } from 'node:path';
import { isFile } from '../../../base/disk';
import { CannotRunError } from '../../../model/cannot-run-error';

export interface WindowsCommand {
  program: string;
  args: string[];
  /** Whether Node must pass the arguments on as they are. */
  isVerbatim: boolean;
}

/** What runs the line that follows, as `sh -c` does. */
export const windowsShell = ['cmd.exe', '/d', '/s', '/c'];

/** As Windows looks for it: each folder of PATH in turn, with each extension of PATHEXT. */
function located(program: string, env: NodeJS.ProcessEnv, exists: (path: string) => boolean): string {
  const variable = (name: string): string | undefined =>
    Object.entries(env).findLast(([key]) => key.toUpperCase() === name)?.[1];
  const extensions = (variable('PATHEXT') ?? '.COM;.EXE;.BAT;.CMD').toLowerCase().split(';');
  const names = extensions.includes(win32.extname(program).toLowerCase())
    ? [program]
    : extensions.map((end) => program + end);
  const folders = /[\\/]/.test(program) ? [''] : (variable('PATH') ?? '').split(';').filter(Boolean);
  return folders.flatMap((folder) => names.map((name) => win32.join(folder, name))).find(exists) ?? program;
}

function withCarets(text: string): string {
  return text.replace(/[()%!^"<>&|;,=\s*?]/g, '^$&');
}

/** Quotes for the program's own parser. Backslashes are special there only before a quote. */
function quoted(argument: string): string {
  return `"${argument.replace(/(\\+)(?="|$)/g, '$1$1').replaceAll('"', '\\"')}"`;
}

/** Throws a `CannotRunError` for an argument that cmd.exe cannot pass on. */
export function windowsCommand(
  [name = '', ...args]: readonly string[],
  env: NodeJS.ProcessEnv,
  exists = isFile,
): WindowsCommand {
  // cmd.exe removes the outer quotes. It does not understand the backslashes that Node would put before the inner ones.
  if ([name, ...args.slice(0, -1)].join() === windowsShell.join())
    return { program: env.ComSpec ?? name, args: [...args.slice(0, -1), `"${args.at(-1)}"`], isVerbatim: true };
  const program = located(name, env, exists);
  if (!/\.(?:bat|cmd)$/i.test(program)) return { program, args, isVerbatim: false };
  if (args.some((argument) => /[\r\n]/.test(argument)))
    throw new CannotRunError(`${program} cannot be given an argument with a line break. Set "php" to php.exe itself.`);
  // cmd.exe reads an argument twice: once to start the file, and once where the file passes it on with `%*`.
  const line = [withCarets(program), ...args.map((argument) => withCarets(withCarets(quoted(argument))))].join(' ');
  return { program: env.ComSpec ?? 'cmd.exe', args: ['/d', '/s', '/v:off', '/c', `"${line}"`], isVerbatim: true };
}

/** A command as this machine can start it. */
export function spawnArguments(argv: readonly string[], env: NodeJS.ProcessEnv): WindowsCommand {
  return process.platform === 'win32'
    ? windowsCommand(argv, env)
    : { program: argv[0] ?? '', args: argv.slice(1), isVerbatim: false };
}
