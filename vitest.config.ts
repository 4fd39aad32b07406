import { defineConfig } from 'vitest/config';

const NIGHTLY = 'test/nightly/*.test.ts';
const EXACT = 'test/exact/*.test.ts';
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
      // Labs on uml cannot be disturbed, so they run side by side, and beside the unit tests.
      { test: { name: 'exact', include: [EXACT], testTimeout: 600_000, hookTimeout: 600_000, maxWorkers: '100%' } },
      {
        // Labs in real time share the machine's cores, so these files run one at a time, after the others.
        test: {
          name: 'live',
          include: ['test/**/*.test.ts'],
          exclude: [NIGHTLY, EXACT],
          sequence: { groupOrder: 1 },
          ...LIVE,
        },
      },
      // These take longer than CI can spare.
      { test: { name: 'nightly', include: [NIGHTLY], sequence: { groupOrder: 2 }, ...LIVE } },
    ],
  },
});
