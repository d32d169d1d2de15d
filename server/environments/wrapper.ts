// The `command` setting: the arguments that go before a program, so that it runs where PHP is installed.

import { parse } from 'shell-quote';

export type Wrapper = string | string[];

/**
 * Quotes one shell argument. The shell-quote package is not used: it escapes `!` inside double quotes, and a
 * non-interactive shell keeps that backslash.
 */
export function shellWord(word: string): string {
  return /^[\w/:.,=@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Whether the command has an operator such as `&&` or `|`. A string is split into words, but no shell runs it. */
export function hasShellOperator(command: Wrapper): boolean {
  return (
    !Array.isArray(command) &&
    parse(command).some((word) => typeof word !== 'string' && 'op' in word && word.op !== 'glob')
  );
}

export function wrapperWords(
  command: Wrapper,
  platform = process.platform,
  variable = (name: string): string | undefined => process.env[name] ?? '',
): string[] {
  if (Array.isArray(command)) return command;
  // On Windows a backslash separates folders. So use an escape character that cannot be in a path.
  return parse(command, variable, platform === 'win32' ? { escape: '\x01' } : {}).flatMap((word) => {
    if (typeof word === 'string') return word;
    return 'pattern' in word ? word.pattern : [];
  });
}

export function wrapped(command: Wrapper, words: readonly string[]): string[] {
  const wrapper = wrapperWords(command);
  const line = words.map(shellWord).join(' ');
  if (wrapper.some((word) => word.includes('{command}')))
    return wrapper.map((word) => word.replaceAll('{command}', () => line));
  const takesOneString =
    /^(?:-[a-z]*c|--command)$/.test(wrapper.at(-1) ?? '') || /(?:^|[\\/])ssh(?:\.exe)?$/i.test(wrapper[0] ?? '');
  return [...wrapper, ...(takesOneString ? [line] : words)];
}
