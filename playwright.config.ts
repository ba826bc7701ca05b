import { defineConfig } from '@playwright/test';
import { launchOptions } from './tests/app/support/browser.ts';

export default defineConfig({
  testDir: 'tests/app',
  testMatch: '*.spec.ts',
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  timeout: 120_000,
  expect: { timeout: 30_000 },
  use: {
    launchOptions,
    actionTimeout: 30_000,
    viewport: { width: 1200, height: 800 },
    colorScheme: 'dark',
  },
});
