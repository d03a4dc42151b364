import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/bench/run.ts'],
    globalSetup: 'test/support/global-setup.ts',
    disableConsoleIntercept: true,
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
