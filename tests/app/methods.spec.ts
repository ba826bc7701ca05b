import { copyFile, mkdir, readFile } from 'node:fs/promises';
import { METHODS } from '../../src/core/methods/registry.ts';
import { shippedPath } from '../support/weights.ts';
import { expect, test, toEightBits } from './support/app.ts';
import { readSamples, rmsDifference, writeDrawing } from './support/pictures.ts';

const TINY = { width: 32, height: 32 };
const TIME_TAKEN = /\d m?s(?! left)/;

test('offers every method, with its paper and its options', async ({ app, page }) => {
  await app.startWithPhoto(TINY);
  await app.slide('Strength', 'Home');
  await app.button('Advanced').click();
  for (const { title, paper, options } of METHODS) {
    await app.select('Method', title);
    if (paper) await expect(app.settings.locator('cite')).toHaveText(paper.title);
    const labels = app.settings.locator('.method-option label');
    await expect(labels).toHaveText(Object.values(options).map(({ title }) => title));
  }

  const { title, options } = METHODS.find(({ id }) => id === 'olra')!;
  const option = Object.values(options).find(({ kind }) => kind === 'number')!;
  await app.select('Method', title);
  await app.slide('Strength', 'PageUp', 'PageUp', 'PageUp', 'PageUp', 'PageUp');
  await expect(page.getByText(/It is slow/)).toBeVisible();
  const before = await app.shownAfter(TINY);
  await app.slide(option.title, 'Home');
  expect(rmsDifference(await app.shown(TINY), before)).toBeGreaterThan(0);
});

test('compares methods on the same crop, with their times', async ({ app }) => {
  const size = { width: 96, height: 64 };
  await app.startWithPhoto(size);
  await app.press('c');
  await expect(app.captions).toHaveText([/^Before/, /^Fast/, /^Automatic.*In use$/, /^Best/]);
  for (const pane of [1, 2, 3]) await expect(app.captions.nth(pane)).toContainText(TIME_TAKEN);
  const fast = await app.shown(size, 1);
  expect(rmsDifference(fast, await app.shown(size, 2))).toBeGreaterThan(0);

  await app.select('Pane 4', 'Fast');
  await app.settle();
  expect(rmsDifference(await app.shown(size, 3), fast)).toBe(0);
  await app.button('Use Fast').first().click();
  await app.press('s');
  expect(rmsDifference(await app.shownAfter(size), fast)).toBe(0);
});

test('a slow method tells its progress, and holds up no other pane', async ({ app, page }) => {
  const size = { width: 1024, height: 96 };
  await app.startWithPhoto(size);
  await page.keyboard.press('c');
  await app.select('Pane 4', 'KWFM');
  const [fast, slow] = [app.captions.nth(1), app.captions.nth(3)];
  await expect(slow).toContainText(/\d+% · .+ left/);
  // Another method's result must not stand in under its name.
  const middle = { width: 2, height: 2 };
  const noisy = toEightBits(await readSamples(app.path('photo.tif')));
  const rowAt = (y: number) => noisy.slice(3 * (1024 * y + 511), 3 * (1024 * y + 513));
  expect(await app.shown(middle, 3)).toEqual([...rowAt(47), ...rowAt(48)]);

  const before = await app.shown(middle, 1);
  await app.slider('Keep grain').press('End');
  await expect.poll(() => app.shown(middle, 1)).not.toEqual(before);
  await expect(fast).toContainText(TIME_TAKEN);
  await expect(slow).not.toContainText('here');
});

test('takes examples and a model, as the command does', async ({ app }) => {
  await mkdir(app.path('clean'));
  await writeDrawing(app.path('clean', 'a.png'), { ...TINY, pixel: (x, y) => [4 * x + 3 * y] });
  await copyFile(shippedPath('pgpd'), app.path('other.safetensors'));
  await app.startWithPhoto(TINY);
  await app.button('Advanced').click();
  const alert = app.viewer.getByRole('alert');
  await app.select('Method', 'CSID');
  await expect(alert).toContainText('needs examples');
  await expect(alert).not.toContainText('--');
  await app.button('Examples: Choose…').click();
  await app.pick('clean');
  await app.button('Choose').click();
  await expect(alert).toBeHidden();
  await app.runCli(...'denoise photo.tif -o cli.tif --method category --examples clean'.split(' '));
  const byCommand = toEightBits(await readSamples(app.path('cli.tif')));
  expect(await app.shownAfter(TINY)).toEqual(byCommand);
  await app.menu('Save Recipe…');
  await app.name('mine');
  await app.expectNotice('Saved the recipe');
  expect(await readFile(app.path('mine.json'), 'utf8')).toContain('"examples": "clean"');

  await app.select('Method', 'EM adaptation');
  await expect(app.button('Examples: clean')).toBeVisible();
  await app.select('Method', 'EPLL');
  await app.button('Model: Built in').click();
  await app.pick('other.safetensors');
  await expect(alert).toContainText('this is a model for "pgpd"');
  await app.button('Use the built-in model').click();
  await app.settle();
  await expect(alert).toBeHidden();
});
