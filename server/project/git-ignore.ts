// Which files and folders git ignores, told from its files, since opening a project starts no process.
import { join, sep } from 'node:path';
import type { Ignore } from 'ignore';
import { pathFrom, readBytes, statOf, upFrom } from '../base/disk';
import { decodeText } from '../base/text-file';

/** The patterns of one ignore file, which start from `folder`. */
export interface IgnoreFile {
  folder: string;
  patterns: Ignore;
}

/** The packages of a monorepo often have the same ignore file, one after another. */
let lastRead: { text: string; patterns: Ignore } | undefined;

function patternsOf(text: string): Ignore {
  const ignore: typeof import('ignore') = require('ignore');
  if (lastRead?.text !== text)
    lastRead = { text, patterns: ignore({ ignorecase: false, allowRelativePaths: true }).add(text) };
  return lastRead.patterns;
}

/** `files` with the ignore file `name` of `folder` added, if there is one. */
export function withIgnoreFile(
  files: readonly IgnoreFile[],
  folder: string,
  name = '.gitignore',
): readonly IgnoreFile[] {
  const content = readBytes(join(folder, name));
  if (content === undefined) return files;
  return [...files, { folder, patterns: patternsOf(decodeText(content)) }];
}

/** `files` are those above the path, outermost first. As in git, the nearest one that speaks of it decides. */
function ignores(files: readonly IgnoreFile[], path: string, ending: '' | '/'): boolean {
  for (const { folder, patterns } of files.toReversed()) {
    const { ignored, unignored } = patterns.test(`${pathFrom(folder, path).replaceAll(sep, '/')}${ending}`);
    if (ignored || unignored) return ignored;
  }
  return false;
}

export function ignoresFolder(files: readonly IgnoreFile[], path: string): boolean {
  return ignores(files, path, '/');
}

export function ignoresFile(files: readonly IgnoreFile[], path: string): boolean {
  return ignores(files, path, '');
}

/** The ignore files of the repository that apply inside `folder`, without its own `.gitignore`. */
export function ignoreFilesAbove(folder: string): readonly IgnoreFile[] {
  const above = [...upFrom(folder)];
  const top = above.findIndex((path) => statOf(join(path, '.git')));
  const repository = above[top];
  if (repository === undefined) return [];
  const excluded = withIgnoreFile([], repository, join('.git', 'info', 'exclude'));
  const files = above.slice(1, top + 1).reduceRight((found, path) => withIgnoreFile(found, path), excluded);
  // Whoever opens an ignored folder means to work in it.
  return top > 0 && ignoresFolder(files, folder) ? [] : files;
}
