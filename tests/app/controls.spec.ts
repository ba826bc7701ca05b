import { readFile, writeFile } from 'node:fs/promises';
import { Random } from '../../src/core/random.ts';
import { expect, test, toEightBits } from './support/app.ts';
import { PHOTO_SIGMA, readSamples, rmsDifference, writeDrawing } from './support/pictures.ts';

const SMALL = { width: 96, height: 64 };

test('each control changes the preview, and undo, redo and reset follow', async ({ app }) => {
  await app.startWithPhoto(SMALL);
  const noisy = toEightBits(await readSamples(app.path('photo.tif')));
  const first = await app.shownAfter(SMALL);
  const change = async () => {
    await app.settle();
    return rmsDifference(await app.shown(SMALL), first);
  };

  for (const [name, key] of [
    ['Colour noise', 'Home'],
    ['Keep grain', 'End'],
  ]) {
    await app.slide(name, key);
    expect(await change(), name).toBeGreaterThan(1);
    await app.button('Undo').click();
    expect(await change(), name).toBe(0);
  }
  await app.select('Preset', 'Fast');
  expect(await change()).toBeGreaterThan(0);

  // A drag passes many values, and is one step of undo.
  const track = (await app.page.getByRole('group', { name: 'Strength' }).boundingBox())!;
  const y = track.y + track.height - 10;
  await app.drag([track.x + track.width / 2, y], [track.x - 20, y]);
  expect(rmsDifference(await app.shown(SMALL), noisy)).toBe(0);
  await app.press('ControlOrMeta+z');
  await expect(app.slider('Strength')).toHaveValue('1');
  await expect(app.button(/Preset$/)).toHaveText('Fast');
  await app.press('ControlOrMeta+Shift+z');
  await expect(app.slider('Strength')).toHaveValue('0');

  await app.button('Reset Settings').click();
  expect(await change()).toBe(0);
});

test('reports and removes hot pixels and stripes', async ({ app }) => {
  const size = { width: 160, height: 160 };
  const random = new Random(3);
  const offsets = Array.from({ length: 160 }, () => 8 * random.normal());
  const isHot = (x: number, y: number) => x % 32 === 16 && y % 32 === 16;
  const pixel = (x: number, y: number) => [
    isHot(x, y) ? 255 : 80 + offsets[y] + 4 * random.normal(),
  ];
  await writeDrawing(app.path('faults.tif'), { ...size, pixel });
  await app.start('faults.tif');
  await app.actualSize();
  await expect(app.settings.locator('.warning', { hasText: 'horizontal stripes' })).toBeVisible();
  const spread = async () => {
    const shown = await app.shownAfter(size);
    const mean = shown.reduce((a, b) => a + b) / shown.length;
    const column = shown.filter((_, at) => at % 480 === 0);
    const rows = rmsDifference(
      column,
      column.map(() => mean),
    );
    return { rows, hot: shown[3 * (160 * 48 + 48)] - mean };
  };
  const before = await spread();

  await app.select('Stripes', 'Remove horizontal');
  await app.toggle('Remove hot pixels');
  const after = await spread();
  expect(after.rows).toBeLessThan(before.rows / 2);
  expect(before.hot).toBeGreaterThan(60);
  expect(after.hot).toBeLessThan(15);
  await expect(app.settings.locator('.warning')).toHaveCount(0);

  // The same rows, stood upright by the file's orientation.
  await writeDrawing(app.path('turned.tif'), { ...size, orientation: 6, pixel });
  await app.button('Reset Settings').click();
  await app.button('Open…').click();
  await app.pick('turned.tif');
  await expect(app.settings).toContainText('There seem to be vertical stripes.');
  await app.button('Stripes: Remove vertical').click();
  await expect(app.button(/Stripes$/)).toHaveText('Remove vertical');
  await expect(app.settings).not.toContainText('vertical stripes');
  await app.actualSize();
  const row = (await app.shownAfter(size)).slice(0, 480);
  const mean = row.reduce((a, b) => a + b) / row.length;
  expect(
    rmsDifference(
      row,
      row.map(() => mean),
    ),
  ).toBeLessThan(before.rows / 2);
});

test('shows the measured noise, and takes a known σ in its place', async ({ app, page }) => {
  await app.startWithPhoto();
  const sentence = page.getByRole('status', { name: 'Measured noise' });
  await expect(sentence).toHaveText(/^Measured in this image: .*noise of σ \d+/);
  const sigma = Number(/σ (\d+)/.exec(await sentence.innerText())![1]);
  expect(Math.abs(sigma / PHOTO_SIGMA - 1)).toBeLessThan(0.1);
  const plot = page.getByRole('img', { name: 'Noise (σ) against brightness' });
  await expect(plot.locator('path').first()).toHaveAttribute('d', /^M[\d.,]+L/);

  await app.toggle('Keep in the recipe');
  await expect(sentence).toContainText('Loaded from the recipe');
  await app.button('Advanced').click();
  await page.getByRole('textbox', { name: 'Known noise, σ' }).fill('7777');
  await page.keyboard.press('Enter');
  await expect(sentence).toHaveText(/^Typed .*7777/);
  // Noise so strong spreads the range of the values below zero.
  await expect(plot).not.toContainText('-');
});

test('says what to do where no noise can be measured, and brings that into view', async ({
  app,
  page,
}) => {
  await writeDrawing(app.path('flat.tif'), { ...SMALL, pixel: () => [900] });
  await page.setViewportSize({ width: 1200, height: 640 });
  await app.start('flat.tif');
  await expect(app.settings).toContainText('give a known σ under Advanced');
  await expect(page.getByRole('switch', { name: 'Keep in the recipe' })).toBeDisabled();
  await app.button('Advanced').click();
  await expect(page.getByRole('textbox', { name: 'Known noise, σ' })).toBeInViewport();

  await expect(app.settings).toContainText('left as it is');
  await app.select('Method', 'WESNR');
  await expect(app.settings).toContainText('finds the noise for itself');
  await expect(app.settings).not.toContainText('left as it is');
});

test('saves a recipe that the command line reads, and loads it', async ({ app }) => {
  await app.startWithPhoto();
  await app.slide('Strength', 'ArrowLeft');
  await app.toggle('Keep in the recipe');
  await app.menu('Save Recipe…');
  await app.name('mine');
  await app.expectNotice('Saved the recipe');
  const recipe = JSON.parse(await readFile(app.path('mine.json'), 'utf8'));
  expect(recipe).toMatchObject({ version: 1, noise: [expect.anything()] });

  await app.saveAs('by-app.tif');
  await app.runCli('denoise', 'photo.tif', '--recipe', 'mine.json', '-o', 'by-cli.tif');
  const [byApp, byCli] = ['by-app.tif', 'by-cli.tif'].map((name) => readSamples(app.path(name)));
  expect(rmsDifference(await byApp, await byCli)).toBe(0);

  await app.button('Reset Settings').click();
  await app.menu('Load Recipe…');
  await app.pick('mine.json');
  await expect(app.slider('Strength')).toHaveValue('0.95');

  await writeFile(app.path('broken.json'), '{');
  await app.menu('Load Recipe…');
  await app.pick('broken.json');
  await expect(app.notices.getByRole('alert')).toContainText('broken.json');
  await expect(app.slider('Strength')).toHaveValue('0.95');
});
