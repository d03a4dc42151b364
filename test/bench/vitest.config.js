import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/bench/{fast,slow}-lab.ts', 'test/bench/{documents,crawl,search}.ts'],
    fileParallelism: false,
    globalSetup: 'test/harness/global-setup.ts',
    disableConsoleIntercept: true,
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
