import { findOrInstallChromium } from './chromium.js';
import { prepare, runOrExit } from './prepare.js';

prepare();
// The tests use no network, and with this set each of their many processes first reads certificates.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
runOrExit(process.execPath, ['node_modules/vitest/vitest.mjs', 'run'], { env });
runOrExit(process.execPath, ['node_modules/@playwright/test/cli.js', 'test'], {
  env: { ...env, KINDRED_CHROMIUM: await findOrInstallChromium() },
});
