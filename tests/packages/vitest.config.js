import { defineConfig } from 'vitest/config';

// These install and pack for minutes, so they are not part of `npm test`.
export default defineConfig({
  test: {
    include: ['tests/packages/*.check.ts'],
    fileParallelism: false,
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
