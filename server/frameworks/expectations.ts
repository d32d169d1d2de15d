import type { Expectation } from '../model/expectation';
import type { Test } from '../model/test';
import { pestExpectations } from './pest/expectations';
import { phpunitExpectations } from './phpunit/expectations';

/** Each framework answers for its own tests, and gives nothing for those of another. */
export function expectationsOf(test: Test): Expectation[] {
  return [phpunitExpectations, pestExpectations].flatMap((find) => find(test));
}
