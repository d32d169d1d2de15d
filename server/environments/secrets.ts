// Takes secret values out of commands that are shown, since users attach them to reports.

import type { Wrapper } from './wrapper';
import { wrapperWords } from './wrapper';

export const hidden = '***';

const secretName = String.raw`[\w.-]*(?:passw|secret|token|credential|api[_-]?key|auth)[\w.-]*`;
const value = String.raw`(?:'[^']*'|"[^"]*"|\S)+`;
/** In each pattern, the first group is kept and the rest is hidden. */
const secrets = [
  new RegExp(String.raw`((?:^|[\s;&=]|-e)[A-Z_][A-Z\d_]*=)${value}`, 'g'),
  new RegExp(`(${secretName}=)${value}`, 'gi'),
  new RegExp(String.raw`((?:--${secretName}|\bsshpass -p) +|\bsshpass -p)${value}`, 'gi'),
  /(:\/\/[^\s/:@]*:)[^\s/]+(?=@)/g,
];

/** Hides the values of variables, of options and settings named like a password, and passwords in URLs. */
export function withoutSecrets(words: readonly string[]): string[] {
  return words.map((word, index) => {
    const [twoBefore = '', before = ''] = [words[index - 2], words[index - 1]];
    const isPassword =
      new RegExp(`^--${secretName}$`, 'i').test(before) || (/sshpass$/.test(twoBefore) && before === '-p');
    if (isPassword) return hidden;
    if (/sshpass$/.test(before) && /^-p./.test(word)) return `-p${hidden}`;
    // An argument that is a single assignment may have spaces in its value. In a shell command line, a space ends the
    // value.
    const isAssignment = /^(?:-e|--env)$/.test(before) || (!/^-\w*c$/.test(before) && !word.includes('{command}'));
    const [name] =
      (isAssignment && new RegExp(`^(?:--env=|-e)?(?:[A-Z_][A-Z\\d_]*|-*${secretName})=`).exec(word)) || [];
    if (name) return name + hidden;
    if (/^(?:-e|--env)$/.test(before)) return word.replace(/=.*/s, `=${hidden}`);
    return secrets.reduce((text, secret) => text.replace(secret, `$1${hidden}`), word);
  });
}

/** The wrapper's arguments for display. Secrets are hidden, and a variable is shown as `$NAME`, not expanded. */
export function shownWrapper(command: Wrapper): string[] {
  return withoutSecrets(wrapperWords(command, process.platform, (name) => `$${name}`));
}

/** Hides secrets in a wrapper's output, which may repeat its arguments. Very short values are not hidden. */
export function withoutSecretsOf(
  text: string,
  { command = [], env = {} }: { command?: Wrapper; env?: object },
): string {
  const shown = shownWrapper(command).join(' ');
  const given = wrapperWords(command).flatMap((word) => word.split(/[\s='"@:]+/));
  const values = [...Object.values(env).map(String), ...given.filter((part) => !shown.includes(part))];
  return values.filter((one) => one.length > 5).reduce((rest, one) => rest.replaceAll(one, hidden), text);
}
