import fc from 'fast-check';

/** `SAMPLES` and `SEED` make a seeded test draw more, or other, inputs than the suite's quick form does. */
export function samplesOf(arbitrary, quickCount, salt = 0) {
  const { SAMPLES = quickCount, SEED = 1 } = process.env;
  return fc.sample(arbitrary, { seed: Number(SEED) * 1000 + salt, numRuns: Number(SAMPLES), unbiased: true });
}
