import { METHODS } from '../../src/core/methods/registry.ts';
import { expect, test, toEightBits } from './support/app.ts';
import { readSamples, rmsDifference } from './support/pictures.ts';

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
  await expect(page.getByText(/It is slow/)).toBeVisible();
  await app.slide('Strength', 'PageUp', 'PageUp', 'PageUp', 'PageUp', 'PageUp');
  const before = await app.shownAfter(TINY);
  await app.slide(option.title, 'Home');
  expect(rmsDifference(await app.shown(TINY), before)).toBeGreaterThan(0);
});

test('compares methods on the same crop, with their times', async ({ app }) => {
  const size = { width: 96, height: 64 };
  await app.startWithPhoto(size);
  await app.press('c');
  await expect(app.captions).toHaveText([/^Before/, /^Fast/, /^Balanced.*In use$/, /^Best/]);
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
