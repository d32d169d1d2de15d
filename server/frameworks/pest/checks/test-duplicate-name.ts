import { lineOf } from '../../../base/source';
import type { Finding } from '../../../model/finding';
import { foldCase } from '../../../php/names';
import { methodPart } from '../labels';
import type { PestCheckContext } from './context';

/** Two equal titles, or two that give the same method name, stop Pest before it runs any test. */
export function testDuplicateName({ tests, rules }: PestCheckContext): Finding[] {
  const certain = tests.filter(({ isUncertain }) => !isUncertain);
  const keyOf = (title: string): string => (rules.generatesMethods ? foldCase(methodPart(title)) : title);
  const firsts = new Map(certain.toReversed().map((test) => [keyOf(test.name), test]));
  return certain.flatMap((test): Finding[] => {
    const first = firsts.get(keyOf(test.name));
    if (!first || first === test) return [];
    const line = lineOf(first.place) + 1;
    const message =
      first.name === test.name
        ? `The test on line ${line} has this title too, so Pest stops.`
        : `This title gives the same method name as "${first.name}" on line ${line}, so Pest stops.`;
    return [{ code: 'test-duplicate-name', severity: 'error', place: test.titlePlace, message }];
  });
}
