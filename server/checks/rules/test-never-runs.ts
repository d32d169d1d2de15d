import { basename } from 'node:path';
import { isInside } from '../../base/disk';
import { loadedClasses } from '../../frameworks/phpunit/discovery';
import type { ResolvedClass } from '../../index/classes';
import type { Finding } from '../../model/finding';
import { shortName } from '../../php/names';
import { requiredCount } from '../../php/syntax/facts';
import { isIdentifier, replacing } from '../../php/writing';
import { hasSuiteName, onEveryVersion, type Subject } from '../subject';
import { isMentionedElsewhere, isMentionedNearby } from '../usage';
import { type Carrier, carriersIn, suppliesValues } from '../written';

/** A method that is only named like a test may be a helper, which some code then calls. */
function notPublic(subject: Subject, { holder, facts, written }: Carrier): Finding[] {
  const method = holder.facts.methods.find((candidate) => candidate === facts);
  if (!method || method.visibility === 'public' || method.isAbstract) return [];
  const { name, nameSpan, modifiers, visibility, parameters } = method;
  if (!written.some(({ meaning }) => meaning === 'test' || suppliesValues(meaning))) {
    if (!/^test(?:[^a-z]|$)/.test(name) || requiredCount(parameters) > 0 || holder.facts.kind === 'trait') return [];
    if (isMentionedNearby(subject, holder, method)) return [];
    const isShared = holder.facts.isAbstract || !holder.complete || !subject.searches;
    if (visibility === 'protected' && (isShared || isMentionedElsewhere(subject, holder, method))) return [];
  }
  const { source } = subject.file;
  const edit = replacing(source.place(modifiers), source.slice(modifiers).replace(/private|protected/i, 'public'));
  return [
    {
      code: 'test-never-runs',
      severity: 'error',
      place: source.place(nameSpan),
      message: `${name} is ${visibility}, so PHPUnit never runs it.`,
      fixes: () => [{ title: `Make ${name} public`, edits: [edit] }],
    },
  ];
}

function liesInSuiteFolder({ workspace: { folders }, project, file }: Subject): boolean {
  const holds = (pattern: string): boolean =>
    folders.expand(pattern).some((folder) => isInside(folder, file.source.path));
  return (project.config?.suites ?? []).some(
    ({ entries, excludes }) => entries.some(({ path }) => holds(path)) && !excludes.some(holds),
  );
}

/** A class that other code names is a fixture or a base class. */
function hiddenByFileName(subject: Subject, holder: ResolvedClass): Finding[] {
  const { file, project, holders, tests } = subject;
  const { facts } = holder;
  const { path } = file.source;
  if (holder.isTestCase !== 'yes' || facts.isAbstract || facts.conditional) return [];
  if (!tests.some(({ owner }) => owner.facts === facts)) return [];
  const name = shortName(facts.name);
  const isTaken = hasSuiteName(project, path);
  const isHidden = isTaken
    ? onEveryVersion(subject, (rules) => !loadedClasses(path, holders, rules).includes(holder))
    : subject.searches && /Tests?$/.test(name) && liesInSuiteFolder(subject);
  const isAlone = isTaken && holders.length === 1;
  if (!isHidden || (!isAlone && isMentionedNearby(subject, holder, facts))) return [];
  if (subject.searches && !isAlone && isMentionedElsewhere(subject, holder, facts)) return [];
  const place = file.source.place(facts.nameSpan);
  const wanted = basename(path).split('.')[0] ?? '';
  const canRename = (): boolean => isAlone && isIdentifier(wanted) && !isMentionedNearby(subject, holder, facts);
  return [
    {
      code: 'test-never-runs',
      severity: 'error',
      place,
      message: isTaken
        ? `PHPUnit takes only the class named like the file from ${basename(path)}, so ${name} never runs.`
        : `No suite takes a file named ${basename(path)}, so ${name} never runs.`,
      fixes: () => (canRename() ? [{ title: `Rename the class to ${wanted}`, edits: [replacing(place, wanted)] }] : []),
    },
  ];
}

export function testNeverRuns(subject: Subject): Finding[] {
  return [
    ...carriersIn(subject).flatMap((carrier) => notPublic(subject, carrier)),
    ...subject.holders.flatMap((holder) => hiddenByFileName(subject, holder)),
  ];
}
