import type { Method, ResolvedClass } from '../index/classes';
import { type Metadata, metadataOf, type Reference } from '../index/metadata';
import { isTestClass, isTestMethod, resolveReference } from '../index/phpunit-tests';
import type { Workspace } from '../index/workspace';
import { didYouMean } from '../project/suggest';
import type { Rules } from '../project/versions';
import type { Finding } from './finding';

/** A provider or dependency whose class is known in full, so that a missing method is really missing. */
export interface Resolved {
  reference: Reference;
  name: string;
  owner: ResolvedClass;
  method: Method | undefined;
  isTest(method: Method): boolean;
}

/** What the tests written in a file name, as a runner with these rules reads it. */
export function referencesIn(
  workspace: Workspace,
  path: string,
  rules: Rules,
  kind: keyof Metadata & ('providers' | 'dependencies'),
): Resolved[] {
  const { facts: file, project } = workspace.testsIn(path);
  const classes = workspace.classesOf(project);
  return (file?.classes ?? []).flatMap((facts) => {
    const from = file && classes.resolve({ facts, file });
    if (!from || (!isTestClass(from) && facts.kind !== 'trait')) return [];
    const program = classes.programFor(from);
    const isTest = (method: Method): boolean => isTestMethod(method, rules, program);
    // An abstract class or trait can leave a method to the classes that take its tests.
    const isOpen = facts.isAbstract || facts.kind === 'trait';
    return [...from.methods.values()]
      .filter((method) => facts.methods.includes(method.facts) && isTest(method))
      .flatMap((method) => metadataOf(method, rules, program)[kind])
      .flatMap((reference) => {
        const { owner, method } = resolveReference(reference, from, classes);
        const name = reference.method;
        return owner?.complete && name && !(isOpen && reference.className === undefined)
          ? [{ reference, name, owner, method, isTest }]
          : [];
      });
  });
}

/** The finding's message and fix, with the nearest of `candidates` as a suggestion. */
export function withSuggestion(
  { reference: { place }, name }: Resolved,
  message: string,
  candidates: Method[],
): Pick<Finding, 'place' | 'message' | 'fixes'> {
  const meant = didYouMean(
    name,
    candidates.map((candidate) => candidate.name),
  );
  if (meant === undefined) return { place, message };
  // A name that comes from a constant is not written here, so it can't be replaced here.
  const fixes =
    place.source.slice(place) === name
      ? [{ title: `Change to ${meant}`, edits: [{ start: place.start, end: place.end, text: meant }] }]
      : [];
  return { place, message: `${message} Did you mean "${meant}"?`, fixes };
}
