import { contains, type Place } from '../php/source';
import { writtenMetadata } from './metadata';
import { resolveReference } from './phpunit-tests';
import type { Workspace } from './workspace';

/** Where the provider or dependency named at `offset` is declared. Empty anywhere else. */
export function definitionsAt(workspace: Workspace, path: string, offset: number): Place[] {
  const { facts: file, project } = workspace.testsIn(path);
  const facts = file?.classes.find(({ body }) => contains(body, offset));
  const method = facts?.methods.find(({ nameSpan }) => offset < nameSpan.start);
  const classes = workspace.classesOf(project);
  const owner = file && facts && classes.resolve({ facts, file });
  if (!owner || !method) return [];
  const reference = writtenMetadata({ facts: method, file, self: facts.name }, project.rules, classes.programFor(owner))
    .flatMap(({ providers, dependencies }) => [...providers, ...dependencies])
    .find(({ place, classPlace }) => contains(place, offset) || (classPlace && contains(classPlace, offset)));
  if (!reference) return [];
  const target = resolveReference(reference, owner, classes);
  if (reference.method === undefined || !contains(reference.place, offset)) {
    return target.owner ? [target.owner.file.source.place(target.owner.facts.nameSpan)] : [];
  }
  // An abstract class or trait can leave a provider to the classes that take its tests.
  const leavesIt = (facts.isAbstract || facts.kind === 'trait') && (!target.method || target.method.facts.isAbstract);
  const takers = leavesIt
    ? workspace
        .testsOf(project)
        .flatMap((test) => (test.kind === 'method' && test.method.facts === method ? [test.owner] : []))
    : [];
  const found =
    takers.length > 0 ? takers.map((taker) => resolveReference(reference, taker, classes).method) : [target.method];
  return [
    ...new Map(
      found.flatMap((one) => (one ? [[one.facts, one.file.source.place(one.facts.nameSpan)] as const] : [])),
    ).values(),
  ];
}
