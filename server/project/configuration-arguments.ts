// What the `args` setting says about the configuration.

export interface ConfigurationArguments {
  /** The value of the last `-c` or `--configuration`. */
  path: string | undefined;
  /** Whether `--no-configuration` is given, and no `-c` overrules it. */
  isDisabled: boolean;
  /** The arguments without `-c` and `--configuration`. */
  others: string[];
}

export function configurationArguments(args: readonly string[]): ConfigurationArguments {
  const others: string[] = [];
  let path: string | undefined;
  for (let index = 0; index < args.length; index++) {
    const word = args[index] ?? '';
    const attached = /^(?:--configuration=|-c)(.+)$/s.exec(word)?.[1];
    if (attached !== undefined) path = attached;
    else if ((word === '-c' || word === '--configuration') && index + 1 < args.length) path = args[++index];
    else others.push(word);
  }
  return { path, isDisabled: path === undefined && others.includes('--no-configuration'), others };
}
