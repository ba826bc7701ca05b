import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { globSync } from 'tinyglobby';
import { defineConfig } from 'vitest/config';

// Loading the source anew for each file is slow, and only those that replace a module need it.
const files = globSync('tests/**/*.test.ts');
const mocking = files.filter((path) => /\bvi\.(mock|doMock)\(/.test(readFileSync(path, 'utf8')));

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'isolated', include: mocking } },
      { extends: true, test: { name: 'shared', include: files, exclude: mocking, isolate: false } },
    ],
    setupFiles: 'tests/support/setup.ts',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // By default one core is spared, which on two is half of them.
    maxWorkers: Math.max(availableParallelism() - 1, 2),
  },
});
