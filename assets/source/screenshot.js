// Takes docs/screenshot.png: the built app, on the sample picture.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium } from '@playwright/test';
import { findOrInstallChromium } from '../../scripts/chromium.js';
import { root } from '../../scripts/prepare.js';

const browser = await chromium.launch({ executablePath: await findOrInstallChromium() });
// An empty home, so that no remembered setting shows.
const home = await mkdtemp(join(tmpdir(), 'kindred-screenshot-'));
const server = spawn(process.execPath, [join(root, 'dist/cli.js'), 'serve', home], {
  env: { ...process.env, HOME: home, XDG_CONFIG_HOME: home, APPDATA: home },
  stdio: ['ignore', 'pipe', 'ignore'],
});
try {
  const [url] = await once(createInterface(server.stdout), 'line');
  const page = await browser.newPage({
    viewport: { width: 1360, height: 860 },
    colorScheme: 'dark',
  });
  page.setDefaultTimeout(300_000);
  await page.goto(url);
  await page.getByRole('button', { name: 'Try the sample' }).click();
  await page.getByRole('application').waitFor();
  await page.keyboard.press('1');
  await page.mouse.move(300, 300);
  await page.mouse.down();
  await page.mouse.move(110, 380, { steps: 4 });
  await page.mouse.up();
  await page.mouse.move(760, 250);
  await page.locator('.readout[aria-busy=false]').waitFor();
  await page.locator('.viewer[aria-busy=false]').waitFor();
  await page.screenshot({ path: join(root, 'docs/screenshot.png') });
} finally {
  server.kill();
  await Promise.all([browser.close(), once(server, 'exit')]);
  await rm(home, { recursive: true });
}
