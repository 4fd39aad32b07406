import { defineConfig } from 'vitest/config';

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
          fileParallelism: false,
          sequence: { groupOrder: 1 },
          testTimeout: 240_000,
          hookTimeout: 240_000,
        },
      },
    ],
  },
});
