import { defineConfig } from '@playwright/test';
import { launchOptions } from './tests/app/support/browser.ts';

export default defineConfig({
  testDir: 'tests/app',
  testMatch: '*.spec.ts',
  // One more than two cores, since each test waits for frames part of the time.
  workers: 3,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  // Tests wait for states. These limits only end one that hangs, even on a busy machine.
  timeout: 300_000,
  expect: { timeout: 90_000 },
  use: {
    launchOptions,
    actionTimeout: 90_000,
    viewport: { width: 1200, height: 800 },
    colorScheme: 'dark',
  },
});
