// `${workspaceFolder}` in settings.
import type { Settings } from './settings';

const variable = /\$\{workspaceFolder\}/g;

export function fillIn(text: string, folder: string): string {
  return text.replace(variable, () => folder);
}

/**
 * For a command line that will be split like a shell's. The folder stays one argument, whatever quotes are around it.
 */
function fillInCommandLine(line: string, folder: string): string {
  const quoted = `'${folder.replaceAll("'", `'"'"'`)}'`;
  return line.replace(/'[^']*'|"(?:\\.|[^"\\])*"|\$\{workspaceFolder\}/g, (part) => {
    const quote = part.startsWith('$') ? '' : part.charAt(0);
    return fillIn(part, quote + quoted + quote);
  });
}

/** Replaces the variable in every setting that can hold a path, except the globs of `exclude`. */
export function withWorkspaceFolder(settings: Settings, folder: string): Settings {
  const fill = (text: string): string => fillIn(text, folder);
  const filled = { ...settings };
  for (const key of ['configuration', 'cwd'] as const) {
    const value = settings[key];
    if (value !== undefined) filled[key] = fill(value);
  }
  for (const key of ['php', 'phpunit', 'command', 'before'] as const) {
    const value = settings[key];
    const isCommandLine = key === 'command' || key === 'before';
    if (Array.isArray(value)) filled[key] = value.map(fill);
    else if (value !== undefined) filled[key] = isCommandLine ? fillInCommandLine(value, folder) : fill(value);
  }
  const { args, env, paths } = settings;
  if (args) filled.args = args.map(fill);
  if (env) filled.env = Object.fromEntries(Object.entries(env).map(([name, value]) => [name, fill(String(value))]));
  if (paths) filled.paths = Object.fromEntries(Object.entries(paths).map(([from, to]) => [fill(from), fill(to)]));
  return filled;
}
