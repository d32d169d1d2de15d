// Whether other code makes use of a method or class. A mention of its name counts, so the answer errs towards yes.

import { testClassesOf } from '../features/mentions';
import { lineageOf } from '../features/project-code';
import type { ResolvedClass } from '../index/classes';
import { fold, shortName } from '../php/names';
import type { Declaration, FileFacts } from '../php/syntax/facts';
import type { CheckContext } from './context';

/** `name` is an identifier, so it has nothing to escape. */
function mentions({ source }: FileFacts, name: string): number {
  return source.text.match(new RegExp(`(?<![\\w$])${name}(?!\\w)`, 'gi'))?.length ?? 0;
}

const searched = new WeakMap<FileFacts, Map<string, boolean>>();

/** Remembered, since each edit asks the same of every test file. */
function holds(file: FileFacts, word: string): boolean {
  const words = searched.get(file) ?? new Map<string, boolean>();
  if (!words.has(word)) searched.set(file, words.set(word, file.source.text.includes(word)));
  return words.get(word) === true;
}

/** In the holder's file, or in that of a parent or trait. */
export function isMentionedNearby(
  { workspace, project, file }: CheckContext,
  holder: ResolvedClass,
  { name }: Declaration,
): boolean {
  const short = shortName(name);
  return (
    mentions(file, short) > 1 ||
    lineageOf(workspace, project, holder).some((above) => above.file !== file && mentions(above.file, short) > 0)
  );
}

/** By a test of another file that inherits from the holder or names it. Searches the whole project. */
export function isMentionedElsewhere(
  { workspace, project, file }: CheckContext,
  holder: ResolvedClass,
  { name }: Declaration,
): boolean {
  const holderName = fold(holder.facts.name);
  const written = shortName(holder.facts.name);
  return testClassesOf(workspace, project).some((owner) => {
    if (owner.file === file || (!owner.ancestors.has(holderName) && !holds(owner.file, written))) return false;
    return (
      name === holder.facts.name ||
      lineageOf(workspace, project, owner).some((one) => one.file !== file && mentions(one.file, name) > 0)
    );
  });
}
