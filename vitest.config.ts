import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/grammar.ts'],
    testTimeout: 90_000,
    maxWorkers: '100%',
  },
});
