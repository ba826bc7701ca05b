import { mkdir, readdir, readFile, rename, writeFile } from 'node:fs/promises';
import { expect, test, toEightBits } from './support/app.ts';
import { cleanPhoto, PHOTO, readSamples, rmsDifference, writePhoto } from './support/pictures.ts';

test('opens a noisy picture, drags the split, and saves a cleaner file', async ({ app, page }) => {
  await writePhoto(app.path('photo.tif'));
  const noisy = await readSamples(app.path('photo.tif'));
  await app.start();
  await app.button('Open…').click();
  await app.pick('photo.tif');
  await app.actualSize();
  await expect(page.getByRole('banner')).toContainText('240 × 160 · 16-bit RGB TIFF');

  await app.drag(await app.placeOf(120, 80), await app.placeOf(60, 80));
  const columns = (values: number[], from: number, to: number) =>
    values.filter((_, at) => (at / 3) % PHOTO.width >= from && (at / 3) % PHOTO.width < to);
  const [shown, before] = [await app.shown(), toEightBits(noisy)];
  expect(rmsDifference(columns(shown, 0, 56), columns(before, 0, 56))).toBe(0);
  expect(rmsDifference(columns(shown, 64, 120), columns(before, 64, 120))).toBeGreaterThan(5);

  await app.button('Save As…').click();
  await expect(page.getByRole('textbox', { name: 'Name' })).toHaveValue('photo-denoised.tif');
  await app.button('Save').click();
  await app.expectNotice('Saved photo-denoised.tif');
  const saved = await readSamples(app.path('photo-denoised.tif'));
  expect(rmsDifference(saved, cleanPhoto())).toBeLessThan(rmsDifference(noisy, cleanPhoto()) / 3);
});

test('the preview is the export, at 100% and reduced', async ({ app, page }) => {
  // More than one of the engine's tiles, and taller than the pane.
  const size = { width: 48, height: 1024 };
  await app.startWithPhoto(size);
  await app.slide('Strength', 'ArrowLeft', 'ArrowLeft');
  const middle = await app.shownAfter({ width: 48, height: 400 });
  await page.mouse.move(...(await app.placeOf(30, 500, size)));
  const { x, y, values } = await app.readout();
  await page.mouse.move(0, 0);
  await app.press('-');
  await expect(app.button(/^Zoom 67%/)).toBeVisible();
  await page.setViewportSize({ width: 1200, height: 600 });
  // Zooming out stops at the fit, which changes only in the next frame.
  await app.settle();
  await app.press('-');
  await expect(app.button(/^Zoom 50%/)).toBeVisible();
  const halved = await app.shown({ width: 24, height: 400 });

  await app.saveAs('out.tif');
  const saved = await readSamples(app.path('out.tif'));
  const sample = (x: number, y: number, colour: number) => saved[3 * (48 * y + x) + colour];
  expect(rmsDifference(middle, toEightBits(saved.slice(3 * 48 * 312)))).toBe(0);
  expect([values[1], values[3], values[5]]).toEqual([0, 1, 2].map((c) => sample(x, y, c)));
  const errors = halved.map((value, at) => {
    const [u, v, c] = [2 * (Math.floor(at / 3) % 24), 2 * Math.floor(at / 72) + 112, at % 3];
    const sum =
      sample(u, v, c) + sample(u + 1, v, c) + sample(u, v + 1, c) + sample(u + 1, v + 1, c);
    return Math.abs(value - sum / 4 / 257);
  });
  expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThanOrEqual(0.5001);
});

test('asks before it replaces a file, and saves back only when told to', async ({ app, page }) => {
  await app.startWithPhoto();
  const noisy = await readSamples(app.path('photo.tif'));
  await writeFile(app.path('taken.tif'), 'precious');
  await app.button('Save As…').click();
  await app.name('taken.tif');
  await page.getByRole('alertdialog').getByRole('button', { name: 'Cancel' }).click();
  await app.name('taken');
  await expect(page.getByRole('alertdialog')).toContainText('“taken.tif”');
  await page.getByRole('alertdialog').getByRole('button', { name: 'Cancel' }).click();
  expect(await readFile(app.path('taken.tif'), 'utf8')).toBe('precious');

  await app.button('Save As…').click();
  await app.name('taken');
  await app.button('Replace').click();
  await app.expectNotice('Saved taken.tif');
  expect(rmsDifference(await readSamples(app.path('photo.tif')), noisy)).toBe(0);

  await app.button('Save Back…').click();
  await app.button('Save Back').click();
  await app.expectNotice('Saved photo.tif');
  const saved = await readSamples(app.path('photo.tif'));
  expect(rmsDifference(saved, await readSamples(app.path('taken.tif')))).toBe(0);
  expect(await readdir(app.folder)).toEqual(['photo.tif', 'taken.tif']);

  // On both sides of the divider, since it is not cleaned again.
  await expect(app.settings).toContainText('This file holds its own result');
  await expect(app.button('Undo')).toBeDisabled();
  await app.actualSize();
  expect(rmsDifference(await app.shown(), toEightBits(saved))).toBe(0);

  await writePhoto(app.path('crop.tif'), { width: 64, height: 48 });
  await rename(app.path('crop.tif'), app.path('photo.tif'));
  await app.expectNotice('photo.tif has changed');
  await expect(page.getByRole('banner')).toContainText('64 × 48');
  await expect(app.settings).not.toContainText('holds its own result');

  await mkdir(app.path('folder.tif'));
  await app.button('Save As…').click();
  await app.name('folder.tif');
  await app.button('Replace').click();
  await expect(page.getByRole('contentinfo')).toContainText('Not saved');
  await page.reload();
  await expect(page.getByRole('contentinfo')).toContainText('Not saved');
});

test('says why a file cannot be opened', async ({ app, page }) => {
  await writeFile(app.path('notes.png'), 'These are not pixels.');
  await app.start('notes.png');
  await expect(page.getByRole('alert')).toContainText('notes.png cannot be opened');
  await expect(app.button('Save As…')).toBeDisabled();
  await app.button('Close').click();
  await expect(app.button('Try the sample')).toBeVisible();
});
