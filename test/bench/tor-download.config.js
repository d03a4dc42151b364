import bench from './vitest.config.js';

export default { test: { ...bench.test, include: ['test/bench/tor-download.ts'] } };
