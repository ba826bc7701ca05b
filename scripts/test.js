import { findOrInstallChromium } from './chromium.js';
import { prepare, runOrExit } from './prepare.js';

prepare();
runOrExit(process.execPath, ['node_modules/vitest/vitest.mjs', 'run']);
runOrExit(process.execPath, ['node_modules/@playwright/test/cli.js', 'test'], {
  env: { ...process.env, KINDRED_CHROMIUM: await findOrInstallChromium() },
});
