// Recognises a call of `dd()`, which prints its arguments and exits with 1. That is deliberate, and not a crash.

import { basename, resolve } from 'node:path';
import { Folders, isVendorOrHiddenFolder, readBytes } from '../../base/disk';
import type { Frame, Result } from '../../model/result';
import type { Test } from '../../model/test';
import type { Project } from '../../project/project';

/** With Laravel's `ddHeaders` and its like. */
const call = /\b(?:ddd?|dd[A-Z]\w*)\s*\(/;
const endOfDump = /(?:^|\n)(?:[}\]]|\[\]|".*"|-?[\d.]+|true|false|null)\s*$/;

function callsIt({ file, line }: Frame): boolean {
  const lines = String(readBytes(file) ?? '').split('\n');
  return call.test(lines[line - 1] ?? '');
}

/** `firstLine` is the number of the text's first line in its file. */
function callsIn(text: string, file: string, firstLine = 1): Frame[] {
  if (!call.test(text)) return [];
  const isCall = (line: string): boolean => call.test(line.replace(/(?:\/\/|#|^\s*\/?\*|\bfunction\b\s*\w+\().*/, ''));
  return text.split('\n').flatMap((line, index) => (isCall(line) ? { file, line: firstLine + index } : []));
}

/** In the folders that Composer loads the project's classes from. */
function callsInSource({ packages }: Project): Frame[] {
  const roots = packages[0]?.prefixes.flatMap(({ folder, isDev }) => (isDev ? [] : folder)) ?? [];
  const listings = roots.flatMap((root) => [...new Folders().walk(root, (name) => !isVendorOrHiddenFolder(name))]);
  const paths = new Set(listings.flatMap(([, { files }]) => files.map(({ path }) => path)));
  return [...paths].flatMap((path) => (path.endsWith('.php') ? callsIn(String(readBytes(path)), path) : []));
}

/** If no dump shows its location, use the only `dd` in the test, or else the only one in the source. */
function onlyCallFor({ extent, project }: Test, output: string): Frame | undefined {
  const { source, start } = extent;
  const own = callsIn(source.slice(extent), source.path, source.lineAt(start) + 1);
  const calls = own.length === 0 && endOfDump.test(output) ? callsInSource(project) : own;
  return calls.length === 1 ? calls[0] : undefined;
}

/** The line of the `dd` that a test ended in, going by what it printed. */
export function placeOfDumpAndDie(
  test: Test,
  { output, prints }: Pick<Result, 'output' | 'prints'>,
): Frame | undefined {
  if (!output) return undefined;
  // Laravel ends a dump with the place of its call.
  const [, path, line] = [...output.matchAll(/ \/\/ (.+):(\d+)$/gm)].at(-1) ?? [];
  const named = path ? [{ file: resolve(test.project.root, path), line: Number(line) }] : [];
  const located = prints?.slice(-1).map((print) => ({ file: print.file, line: print.line })) ?? [];
  return [...located, ...named].find(callsIt) ?? onlyCallFor(test, output);
}

export function dumpAndDieMessage({ file, line }: Frame): string {
  return `dd() ended the run at ${basename(file)}:${line}.`;
}
