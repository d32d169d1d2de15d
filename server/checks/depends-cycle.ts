import type { Reference } from '../index/metadata';
import type { MethodTest, Test } from '../index/model';
import type { Finding } from './finding';
import { isHere, type Subject } from './subject';

function names({ className, method }: Reference, from: MethodTest, target: MethodTest): boolean {
  return (className ?? from.owner.facts.name) === target.owner.facts.name && (method ?? target.name) === target.name;
}

export function dependsCycle(subject: Subject): Finding[] {
  const edges = new Map<string, MethodTest[]>();
  const dependenciesOf = (test: MethodTest): MethodTest[] => {
    // The tests of an abstract class or trait are in no file's list, so they are looked up among the subject's.
    const near = (): Test[] =>
      subject.tests.filter((other) => test.metadata.dependencies.some((one) => names(one, test, other)));
    const found = edges.get(test.id) ?? [...test.dependencies(), ...near()].filter((other) => other.kind === 'method');
    edges.set(test.id, found);
    return found;
  };
  /** The shortest chain of dependencies from a test back to itself, without its first link. */
  const cycleOf = (test: MethodTest): MethodTest[] | undefined => {
    const reachedFrom = new Map<string, MethodTest>();
    const queue = [test];
    for (const current of queue) {
      for (const next of dependenciesOf(current)) {
        if (reachedFrom.has(next.id)) continue;
        reachedFrom.set(next.id, current);
        queue.push(next);
      }
      if (reachedFrom.has(test.id)) break;
    }
    if (!reachedFrom.has(test.id)) return undefined;
    const chain = [test];
    for (let link = reachedFrom.get(test.id); link && link !== test; link = reachedFrom.get(link.id))
      chain.unshift(link);
    return chain;
  };
  return subject.tests.flatMap((test): Finding[] => {
    const chain = test.metadata.dependencies.length > 0 ? cycleOf(test) : undefined;
    const [first] = chain ?? [];
    const place = first && test.metadata.dependencies.find((reference) => names(reference, test, first))?.place;
    if (!chain || !place || !isHere(subject, place)) return [];
    const shown = [test, ...chain].map(({ owner, name, id }) => (owner.facts === test.owner.facts ? name : id));
    const message = `${test.name} depends on itself, so it never runs: ${shown.join(' → ')}.`;
    return [{ code: 'depends-cycle', severity: 'error', place, message }];
  });
}
