import { defineConfig } from 'vitest/config';

const PACKAGE_TEST = 'test/package.test.ts';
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
        },
      },
      {
        // Labs share the machine's cores, so live files run one at a time, after the unit tests.
        test: {
          name: 'live',
          include: ['test/**/*.test.ts'],
          exclude: [PACKAGE_TEST],
          sequence: { groupOrder: 1 },
          ...LIVE,
        },
      },
      // Packing and installing ibctl takes longer than CI can spare, so the nightly workflow runs it.
      { test: { name: 'package', include: [PACKAGE_TEST], sequence: { groupOrder: 2 }, ...LIVE } },
    ],
  },
});
