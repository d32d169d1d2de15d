import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The build puts the PHP files of this package beside the bundle. */
export const phpLibrary = join(__dirname, 'php');

export function phpSource(name: string): string {
  // Git for Windows may have checked it out with CRLF.
  return readFileSync(join(phpLibrary, name), 'utf8').replaceAll('\r\n', '\n');
}

export function phpFileNames(): string[] {
  return readdirSync(phpLibrary);
}

/** Shortens a file of ours for a command line. Its lines keep their numbers. */
export function withoutComments(source: string): string {
  return source.replace(/^[ \t]*(?:\/\/|\/?\*).*$|^[ \t]+/gm, '');
}

/** Joins some of our PHP files into one program for `php -r` or `eval`. */
export function codeOf(...names: string[]): string {
  return names.map((name) => withoutComments(phpSource(name)).replace('<?php', '').trim()).join('\n');
}
