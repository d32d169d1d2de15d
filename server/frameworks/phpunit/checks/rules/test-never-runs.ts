import { basename } from 'node:path';
import { isInside } from '../../../../base/disk';
import type { ResolvedClass } from '../../../../index/classes';
import type { Finding } from '../../../../model/finding';
import { foldCase, namespaceOf, qualify, shortName } from '../../../../php/names';
import { isMethodOf, requiredCount } from '../../../../php/syntax/facts';
import { bareCodeOf, wordPattern } from '../../../../php/syntax/scanning/bare-code';
import { isIdentifier, replacing } from '../../../../php/writing';
import { loadedClasses } from '../../discovery';
import { makePublic } from '../../fixes/modifiers';
import { type CheckContext, hasSuiteName, onEveryVersion } from '../context';
import { suppliesValues, type TaggedDeclaration, taggedDeclarationsIn } from '../metadata-tags';
import { isCalledNearby, isMentionedElsewhere, isMentionedNearby } from '../usage';

/** Finds tests that are not public. A method that is named like a test and is called by other code is a helper. */
function notPublic(context: CheckContext, { holder, facts: method, tags }: TaggedDeclaration): Finding[] {
  if (!isMethodOf(holder.facts, method) || method.isAbstract) return [];
  if (isCalledNearby(context, holder, method)) return [];
  const { name, nameSpan, visibility, parameters } = method;
  if (!tags.some(({ meaning }) => meaning === 'test' || suppliesValues(meaning))) {
    if (!/^test(?:[^a-z]|$)/.test(name) || requiredCount(parameters) > 0 || holder.facts.kind === 'trait') return [];
    if (isMentionedNearby(context, holder, method)) return [];
    const isShared = holder.facts.isAbstract || !holder.complete || !context.searches;
    if (visibility === 'protected' && (isShared || isMentionedElsewhere(context, holder, method))) return [];
  }
  const { source } = context.file;
  const resolved = holder.methods.get(foldCase(name));
  return [
    {
      code: 'test-never-runs',
      severity: 'error',
      place: source.place(nameSpan),
      message: `${name} is ${visibility}, so PHPUnit never runs it.`,
      fixes: () => (resolved ? makePublic(context, resolved) : []),
    },
  ];
}

function liesInSuiteFolder({ workspace: { folders }, project, file }: CheckContext): boolean {
  const holds = (pattern: string): boolean =>
    folders.expand(pattern).some((folder) => isInside(folder, file.source.path));
  return (project.config?.suites ?? []).some(
    ({ entries, excludes }) => entries.some(({ path }) => holds(path)) && !excludes.some(holds),
  );
}

/** Only the declaration is changed, so no other code may name the class, and the new name must be free. */
function mayRenameClass(context: CheckContext, holder: ResolvedClass, wanted: string): boolean {
  const { file, classes } = context;
  const { facts } = holder;
  return (
    isIdentifier(wanted) &&
    !wordPattern(wanted).test(bareCodeOf(file).text) &&
    !classes.named(qualify(namespaceOf(facts.name), wanted), file) &&
    !isMentionedNearby(context, holder, facts) &&
    !isMentionedElsewhere(context, holder, facts)
  );
}

/**
 * Finds a test class that is never loaded because of its file's name. A class that other code refers to is assumed to
 * be a fixture or a base class.
 */
function hiddenByFileName(context: CheckContext, holder: ResolvedClass): Finding[] {
  const { file, project, holders, tests } = context;
  const { facts } = holder;
  const { path } = file.source;
  if (holder.isTestCase !== 'yes' || facts.isAbstract || facts.conditional) return [];
  if (!tests.some(({ owner }) => owner.facts === facts)) return [];
  const name = shortName(facts.name);
  const isTaken = hasSuiteName(project, path);
  const isHidden = isTaken
    ? onEveryVersion(context, (rules) => !loadedClasses(path, holders, rules).includes(holder))
    : context.searches && /Tests?$/.test(name) && liesInSuiteFolder(context);
  const isAlone = isTaken && holders.length === 1;
  if (!isHidden || (!isAlone && isMentionedNearby(context, holder, facts))) return [];
  if (context.searches && !isAlone && isMentionedElsewhere(context, holder, facts)) return [];
  const place = file.source.place(facts.nameSpan);
  const wanted = basename(path).split('.')[0] ?? '';
  return [
    {
      code: 'test-never-runs',
      severity: 'error',
      place,
      message: isTaken
        ? `PHPUnit takes only the class named like the file from ${basename(path)}, so ${name} never runs.`
        : `No suite takes a file named ${basename(path)}, so ${name} never runs.`,
      fixes: () =>
        isAlone && mayRenameClass(context, holder, wanted)
          ? [{ title: `Rename the class to ${wanted}`, edits: [replacing(place, wanted)] }]
          : [],
    },
  ];
}

export function testNeverRuns(context: CheckContext): Finding[] {
  const hidden = taggedDeclarationsIn(context).filter(
    ({ facts }) => 'visibility' in facts && facts.visibility !== 'public',
  );
  return [
    ...hidden.flatMap((tagged) => notPublic(context, tagged)),
    ...context.holders.flatMap((holder) => hiddenByFileName(context, holder)),
  ];
}
