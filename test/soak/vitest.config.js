import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/soak/run.ts'],
    globalSetup: 'test/harness/global-setup.ts',
    testTimeout: 3_600_000,
    hookTimeout: 180_000,
    disableConsoleIntercept: true,
  },
});
