import type { Expectation } from '../../model/expectation';
import type { Test } from '../../model/test';
import { foldCase, shortName } from '../../php/names';
import { argumentFor, type Expression } from '../../php/syntax/code';
import type { FileFacts } from '../../php/syntax/facts';
import { expressionsOutsideLoops } from '../../php/syntax/outside-loops';
import { assertionIn } from '../phpunit/expectations';
import { chainOf } from './calls';
import { isPestTest } from './test';

/** Steps that compare several values with one literal, or that can fail with the same words as `toBe` and `toEqual`. */
const confusing = /^(?:each|sequence|when|unless|match|scoped|to(?:Have|Match|Equal.).*)$/;

/** Each `toBe` and `toEqual` in a chain that starts with `expect`. */
function comparisonsIn(file: FileFacts, statement: Expression): Expectation[] {
  const { root, steps = [] } = chainOf(statement) ?? {};
  if (!root || foldCase(shortName(root.name)) !== 'expect' || steps.some(({ name }) => confusing.test(name))) return [];
  return steps.flatMap(({ name, args }, at) => {
    const compares = (name === 'toBe' || name === 'toEqual') && steps[at - 1]?.name !== 'not';
    const expected = compares && args && argumentFor(args, 0, 'expected');
    return expected ? [{ file, statement, expected, isStrict: name === 'toBe' }] : [];
  });
}

export function pestExpectations(test: Test): Expectation[] {
  if (!isPestTest(test) || !test.body) return [];
  const { closure, scope } = test.body;
  return expressionsOutsideLoops(scope.file, closure).flatMap((code) => [
    ...comparisonsIn(scope.file, code),
    ...assertionIn(scope.file, code),
  ]);
}
