// Works out which files and folders git ignores. It reads the ignore files, since opening a project must start no
// process.
import { basename, dirname, join, sep } from 'node:path';
import type { Ignore } from 'ignore';
import { pathFrom, readBytes, statOf, upFrom } from '../../base/disk';
import { decodeText } from '../../base/files/text-file';

interface Patterns {
  /** Made on first use. */
  matcher(): Ignore;
  /** The last parts of the patterns, if none has a wildcard or an escape. Only a folder of such a name can match. */
  plainNames: Set<string> | undefined;
}

/** The patterns of one ignore file, which start from `folder`. */
export interface IgnoreFile extends Patterns {
  folder: string;
}

/** The packages of a monorepo often have the same ignore file, one after another. */
let lastRead: { text: string; patterns: Patterns } | undefined;

function patternsOf(text: string): Patterns {
  if (lastRead?.text === text) return lastRead.patterns;
  const lines = text.split('\n').filter((line) => !line.startsWith('#'));
  const names = lines.map((line) => basename(line.trimEnd().replace(/^!/, '')));
  let matcher: Ignore | undefined;
  const patterns = {
    matcher() {
      const ignore: typeof import('ignore') = require('ignore');
      matcher ??= ignore({ ignorecase: false, allowRelativePaths: true }).add(text);
      return matcher;
    },
    plainNames: lines.some((line) => /[*?[\\]/.test(line)) ? undefined : new Set(names),
  };
  lastRead = { text, patterns };
  return patterns;
}

/** `files` with the ignore file `name` of `folder` added, if there is one. */
export function withIgnoreFile(
  files: readonly IgnoreFile[],
  folder: string,
  name = '.gitignore',
): readonly IgnoreFile[] {
  const content = readBytes(join(folder, name));
  if (content === undefined) return files;
  return [...files, { folder, ...patternsOf(decodeText(content)) }];
}

/** `files` are the ignore files above the path, outermost first. As in git, the nearest one that matches decides. */
function ignores(files: readonly IgnoreFile[], path: string, ending: '' | '/'): boolean {
  for (const { folder, matcher } of files.toReversed()) {
    const { ignored, unignored } = matcher().test(`${pathFrom(folder, path).replaceAll(sep, '/')}${ending}`);
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** For a walk that has come to `path` from a folder that is not ignored. Through a link, that is not its parent. */
export function ignoresFolder(files: readonly IgnoreFile[], path: string, cameFrom: string): boolean {
  const name = basename(path);
  const mayMatch = dirname(path) !== cameFrom || files.some(({ plainNames }) => plainNames?.has(name) ?? true);
  return mayMatch && ignores(files, path, '/');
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
  // If the user opens an ignored folder, they want to work in it, so the rules from above it do not apply.
  return top > 0 && ignores(files, folder, '/') ? [] : files;
}
