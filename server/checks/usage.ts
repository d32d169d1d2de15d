// Whether other code makes use of a method or class. A mention of its name counts, so the answer errs towards yes.
import type { ResolvedClass } from '../index/classes';
import { lineageOf } from '../index/project-code';
import type { Declaration, FileFacts } from '../php/facts';
import { fold, shortName } from '../php/names';
import type { Subject } from './subject';

/** `name` is an identifier, so it has nothing to escape. */
function mentions({ source }: FileFacts, name: string): number {
  return source.text.match(new RegExp(`(?<![\\w$])${name}(?!\\w)`, 'gi'))?.length ?? 0;
}

/** In the holder's file, or in that of a parent or trait. */
export function isMentionedNearby(
  { workspace, project, file }: Subject,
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
  { workspace, project, file }: Subject,
  holder: ResolvedClass,
  { name }: Declaration,
): boolean {
  const holderName = fold(holder.facts.name);
  const written = shortName(holder.facts.name);
  const seen = new Set<ResolvedClass>();
  return workspace.testsOf(project).some((test) => {
    if (test.kind !== 'method' || seen.has(test.owner) || test.owner.file === file) return false;
    const { owner } = test;
    seen.add(owner);
    if (!owner.ancestors.has(holderName) && !owner.file.source.text.includes(written)) return false;
    return (
      name === holder.facts.name ||
      lineageOf(workspace, project, owner).some((one) => one.file !== file && mentions(one.file, name) > 0)
    );
  });
}
