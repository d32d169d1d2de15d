// The conditions of a run: its configuration, arguments, runner, PHP and environment variables. A recorded run is used
// only while these stay the same.

import { delimiter, join } from 'node:path';
import { canonical, isFile, statOf } from '../../base/disk';
import { shortHash } from '../../base/hash';
import type { Project } from '../../project/project';
import type { Conditions } from '../evidence';

/**
 * Variables that describe the user's shell, terminal, editor or desktop. They are ignored, since they change between
 * runs.
 */
const ofTheSession = new RegExp(
  `^(?:${[
    '_.*|PWD|OLDPWD|SHLVL|SHELL|PATH|MANPATH|INFOPATH|FPATH|PS\\d|PROMPT.*|HIST.*|LS_?COLORS|LESS.*|PAGER|EDITOR|VISUAL|MAIL',
    '(?:COLOR)?TERM.*|COLORFGBG|LINES|COLUMNS|TMUX.*|STY|ZELLIJ.*|WINDOW.*|DISPLAY|WAYLAND_.*|XAUTHORITY|XDG_.*|DBUS_.*',
    '(?:SSH|GPG|GNOME|KDE|GTK|QT|GDK|VTE|KITTY|ALACRITTY|WEZTERM|GHOSTTY|ITERM|KONSOLE|WT|WSL|XPC|LC_TERMINAL)(?:_.*)?',
    '(?:STARSHIP|ATUIN|DIRENV|MISE|P9K|ZSH|BASH|FZF|NVM|FNM|NODE|NPM|PHPTEST_LS|VITEST|TINYPOOL)(?:_.*)?',
    'NVIM.*|VIM.*|MYVIMRC|INSIDE_EMACS|EMACS.*|HELIX_.*|VSCODE_.*|ELECTRON_.*|GIT_ASKPASS|INIT_CWD',
    'INVOCATION_ID|JOURNAL_STREAM|SYSTEMD_.*|MANAGERPID|SESSION.*|DESKTOP_.*|SECURITYSESSIONID|LAUNCHINSTANCEID',
  ].join('|')})$`,
  'i',
);

/** The options that only say how results are shown or logged, each with its value. */
const ofTheReport =
  /^--(?:log-\w+|colors|testdox[\w-]*|teamcity|no-progress|display-[\w-]+|coverage-(?!filter)\w+|columns)(?:=|$)/;
const takesValue = /^--(?:log-\w+|testdox-\w+|coverage-(?!text)\w+|columns)$/;

function withoutReportOptions(words: readonly string[]): string[] {
  return words.filter((word, index) => !ofTheReport.test(word) && !takesValue.test(words[index - 1] ?? ''));
}

/** Resolves a program name to its binary. So switching PHP changes the conditions, but editing PATH alone does not. */
function identityOf(program: string): string {
  const folders = /[\\/]/.test(program) ? [''] : (process.env.PATH ?? '').split(delimiter);
  const path = folders.flatMap((folder) => ['', '.exe', '.bat'].map((end) => join(folder, program + end))).find(isFile);
  return path === undefined ? program : `${canonical(path)} ${statOf(path)?.mtimeMs}`;
}

/** The keys are shown to users. The values are hashed, since environment variables can hold secrets. */
export function conditionsOf({ settings, config, runner, cwd }: Project, userArguments: readonly string[]): Conditions {
  const [program = 'php', ...options] = [settings.php ?? 'php'].flat();
  const variables = Object.entries({ ...process.env, ...settings.env }).filter(
    ([name]) => !ofTheSession.test(name) || settings.env?.[name] !== undefined,
  );
  const all: [string, unknown][] = [
    ['configuration', [config?.path, cwd]],
    ['arguments', withoutReportOptions(userArguments)],
    ['runner', [runner?.path, runner?.args]],
    ['PHP', [settings.command ?? identityOf(program), program, options]],
    ...variables.map(([name, value]): [string, unknown] => [`variable ${name}`, value]),
  ];
  return Object.fromEntries(all.map(([name, value]) => [name, shortHash(JSON.stringify(value)).slice(0, 8)]));
}
