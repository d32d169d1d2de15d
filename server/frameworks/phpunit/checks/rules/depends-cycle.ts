import type { Finding } from '../../../../model/finding';
import type { Reference } from '../../metadata/model';
import type { MethodTest } from '../../test';
import { isMethodTest } from '../../test';
import { type CheckContext, isHere } from '../context';

function names({ className, method }: Reference, from: MethodTest, target: MethodTest): boolean {
  return (className ?? from.owner.facts.name) === target.owner.facts.name && (method ?? target.name) === target.name;
}

export function dependsCycle(context: CheckContext): Finding[] {
  if (context.tests.every(({ metadata }) => metadata.dependencies.length === 0)) return [];
  const byId = new Map(context.tests.map((test) => [test.id, test]));
  const edges = new Map<string, MethodTest[]>();
  const dependenciesOf = (test: MethodTest): MethodTest[] => {
    let found = edges.get(test.id);
    if (!found) {
      // The index does not list the tests of an abstract class or trait, so look among the context's tests first.
      const near = test.metadata.dependencies.map(({ className, method }) =>
        byId.get(`${className ?? test.owner.facts.name}::${method}`),
      );
      found = [...near, ...(near.includes(undefined) ? test.dependencies() : [])].filter((other) =>
        isMethodTest(other),
      );
      edges.set(test.id, found);
    }
    return found;
  };
  /** This takes linear time, and lets the slower search below run only for tests that lead to a cycle. */
  const leadsToCycle = new Map<string, boolean>();
  const reachesCycle = (test: MethodTest): boolean => {
    if (!leadsToCycle.has(test.id)) {
      leadsToCycle.set(test.id, true);
      leadsToCycle.set(test.id, dependenciesOf(test).some(reachesCycle));
    }
    return leadsToCycle.get(test.id) === true;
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
  return context.tests.flatMap((test): Finding[] => {
    const chain = reachesCycle(test) ? cycleOf(test) : undefined;
    const [first] = chain ?? [];
    const place = first && test.metadata.dependencies.find((reference) => names(reference, test, first))?.place;
    if (!chain || !place || !isHere(context, place)) return [];
    const shown = [test, ...chain].map(({ owner, name, id }) => (owner.facts === test.owner.facts ? name : id));
    const message = `${test.name} depends on itself, so it never runs: ${shown.join(' → ')}.`;
    return [{ code: 'depends-cycle', severity: 'error', place, message }];
  });
}
