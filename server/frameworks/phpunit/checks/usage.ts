// Whether other code makes use of a method or class. A mention of its name counts, so the answer errs towards yes.

import { memoizePerObject } from '../../../base/memoize';
import type { ResolvedClass } from '../../../index/classes';
import { testFilesNaming } from '../../../index/name-search';
import { classesIn, lineageOf } from '../../../index/project-code';
import { foldCase, shortName } from '../../../php/names';
import type { Declaration, FileFacts } from '../../../php/syntax/facts';
import { bareCodeOf } from '../../../php/syntax/scanning/bare-code';
import type { CheckContext } from './context';

const wordCountsOf = memoizePerObject(({ source }: FileFacts) => {
  const counts = new Map<string, number>();
  for (const word of foldCase(source.text).match(/\$?[\w\x80-\uffff]+/g) ?? [])
    counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts;
});

function mentions(file: FileFacts, name: string): number {
  return wordCountsOf(file).get(foldCase(name)) ?? 0;
}

/** Whether a name is mentioned in the file of the class, a parent or a trait. The file being checked does not count. */
function isMentionedInLineage({ workspace, project, file }: CheckContext, owner: ResolvedClass, name: string): boolean {
  return lineageOf(workspace, project, owner).some((one) => one.file !== file && mentions(one.file, name) > 0);
}

const calledMethodsOf = memoizePerObject(
  (file: FileFacts) =>
    new Set(
      [...bareCodeOf(file).text.matchAll(/(?:->|::)\s*([\w\x80-\uffff]+)\s*\(/g)].map(([, name = '']) =>
        foldCase(name),
      ),
    ),
);

/** Whether a method is called in the file of its class, a parent or a trait. */
export function isCalledNearby(
  { workspace, project }: CheckContext,
  holder: ResolvedClass,
  { name }: Declaration,
): boolean {
  return lineageOf(workspace, project, holder).some(({ file }) => calledMethodsOf(file).has(foldCase(name)));
}

/** Whether a method is mentioned in the file of its class, a parent or a trait. */
export function isMentionedNearby(context: CheckContext, holder: ResolvedClass, { name }: Declaration): boolean {
  const short = shortName(name);
  return mentions(context.file, short) > 1 || isMentionedInLineage(context, holder, short);
}

/**
 * Whether a method is mentioned in another test file that names or extends its class. This searches the whole project.
 */
export function isMentionedElsewhere(context: CheckContext, holder: ResolvedClass, { name }: Declaration): boolean {
  const { workspace, project, file } = context;
  const classNames = new Set([holder.facts.name]);
  for (const className of classNames) {
    for (const path of testFilesNaming(workspace, project, className)) {
      const other = path === file.source.path ? undefined : workspace.files.facts(path);
      if (!other) continue;
      if (name === holder.facts.name || mentions(other, name) > 0) return true;
      const classes = classesIn(workspace, project, other);
      if (classes.some((owner) => isMentionedInLineage(context, owner, name))) return true;
      for (const { facts, ancestors } of classes) if (ancestors.has(foldCase(className))) classNames.add(facts.name);
    }
  }
  return false;
}
