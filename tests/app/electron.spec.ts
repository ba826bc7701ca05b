import { existsSync, readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { flipFuses, FuseV1Options, FuseVersion } from '@electron/fuses';
import { _electron as electron, expect, test } from '@playwright/test';
import { cleanPhoto, readSamples, rmsDifference, writePhoto } from './support/pictures.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** Importing the package would try to download the binary, so this only looks where it would be. */
function findElectron() {
  const record = join(root, 'node_modules/electron/path.txt');
  if (!existsSync(record)) return undefined;
  const path = join(root, 'node_modules/electron/dist', readFileSync(record, 'utf8'));
  return existsSync(path) ? path : undefined;
}

const { DISPLAY, WAYLAND_DISPLAY, KINDRED_APP: installed } = process.env;
const executablePath = installed ?? findElectron();
const lacksDisplay = process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY;

test.skip(!executablePath, 'Electron’s binary is not installed.');
test.skip(!installed && lacksDisplay, 'There is no display.');

// Playwright needs the inspector, which a packaged app refuses. This changes that copy for good.
test.beforeAll(async () => {
  if (!installed) return;
  await flipFuses(installed, {
    version: FuseVersion.V1,
    [FuseV1Options.EnableNodeCliInspectArguments]: true,
    resetAdHocDarwinSignature: process.platform === 'darwin',
  });
});

test('the desktop app opens a file, isolates its page, and saves from its menu', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'kindred-test-'));
  // A PNG is written through sharp, which Electron loads in a way of its own.
  const [input, output] = [join(folder, 'photo.tif'), join(folder, 'out.png')];
  await writePhoto(input);
  const flags = [`--user-data-dir=${join(folder, 'settings')}`];
  const app = await electron.launch({
    executablePath,
    // Playwright would turn it off, and so hide a system that denies it. Root can have none.
    chromiumSandbox: process.getuid?.() !== 0,
    args: [...(installed ? [] : [root]), input, ...flags],
  });
  try {
    const page = await app.firstWindow();
    await expect(page.getByRole('region', { name: 'Viewer' })).toHaveAttribute(
      'aria-busy',
      'false',
    );
    expect(await page.evaluate(() => ['require', 'process'].filter((it) => it in window))).toEqual(
      [],
    );

    await app.evaluate(({ dialog, Menu }, filePath) => {
      dialog.showSaveDialog = async () => ({ canceled: false, filePath });
      const items = Menu.getApplicationMenu()!.items.flatMap((menu) => menu.submenu?.items ?? []);
      items.find(({ label }) => label === 'Save As…')!.click();
    }, output);
    await expect(page.getByText('Saved out.png')).toBeVisible();
    const error = async (path: string) => rmsDifference(await readSamples(path), cleanPhoto());
    expect(await error(output)).toBeLessThan((await error(input)) / 3);
  } finally {
    await app.close();
    await rm(folder, { recursive: true, force: true });
  }
});
