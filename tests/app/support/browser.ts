import { chromiumOnPath } from '../../../scripts/chromium.js';

/** With no path, Playwright uses its own browser. The flags keep Chromium off the network. */
export const launchOptions = {
  executablePath: process.env.KINDRED_CHROMIUM || chromiumOnPath(),
  args: [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ],
};
