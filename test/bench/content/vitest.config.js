import { defineConfig } from 'vitest/config';
import bench from '../vitest.config.js';

export default defineConfig({
  test: { ...bench.test, include: ['test/bench/content/wcxb.ts'], testTimeout: 3_600_000 },
});
