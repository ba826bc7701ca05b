import { mkdir } from 'node:fs/promises';
import sharp from 'sharp';
import { expect, test, type App } from './support/app.ts';
import { readSamples, rmsDifference, writeDrawing } from './support/pictures.ts';

const SIZE = { width: 48, height: 48 };

/** A bright disc on a slope. */
function scene(x: number, y: number) {
  return 50 + x + (Math.hypot(x - 22, y - 25) < 13 ? 110 : 0);
}

const clean = Array.from({ length: 48 * 48 }, (_, at) => scene(at % 48, Math.floor(at / 48)));

function draw(app: App, name: string, value: (x: number, y: number) => number) {
  return writeDrawing(app.path(name), { ...SIZE, pixel: (x, y) => [Math.round(value(x, y))] });
}

async function preview(app: App) {
  return (await app.shownAfter(SIZE)).filter((_, at) => at % 3 === 0);
}

async function error(app: App, ...names: string[]) {
  return rmsDifference(await readSamples(app.path(...names)), clean);
}

test('fills what a mask marks, in one picture or all, as the command does', async ({ app }) => {
  const isDead = (x: number, y: number) => (7 * x + 11 * y) % 23 === 0;
  for (const name of ['a.tif', 'b.tif'])
    await draw(app, name, (x, y) => (isDead(x, y) ? 255 : scene(x, y)));
  await draw(app, 'dead.png', (x, y) => Number(isDead(x, y)));
  await writeDrawing(app.path('small.png'), { width: 8, height: 8, pixel: (x) => [x] });
  await draw(app, 'empty.png', () => 0);
  await mkdir(app.path('results'));
  await app.start('a.tif', 'b.tif');
  await app.actualSize();
  await app.toggle('Repair');
  await expect(app.viewer.getByRole('alert')).toContainText('Choose a mask');
  await app.button('Mask: Choose…').click();
  await app.pick('small.png');
  await expect(app.viewer.getByRole('alert')).toContainText('the mask is 8×8');
  await app.button('Mask: small.png').click();
  await app.pick('empty.png');
  await expect(app.settings.locator('.warning')).toContainText('mask');
  await app.button('Mask: empty.png').click();
  await app.pick('dead.png');
  await expect(app.viewer.getByRole('alert')).toBeHidden();
  await app.select('Fault', 'Box blur');
  await app.select('Fault', 'Missing pixels');
  await expect(app.button('Mask: dead.png')).toBeVisible();
  const shown = await preview(app);
  expect(rmsDifference(shown, clean)).toBeLessThan((await error(app, 'a.tif')) / 5);

  await app.button('Apply to All').click();
  await app.button(/^Output folder/).click();
  await app.pick('results');
  await app.button('Choose').click();
  await app.button('Save All').click();
  await app.expectNotice('Saved 2 of 2');
  await app.runCli('repair', 'b.tif', '--mask', 'dead.png', '-o', 'by-cli.tif');
  expect(await readSamples(app.path('results', 'b.tif'))).toEqual(shown);
  expect(await readSamples(app.path('by-cli.tif'))).toEqual(shown);
});

test('undoes a blur, given by its size or as a picture', async ({ app }) => {
  const around = [-1, 0, 1].flatMap((u) => [-1, 0, 1].map((v) => [u, v]));
  await draw(app, 'soft.tif', (x, y) =>
    around.reduce((sum, [u, v]) => sum + scene(x + u, y + v) / 9, 0),
  );
  await writeDrawing(app.path('point.png'), { width: 3, height: 3, pixel: () => [255] });
  await app.start('soft.tif');
  await app.actualSize();
  await app.toggle('Repair');
  await app.select('Fault', 'Box blur');
  await app.page.getByRole('textbox', { name: 'Known noise, σ' }).fill('0.5');
  await app.press('Enter');
  const shown = await preview(app);
  expect(rmsDifference(shown, clean)).toBeLessThan((await error(app, 'soft.tif')) / 2);
  await app.slide('Blur, side', 'ArrowRight');
  expect(rmsDifference(await preview(app), shown)).toBeGreaterThan(1);

  await app.select('Fault', 'Measured blur');
  await app.button('Kernel: Choose…').click();
  await app.pick('point.png');
  await expect(app.button('Kernel: point.png')).toBeVisible();
  await app.saveAs('sharp.tif');
  expect(await readSamples(app.path('sharp.tif'))).toEqual(shown);
});

test('removes a JPEG’s blocks, and goes back to denoising', async ({ app }) => {
  const grey = sharp(Uint8Array.from(clean), { raw: { ...SIZE, channels: 1 } });
  await grey.toColourspace('b-w').jpeg({ quality: 10 }).toFile(app.path('old.jpg'));
  await app.start('old.jpg');
  await app.actualSize();
  const denoised = await preview(app);
  await app.toggle('Repair');
  await expect(app.button(/Fault$/)).toHaveText('JPEG blocks');
  await app.saveAs('new.png');
  expect(await error(app, 'new.png')).toBeLessThan(0.85 * (await error(app, 'old.jpg')));
  expect(await preview(app)).toEqual(await readSamples(app.path('new.png')));

  await app.toggle('Denoise');
  expect(await preview(app)).toEqual(denoised);
});
