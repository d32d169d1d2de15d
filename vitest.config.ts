import { defineConfig } from 'vitest/config';
import { readMissingTools } from './scripts/missing-tools.mjs';
import { leftOutReporter } from './test/support/tools/left-out-reporter.mjs';

const hasPhp = !('php' in readMissingTools());

export default defineConfig({
  test: {
    setupFiles: ['test/support/grammar.ts', 'test/support/tools/skipping.ts'],
    reporters: ['default', leftOutReporter],
    testTimeout: 90_000,
    maxWorkers: '100%',
    projects: [
      {
        extends: true,
        test: {
          name: 'all',
          include: [hasPhp ? 'test/**/*.test.ts' : 'test/fast/**/*.test.ts'],
          exclude: ['test/wide/**', '**/node_modules/**'],
        },
      },
      {
        extends: true,
        test: {
          // The tests of what a run reports, once more with every run forked from a warm parent.
          name: 'warm',
          include: hasPhp ? ['test/runners/statuses.test.ts', 'test/runners/pest/run.test.ts'] : [],
          env: { PHPTEST_LS_WARM: 'always', OLDEST_AND_NEWEST: '1' },
        },
      },
    ],
  },
});
