// What is parsed by our own code never throws, whatever it is given. FUZZ_RUNS makes it longer.
// `npm run bench` checks that the time grows no faster than the input.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsers } from '../../support/parsers';

const numRuns = Number(process.env.FUZZ_RUNS ?? 400);

test.each(Object.entries(parsers))('%s', { timeout: numRuns * 150 }, (_, { pieces, sample, parse }) => {
  const soup = fc.array(fc.constantFrom(...pieces), { maxLength: 60, size: 'max' }).map((parts) => parts.join(''));
  const cut = fc.nat(sample.length);
  const damaged = fc
    .tuple(cut, fc.nat(12), fc.oneof(fc.constantFrom('', ...pieces), fc.string({ unit: 'binary', maxLength: 3 })))
    .map(([at, length, inserted]) => sample.slice(0, at) + inserted + sample.slice(at + length));
  expect(parse(sample)).toBeGreaterThan(0);
  fc.assert(
    fc.property(fc.oneof(soup, damaged), (text) => void parse(text)),
    { seed: 9, numRuns },
  );
});
