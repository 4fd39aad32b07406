import { defineConfig } from 'vitest/config';

const NIGHTLY = 'test/nightly/*.test.ts';
const LIVE = { fileParallelism: false, testTimeout: 240_000, hookTimeout: 240_000 };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'unit',
          include: ['**/*.test.ts'],
          exclude: ['test', 'node_modules', 'dist', 'schemes/starter'],
          testTimeout: 60_000,
          // By default one core is left idle, which on two is half of them.
          maxWorkers: '100%',
        },
      },
      {
        // Labs share the machine's cores, so live files run one at a time, after the unit tests.
        test: {
          name: 'live',
          include: ['test/**/*.test.ts'],
          exclude: [NIGHTLY],
          sequence: { groupOrder: 1 },
          ...LIVE,
        },
      },
      // These take longer than CI can spare.
      { test: { name: 'nightly', include: [NIGHTLY], sequence: { groupOrder: 2 }, ...LIVE } },
    ],
  },
});
